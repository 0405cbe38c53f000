// Where a large table spends its time. Rows of plain numbers and dates are parsed in pieces, and any other is left for the general code.

import { release } from "../../bytes/release.js";
import type { Source } from "../../bytes/source.js";
import { crewFor } from "../../libraries/crew.js";
import { innerLoops, LOOP_BYTES, POWERS, room } from "../../libraries/loops.js";
import type { TextTable } from "./table.js";

/** Where a column's numbers go: that of row r to `data[offset + r * stride]`. Those with a stride make up one grid, in order. */
export interface Target {
  data: Float64Array;
  offset: number;
  stride: number;
  /** Whether the cells are ISO dates. */
  isTime: boolean;
}

interface Piece {
  /** Its bytes in the file, and where each row starts in the file. */
  offset: number;
  length: number;
  starts: Uint32Array;
  /** For each column, twice its place among those that are read, plus 1 for dates; or -1. */
  places: Int32Array;
  wanted: number;
  isGrid: boolean;
  delimiter: string;
  mark: number;
}

/** The nanoseconds that a byte takes. */
const COST = 1;

/** Fills the targets of these columns. It calls `readOther` for each row that it leaves, in their order. */
export function readPlainRows(
  { lines, rows, delimiter, width }: TextTable,
  indices: readonly number[],
  targets: readonly Target[],
  mark: number,
  readOther: (row: number) => void,
): void {
  const isApt = /^[\t ,;|]$/.test(delimiter) && delimiter.charCodeAt(0) !== mark && targets.length > 0;
  if (!isApt || !innerLoops()) {
    for (let row = 0; row < rows.length; row++) readOther(row);
    return;
  }
  const mostRows = Math.floor(LOOP_BYTES / targets.length);
  const places = new Int32Array(width).fill(-1);
  for (const [place, index] of indices.entries()) places[index] = 2 * place + Number(targets[place].isTime);
  const form = { places, wanted: targets.length, isGrid: targets[0].stride > 1, delimiter, mark };
  const crew = crewFor({ module: "Pieces", task: "parseRows", here: parseRows }, COST * lines.source.size);
  for (let next = 0; next < rows.length; ) {
    const [first, offset] = [next, lines.starts[rows[next]]];
    const starts = startsWithin(lines.starts, rows.subarray(first, first + mostRows));
    next += Math.max(1, starts.length);
    if (starts.length === 0) {
      crew.finish();
      readOther(first);
      continue;
    }
    const length = lines.starts[rows[next - 1] + 1] - offset;
    crew.add([lines.source, { ...form, offset, length, starts }], ({ values, left }) => {
      if (form.isGrid) targets[0].data.set(values, first * targets.length);
      else
        for (const [place, { data }] of targets.entries())
          data.set(values.subarray(place * starts.length, (place + 1) * starts.length), first);
      if (starts.length < rows.length) release([values.buffer as ArrayBuffer]);
      for (const row of left) readOther(first + row);
    });
  }
  crew.finish();
}

/** Where the first of these rows start: as many as lie in one piece. */
function startsWithin(starts: Uint32Array, rows: Uint32Array): Uint32Array {
  const offset = starts[rows[0]];
  let [count, most] = [0, rows.length];
  while (count < most) {
    const middle = (count + most) >>> 1;
    if (starts[rows[middle] + 1] - offset <= LOOP_BYTES) count = middle + 1;
    else most = middle;
  }
  const isUnbroken = rows[count - 1] === rows[0] + count - 1;
  return isUnbroken ? starts.slice(rows[0], rows[0] + count) : rows.slice(0, count).map((line) => starts[line]);
}

/** The numbers of a piece, row by row for a grid and else column by column, and the rows that are not plain. */
export function parseRows(source: Source, piece: Piece): { values: Float64Array; left: Uint32Array } {
  const { offset, length, starts, places, wanted, isGrid, delimiter, mark } = piece;
  const inner = innerLoops();
  const rows = starts.length;
  if (!inner) return { values: new Float64Array(0), left: starts.map((_, row) => row) };
  const { loops, buffer } = inner;
  const [text, list, columns, out, left] = [room(0), room(1), room(2), room(3), room(4)];
  const memory = new Uint8Array(buffer, text, length + 1);
  const bytes = source.fetch(offset, length, memory);
  if (bytes.buffer !== buffer) memory.set(bytes);
  memory[length] = 10;
  new Uint32Array(buffer, list).set(starts);
  const addresses = places.map((place) =>
    place < 0 ? -1 : out + 8 * (place >> 1) * (isGrid ? 1 : rows) + (place & 1),
  );
  new Int32Array(buffer, columns).set(addresses);
  storePowers(new DataView(buffer, POWERS));
  const [byte, rowBytes] = [delimiter.charCodeAt(0), isGrid ? 8 * wanted : 8];
  const count = loops.parseRows(text - offset, list, rows, columns, places.length, byte, mark, POWERS, rowBytes, left);
  return {
    values: new Float64Array(buffer, out, rows * wanted).slice(),
    left: new Uint32Array(buffer, left, count).slice(),
  };
}

/** For each power of ten from -100 to 100: its first 96 bits, what it adds to a double's exponent, and the nearest double. */
function storePowers(table: DataView): void {
  if (table.getUint32(8) !== 0) return;
  for (let power = 100; power >= -100; power--) {
    const scaled = ((10n ** BigInt(power + 100)) << 512n) / 10n ** 100n;
    const length = scaled.toString(2).length;
    const [at, bits] = [24 * (power + 100), scaled >> BigInt(length - 96)];
    table.setBigUint64(at, bits, true);
    table.setUint32(at + 12, length - 512 + 1074, true);
    table.setFloat64(at + 16, Number(`1e${power}`), true);
    table.setUint32(at + 8, Number(bits >> 64n), true);
  }
}
