// A table again, with some columns replaced, added or dropped. The other cells and the heap are copied byte for byte.

import type { FloatArray } from "@nanvolve/core";
import { sizeOf } from "@nanvolve/core/internal";
import { gathering } from "../bytes/boxes.js";
import { writeSamples } from "../bytes/samples.js";
import { forEachPiece, type Source } from "../bytes/source.js";
import type { Extra, Outline } from "../contents/output.js";
import { COLUMN_MARKS } from "../contents/parts.js";
import type { BoxWriter, Sink } from "../contents/stored.js";
import type { Header } from "../contents/types.js";
import { gatherRows } from "../tables/long.js";
import { type Field, fieldsOf } from "./fields.js";
import { type Hdu, padToBlock } from "./hdus.js";
import { countOf, parseCards, toHeader } from "./header/cards.js";
import { inheritCards } from "./header/inherit.js";
import { CHECKSUMS, COLUMNS } from "./header/keywords.js";
import { historyCards } from "./new-header.js";
import type { FitsParts } from "./parts.js";
import type { Pieces } from "./pieces.js";
import { columnsOf } from "./table.js";
import { headerBytes } from "./table-bytes.js";

/** A column of the new table: an old one, new numbers, or new numbers in an old one's place. */
interface NewField {
  old?: Field;
  numbers?: { repeat: number; size: number; keywords: Header; values(): FloatArray };
}

/** The keywords that say how a column's old numbers were stored, or what they ranged over. */
const OF_OLD_NUMBERS = ["TSCAL", "TZERO", "TNULL", "TDMIN", "TDMAX", "TLMIN", "TLMAX"];

export function rewriteTable(
  source: Source,
  hdu: Hdu,
  places: FitsParts["places"],
  changes: { part: number; dropped: number[]; outline: Outline }[],
  pieces: Pieces,
  sink: Sink,
): { writes: BoxWriter[][]; copied: string[]; put(): Iterable<void> } {
  const [rows, oldWidth] = hdu.shape;
  const columnOf = (part: number) => places[part].column as number;
  const all: NewField[] = fieldsOf(hdu).map((old) => ({ old }));
  const added = new Map<string, NewField>();
  const writes = changes.map(({ part, outline }) => {
    const { shape, isFloat32, unit, marks } = outline;
    const { row, rows: orderOf } = places[part];
    const order = orderOf?.();
    const { number } = all[columnOf(part)].old as Field;
    const main = { name: "", unit, type: isFloat32 ? "f4" : "f8", part } as Extra;
    return [main, ...outline.extras].map((array) => {
      const { write, data } = gathering(shape, array.type === "f4");
      if (array.part === undefined && !added.has(array.name)) added.set(array.name, all[all.push({}) - 1]);
      const field = array.part === undefined ? (added.get(array.name) as NewField) : all[columnOf(array.part)];
      const hasUnit = !field.old || `TUNIT${field.old.number}` in hdu.header || outline.provenance.unit;
      const keywords: Record<string, Header[string] | undefined> = {
        ...(!field.old && { TTYPE: array.name, TDIM: hdu.header[`TDIM${number}`] }),
        ...(hasUnit && array.unit && { TUNIT: array.unit }),
        ...(array === main && {
          [COLUMN_MARKS.correlation]: marks.correlation,
          [COLUMN_MARKS.flagsApplied]: marks.flagsApplied || undefined,
        }),
      };
      const size = Number(array.type[1]);
      if (row === undefined) {
        const values = () => (order ? gatherRows(data(), order) : data());
        field.numbers = { repeat: order ? 1 : sizeOf(shape) / rows, size, keywords: keywords as Header, values };
        return write;
      }
      // A row's spectrum takes the place of the old one, and leaves any padding after it.
      field.numbers ??= {
        ...cellsOf(source, hdu, columnOf(array.part ?? part), size, !field.old),
        keywords: keywords as Header,
      };
      const { repeat, values: earlier } = field.numbers;
      field.numbers.values = () => {
        const cells = earlier();
        cells.set(data(), row * repeat);
        return cells;
      };
      return write;
    });
  });
  const dropped = changes.flatMap((change) => change.dropped.map(columnOf));
  const fields = all.filter((_, column) => !dropped.includes(column));
  const isAscii = hdu.type === "TABLE";
  const widths = fields.map(({ old, numbers }) =>
    numbers ? (isAscii ? ASCII_WIDTH : numbers.repeat * numbers.size) : (old as Field).bytes + Number(isAscii),
  );
  const width = widths.reduce((sum, own) => sum + own, 0);
  const heapBytes = hdu.dataBytes - rows * oldWidth;
  const [first, ...others] = changes.map(({ outline }) => outline.history);
  const history = [...first, ...new Set(others.flat().filter((line) => !first.includes(line)))];
  pieces.add(headerBytes([...cardsFor(hdu, fields, widths), ...historyCards({ ...changes[0].outline, history })]));
  const offset = pieces.reserve(rows * width + heapBytes);

  function* put(): Iterable<void> {
    const columns = fields.map(({ numbers }) => numbers?.values());
    forEachPiece(source, hdu.dataOffset, oldWidth, rows, (piece, first, count) => {
      const bytes = new Uint8Array(count * width).fill(isAscii ? SPACE : 0);
      let at = 0;
      for (const [column, { old, numbers }] of fields.entries()) {
        const values = columns[column]?.subarray(
          first * (numbers?.repeat ?? 0),
          (first + count) * (numbers?.repeat ?? 0),
        );
        if (values && isAscii)
          for (const [row, value] of values.entries()) bytes.set(asciiCell(value), row * width + at);
        else if (values && numbers?.repeat === 1) writeSamples(bytes, values, false, at, width);
        else if (values && numbers)
          for (let row = 0; row < count; row++)
            writeSamples(
              bytes,
              values.subarray(row * numbers.repeat, (row + 1) * numbers.repeat),
              false,
              row * width + at,
            );
        else if (old)
          for (let row = 0; row < count; row++)
            for (let i = 0; i < old.bytes; i++) bytes[row * width + at + i] = piece[row * oldWidth + old.offset + i];
        at += widths[column];
      }
      sink.put(offset + first * width, bytes);
    });
    const heap = offset + rows * width;
    if (isAscii) sink.put(heap, new Uint8Array(padToBlock(heap) - heap).fill(SPACE));
    forEachPiece(source, hdu.dataOffset + rows * oldWidth, 1, heapBytes, (piece, first) =>
      sink.put(heap + first, piece),
    );
    yield;
  }
  return { writes, put, copied: fields.flatMap(({ old, numbers }) => (old && !numbers ? old.name : [])) };
}

