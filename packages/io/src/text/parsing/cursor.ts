import { describe, onLine, option, say } from "@nanvolve/core/internal";
import { refused } from "../../validation/errors.js";
import { isoTimeIn, numberIn } from "./digits.js";
import { HAS } from "./lines.js";
import { isBlank, SPACES } from "./records.js";
import type { TextTable } from "./table.js";

const [TAB, SPACE, QUOTE] = [9, 32, 34];

/** The cells of a row, which must be as many as in the others. A blank row has none. */
export function cellsAt({ lines, cut, width, rows, canSkip }: TextTable, line: number): string[] {
  const fits = (cells: string[]) =>
    cells.length === width || (cells.length > width && isBlank(cells.slice(width))) || isBlank(cells);
  const cells = cut(line);
  if (fits(cells)) return cells;
  const count = `${cells.length} ${cells.length === 1 ? "cell" : "cells"}`;
  const problem = say`has ${count} on ${onLine(line + 1)}, ${describe(lines.at(line))}, where other rows have ${width}`;
  const firstSound = rows.findIndex((row) => fits(cut(row)) && !isBlank(cut(row)));
  if (canSkip && line < rows[firstSound]) {
    const skipRows = rows[firstSound - 1] + 1;
    throw refused(problem, say`if it is a title, pass ${option("skipRows", skipRows)}`);
  }
  const remedy =
    line === rows.at(-1)
      ? "the file may be truncated: complete or remove that line"
      : "give every row the same number, with NaN for a gap";
  throw refused(problem, remedy);
}

/** Stands on one row at a time. It finds a plain row's cells in the bytes, and splits any other row as a string. */
export class RowCursor {
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;
  /** The delimiter's byte, or -1 if cells are not found by one. */
  private readonly delimiter: number;
  /** Undefined while the row is a plain one. */
  private cells: string[] | undefined;

  constructor(private readonly table: TextTable) {
    this.starts = new Int32Array(table.width + 1);
    this.ends = new Int32Array(table.width + 1);
    this.delimiter = /^[\t -~]$/.test(table.delimiter) ? table.delimiter.charCodeAt(0) : -1;
  }

  /** The row is valid until another line is fetched. */
  moveTo(line: number): void {
    const { lines, delimiter, width } = this.table;
    const isSpaced = delimiter === SPACES;
    let count = -1;
    if (this.delimiter >= 0 && !lines.has(line, isSpaced ? HAS.joiner : HAS.looseQuote)) {
      lines.locate(line);
      count = isSpaced
        ? this.findWords(lines.bytes, lines.start, lines.end)
        : this.find(lines.bytes, lines.start, lines.end);
    }
    this.cells = count === width ? undefined : cellsAt(this.table, line);
  }

  text(index: number): string {
    return this.cells ? (this.cells[index] ?? "") : this.table.lines.text(this.starts[index], this.ends[index]).trim();
  }

  /** NaN unless the cell is a plain number. */
  number(index: number, mark: number): number {
    return this.cells ? Number.NaN : numberIn(this.table.lines.bytes, this.starts[index], this.ends[index], mark);
  }

  /** NaN unless the cell is a plain ISO date. */
  time(index: number): number {
    return this.cells ? Number.NaN : isoTimeIn(this.table.lines.bytes, this.starts[index], this.ends[index]);
  }

  /** The number of cells, or -1 where quotes do more than wrap one. */
  private find(bytes: Uint8Array, start: number, end: number): number {
    const { starts, ends, delimiter } = this;
    for (let at = start, count = 0; count < starts.length; at++) {
      const isQuoted = at < end && bytes[at] === QUOTE;
      const stop = isQuoted ? QUOTE : delimiter;
      if (isQuoted) at++;
      while (at < end && bytes[at] === SPACE) at++;
      if (!isQuoted && at < end && bytes[at] === QUOTE) return -1;
      starts[count] = at;
      while (at < end && bytes[at] !== stop) at++;
      ends[count++] = at;
      if (isQuoted) at++;
      if (at === end) return count;
      if (at > end || bytes[at] !== delimiter) return -1;
    }
    return -1;
  }

  private findWords(bytes: Uint8Array, start: number, end: number): number {
    for (let at = start, count = 0; count < this.starts.length; count++) {
      while (at < end && (bytes[at] === SPACE || bytes[at] === TAB)) at++;
      if (at === end) return count;
      this.starts[count] = at;
      while (at < end && bytes[at] !== SPACE && bytes[at] !== TAB) at++;
      this.ends[count] = at;
    }
    return -1;
  }
}
