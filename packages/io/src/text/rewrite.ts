// A text table again, with some columns replaced, added or dropped. Every other cell, and every other line, stays as it was.

import type { FloatArray } from "@nanvolve/core";
import { gathering } from "../bytes/boxes.js";
import { peek, type Source } from "../bytes/source.js";
import type { Encoder } from "../contents/format.js";
import type { Extra } from "../contents/output.js";
import type { Change, Rewriter } from "../contents/rewriting.js";
import type { Sink } from "../contents/stored.js";
import { gatherRows } from "../tables/long.js";
import type { TableParts } from "../tables/parts.js";
import { type EcsvColumn, ecsvHeader } from "./dialects/ecsv.js";
import { headingOf } from "./parsing/headings.js";
import type { Notes } from "./parsing/notes.js";
import { isOurNote } from "./parsing/notes.js";
import type { CellReader } from "./parsing/reader.js";
import { isBlank, isComment, SPACES } from "./parsing/records.js";
import type { TextTable } from "./parsing/table.js";

export interface TextParts extends TableParts {
  reader: CellReader;
}

/** A column that gets new numbers. `place` is past the old columns for a new one. */
interface NewColumn {
  place: number;
  labels: EcsvColumn;
  /** Undefined where the old one is still true. */
  heading: string | undefined;
  values(): FloatArray;
}

const BATCH_CHARACTERS = 2 ** 20;

/** The encoder's `delimiters` are those that the new file's extension allows. The first is used if the source's is not among them. */
export function rewriteText(
  source: Source,
  file: TextParts,
  changes: readonly Change[],
  { delimiters = [], keepsMarks }: Encoder,
  sink: Sink,
): Rewriter {
  const { table } = file.reader;
  const order = file.rows();
  const columns: NewColumn[] = [];
  let width = table.width;
  const notes: Notes = { history: [], marks: {} };
  const writers = changes.map(({ part, outline }) => {
    const { name, unit, isFloat32, extras, shape, provenance, history, marks } = outline();
    Object.assign(notes, { history, marks: { ...notes.marks, [name]: marks } });
    const writes = [{ name, unit, type: isFloat32 ? "f4" : "f8", part } as Extra, ...extras].map((array) => {
      const { write, data } = gathering(shape, array.type === "f4");
      const old = array.part === undefined ? undefined : file.parts[array.part];
      const isTrue = old && (old.unit === array.unit || (!old.unit && !provenance.unit));
      const heading = isTrue ? undefined : headingOf({ name: old?.name ?? array.name, unit: array.unit });
      columns.push({
        place: array.part ?? width++,
        labels: { name: old?.name ?? array.name, unit: array.unit },
        heading,
        values: () => (order ? gatherRows(data(), order) : data()),
      });
      return write;
    });
    return {
      write: (...[box, data, array = 0]: [...Parameters<(typeof writes)[0]>, number?]) => writes[array](box, data),
    };
  });
  const dropped = new Set(changes.flatMap((change) => change.dropped));
  const isKept = (part: number) =>
    part < table.width && !dropped.has(part) && !columns.some(({ place }) => place === part);
  return {
    writers,
    copied: file.parts.flatMap(({ name }, part) => (isKept(part) ? name : [])),
    leftOut: [],
    isInMemory: true,
    *complete() {
      const encoder = new TextEncoder();
      // Without a byte order mark, a spreadsheet misreads UTF-8.
      let [text, offset] = [/^(239,187|255,254)/.test(peek(source, 0, 2).join()) && !keepsMarks ? "\ufeff" : "", 0];
      const flush = () => {
        const bytes = encoder.encode(text);
        sink.put(offset, bytes);
        [text, offset] = ["", offset + bytes.length];
      };
      for (const line of linesFor(file.reader, columns, dropped, delimiters, keepsMarks ? notes : undefined)) {
        text += line;
        if (text.length > BATCH_CHARACTERS) yield flush();
      }
      flush();
    },
  };
}