const [ASCII_WIDTH, SPACE] = [25, 32];

const asciiCell = (value: number) =>
  new TextEncoder().encode(value.toExponential(16).toUpperCase().padStart(ASCII_WIDTH));

/** A column's old numbers, or as many gaps, in floats of this size. */
function cellsOf(source: Source, hdu: Hdu, column: number, size: number, isBlank: boolean) {
  const cells = new (size === 4 ? Float32Array : Float64Array)(columnsOf(source, hdu)[column].load().data);
  if (isBlank) cells.fill(Number.NaN);
  return { repeat: cells.length / hdu.shape[0], size, values: (): FloatArray => cells };
}

function cardsFor(hdu: Hdu, fields: readonly NewField[], widths: number[]): string[] {
  const startOf = (place: number) => widths.slice(0, place).reduce((sum, own) => sum + own, 0);
  const width = startOf(widths.length);
  // The keywords of a column follow it to its new number.
  const images = hdu.cards.flatMap(({ keyword, images: own }) => {
    const [, stem, number, system] = (COLUMNS.test(keyword) && /^(.*?)(\d+)([A-Z]?)$/.exec(keyword)) || [];
    if (!stem) return own;
    const place = fields.findIndex(({ old }) => old?.number === Number(number));
    return place < 0 ? [] : [`${stem}${place + 1}${system}`.padEnd(8) + own[0].slice(8), ...own.slice(1)];
  });
  const header: Header = { ...toHeader(parseCards(images)), NAXIS1: width, TFIELDS: fields.length };
  const [rows, oldWidth] = hdu.shape;
  if ("THEAP" in header) header.THEAP = countOf(header, "THEAP") + rows * (width - oldWidth);
  for (const [place, { old, numbers }] of fields.entries()) {
    if (hdu.type === "TABLE") header[`TBCOL${place + 1}`] = startOf(place) + 1;
    if (!numbers) continue;
    const [n, code] = [place + 1, numbers.size === 4 ? "E" : "D"];
    for (const stem of [...OF_OLD_NUMBERS, ...(old?.code === code ? [] : ["TDISP"])]) delete header[stem + n];
    for (const [stem, value] of Object.entries(numbers.keywords)) header[stem + n] = value;
    if (hdu.type === "TABLE") Object.assign(header, { [`TFORM${n}`]: `D${ASCII_WIDTH}.16`, [`TNULL${n}`]: "NAN" });
    else if (old?.code !== code || old.pointer)
      header[`TFORM${n}`] = (numbers.repeat === 1 ? "" : numbers.repeat) + code;
  }
  return inheritCards(header, images, [CHECKSUMS]);
}
