// The rows of a text table again, with new numbers in some cells.
import type { FloatArray } from "@nanvolve/core";
import type { Sink } from "../contents/stored.js";
import type { CellReader } from "./parsing/reader.js";
import { SPACES } from "./parsing/records.js";
import type { TextTable } from "./parsing/table.js";

const BATCH_BYTES = 2 ** 18;
const ROWS_AT_ONCE = 2 ** 14;
const [QUOTE, POINT] = [34, 46];

/** Gathers a file's bytes, and hands them on in batches. */
export class TextWriter {
  bytes = new Uint8Array(BATCH_BYTES);
  /** The number of bytes that wait. */
  length = 0;
  private offset = 0;
  private readonly encoder = new TextEncoder();

  constructor(private readonly sink: Sink) {}

  /** Makes room for this many more bytes. */
  reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.flush();
    if (count > this.bytes.length) this.bytes = new Uint8Array(count);
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.encoder.encodeInto(text, this.bytes.subarray(this.length)).written;
  }

  flush(): void {
    this.sink.put(this.offset, this.bytes.subarray(0, this.length));
    [this.offset, this.length] = [this.offset + this.length, 0];
  }
}

/** How the new file's lines are written. */
export interface Form {
  /** Whether that is as the source's are, so that cells keep their quotes and padding. */
  isOwn: boolean;
  delimiter: string;
  decimal: string;
  ending: string;
  /** The columns that are left out. */
  dropped: Set<number>;
  quoted(cell: string): string;
  joined(cells: string[]): string;
}

/** `usual` is the delimiter for a table that does not keep its own. */
export function formOf(reader: CellReader, isOwn: boolean, usual: string, dropped: Set<number>): Form {
  const { lines, width } = reader.table;
  const delimiter = isOwn && width > 1 ? reader.table.delimiter : usual;
  lines.locate(0);
  const ending = lines.bytes[lines.end] === 13 ? "\r\n" : "\n";
  return {
    isOwn,
    delimiter,
    decimal: delimiter === "," ? "." : reader.decimal,
    ending,
    dropped,
    quoted: (cell) => (/["\r\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell),
    joined: (cells) => cells.filter((_, place) => !dropped.has(place)).join(delimiter === SPACES ? "" : delimiter),
  };
}

/** `place` is past the old columns for a new one. */
type Column = { place: number; values: FloatArray };

/** Writes the rows, and the lines among and after them. It pauses now and then. */
export function* writeRows(table: TextTable, columns: Column[], form: Form, out: TextWriter): Iterable<void> {
  const { lines, rows, width } = table;
  const byPlace: (FloatArray | undefined)[] = Array.from({ length: width });
  for (const { place, values } of columns) byPlace[place] = values;
  const hasPlainRows = form.isOwn && width > 1 && form.delimiter !== SPACES && form.dropped.size === 0;
  for (let line = rows[0], row = 0; line < lines.length; line = lines.after(line)) {
    if (line !== rows[row]) {
      // What follows the last line break is no line.
      if (form.isOwn && (line < lines.length - 1 || lines.at(line))) out.text(lines.at(line) + form.ending);
      continue;
    }
    if (!hasPlainRows || !copyPlainRow(table, line, row, byPlace, form, out))
      out.text(rowOf(table, line, row, columns, form));
    if (++row % ROWS_AT_ONCE === 0) yield;
  }
}

/** The longest that a number and its delimiter can be. */
const CELL_BYTES = 26;

/** Writes a row from its bytes. False, with nothing written, if it has quotes or another number of cells. */
function copyPlainRow(
  { lines, width }: TextTable,
  line: number,
  row: number,
  byPlace: (FloatArray | undefined)[],
  form: Form,
  out: TextWriter,
): boolean {
  lines.locate(line);
  const { bytes: from, end } = lines;
  const [delimiter, decimal] = [form.delimiter.charCodeAt(0), form.decimal.charCodeAt(0)];
  out.reserve(end - lines.start + CELL_BYTES * byPlace.length + 2);
  const { bytes } = out;
  let [at, next] = [lines.start, out.length];
  for (let place = 0; place < byPlace.length; place++) {
    if (place > 0) bytes[next++] = delimiter;
    const first = next;
    if (place < width) {
      for (; at < end && from[at] !== delimiter; at++) {
        // Any byte order mark has been written already.
        if (from[at] === QUOTE || (line === 0 && from[at] > 127)) return false;
        bytes[next++] = from[at];
      }
      if ((at++ === end) !== (place === width - 1)) return false;
    }
    const values = byPlace[place];
    // An empty cell stays empty.
    if (!values || (next === first && place < width && Number.isNaN(values[row]))) continue;
    const number = spell(values, row);
    next = first;
    for (let i = 0; i < number.length; i++)
      bytes[next++] = number.charCodeAt(i) === POINT ? decimal : number.charCodeAt(i);
  }
  if (form.ending.length > 1) bytes[next++] = 13;
  bytes[next] = 10;
  out.length = next + 1;
  return true;
}

function rowOf(table: TextTable, line: number, row: number, columns: Column[], form: Form): string {
  const { width } = table;
  const isSpaced = form.delimiter === SPACES;
  const cells = form.isOwn ? writtenCells(table, line) : table.cut(line).map(form.quoted);
  while (cells.length < width) cells.push("");
  const surplus = cells.splice(width);
  for (const { place, values } of columns) {
    if (Number.isNaN(values[row]) && form.isOwn && width > 1 && !isSpaced && cells[place] === "") continue;
    cells[place] = (isSpaced && place > 0 ? " " : "") + spell(values, row).replace(".", form.decimal);
  }
  return form.joined([...cells, ...surplus]) + form.ending;
}

/** pandas and NumPy spell infinity "inf". Nine digits tell any two float32 numbers apart. */
function spell(values: FloatArray, row: number): string {
  const value = values[row];
  if (!Number.isFinite(value)) return String(value).replace("Infinity", "inf");
  return String(values.BYTES_PER_ELEMENT === 4 ? Number(value.toPrecision(9)) : value);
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