function* linesFor(
  reader: CellReader,
  columns: NewColumn[],
  dropped: Set<number>,
  delimiters: readonly string[],
  ecsv: Notes | undefined,
): Iterable<string> {
  const { table } = reader;
  const { lines, rows, width } = table;
  const isOwn = !ecsv && !table.declared && (delimiters.includes(table.delimiter) || width === 1);
  const delimiter = isOwn && width > 1 ? table.delimiter : delimiters[0];
  const quoted = (cell: string) =>
    /["\r\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
  const cellsOf = (line: number) => (isOwn ? writtenCells(table, line) : table.cut(line).map(quoted));
  const joined = (cells: string[]) =>
    (dropped.size > 0 ? cells.filter((_, place) => !dropped.has(place)) : cells).join(
      isOwn && width > 1 && delimiter === SPACES ? "" : delimiter,
    );
  const isSpaced = delimiter === SPACES;
  lines.locate(0);
  const ending = lines.bytes[lines.end] === 13 ? "\r\n" : "\n";

  // A heading that is new, or another delimiter, needs one plain line of headings in place of the old ones.
  const keepsTop = isOwn && dropped.size === 0 && columns.every(({ heading }) => heading === undefined);
  for (let line = 0; line < rows[0]; line = lines.after(line))
    if (
      (keepsTop && !isOurNote(lines.at(line))) ||
      (!ecsv && !table.declared && isComment(lines, line) && !isOurNote(lines.at(line)))
    )
      yield lines.at(line) + ending;
  if (ecsv) {
    const all = Array.from({ length: width }, (_, place): EcsvColumn => {
      const isPlain = (cell: string) => cell === "" || !Number.isNaN(Number(cell)) || /^nan$/i.test(cell);
      return { ...reader.labelsOf(place), isText: !rows.every((line) => isPlain(table.cut(line)[place] ?? "")) };
    });
    for (const { place, labels } of columns) all[place] = labels;
    const { header, headings } = ecsvHeader(
      all.filter((_, place) => !dropped.has(place)),
      ecsv,
    );
    yield `${header}${headings.join(delimiter)}\n`;
  } else if (!keepsTop) {
    const headings = Array.from({ length: width }, (_, place) => reader.labelsOf(place)).map(
      (own) => own.heading || own.name,
    );
    for (const { place, heading } of columns) headings[place] = heading ?? headings[place];
    yield joined(headings.map((heading, place) => (isSpaced && place > 0 ? " " : "") + quoted(heading))) + ending;
  }

  const mark = delimiter === "," ? "." : reader.decimal;
  const values = columns.map((column) => column.values());
  for (let line = rows[0], row = 0; line < lines.length; line = lines.after(line)) {
    if (line !== rows[row]) {
      // What follows the last line break is no line.
      if (isOwn && (line < lines.length - 1 || lines.at(line))) yield lines.at(line) + ending;
      continue;
    }
    const cells = cellsOf(line);
    while (cells.length < width) cells.push("");
    const surplus = cells.splice(width);
    for (let column = 0; column < columns.length; column++) {
      const [{ place }, value] = [columns[column], values[column][row]];
      // A gap keeps the way in which the file spells it.
      if (Number.isNaN(value) && place < width && isOwn && isBlank([cells[place].trim()]) && width > 1 && !isSpaced)
        continue;
      const number = spell(value, values[column].BYTES_PER_ELEMENT === 4);
      cells[place] = (isSpaced && place > 0 ? " " : "") + (mark === "." ? number : number.replace(".", mark));
    }
    yield joined([...cells, ...surplus]) + ending;
    row++;
  }
}

/** pandas and NumPy spell infinity "inf". Nine digits tell any two float32 numbers apart. */
function spell(value: number, isFloat32: boolean): string {
  return String(isFloat32 && Number.isFinite(value) ? Number(value.toPrecision(9)) : value).replace("Infinity", "inf");
}

/** A row's cells with their quotes and padding. Between spaces, each has the spaces before it, and the last any remark. */
function writtenCells({ lines, delimiter, cut, width }: TextTable, line: number): string[] {
  const text = lines.at(line);
  if (width === 1) return [text];
  const cells: string[] = [];
  let at = 0;
  if (delimiter === SPACES) {
    for (const cell of cut(line)) {
      const start = at;
      for (const word of cell.split(" ")) at = text.indexOf(word, at) + word.length;
      if (text[at] === '"') at++;
      cells.push(text.slice(start, at));
    }
    return [...cells, text.slice(at)];
  }
  if (!text.includes('"')) return text.split(delimiter);
  const quotes = /\s*"(?:[^"]|"")*"/y;
  for (; at <= text.length; at++) {
    const start = at;
    quotes.lastIndex = at;
    const end = text.indexOf(delimiter, text[at] !== delimiter && quotes.test(text) ? quotes.lastIndex : at);
    at = end < 0 ? text.length : end;
    cells.push(text.slice(start, at));
  }
  return cells;
}
