import type { Phrase } from "@nanvolve/core/internal";
import { describe, newResult, onLine, option, say } from "@nanvolve/core/internal";
import { blankOut } from "../../bytes/samples.js";
import type { ReadOptions } from "../../contents/read-options.js";
import { FileError, refused } from "../../validation/errors.js";
import { type DecimalMark, detectDecimal, isGap, isNumber, parseNumber } from "./cells.js";
import { cellsAt, RowCursor } from "./cursor.js";
import { type DeclaredGap, gapsDeclaredIn, marksIn } from "./declared-gaps.js";
import { parseHeading } from "./headings.js";
import { HAS } from "./lines.js";
import { readPlainRows, type Target } from "./plain-rows.js";
import { spread } from "./survey.js";
import type { TextTable } from "./table.js";

/** Kinds of column and the decimal mark are judged from this many rows; or where those tell too little, from this many cells. */
const [SAMPLE_ROWS, SAMPLE_CELLS] = [100, 20_000];

/** With more different words than this, a column holds text rather than marks for gaps. */
const MAX_GAP_WORDS = 8;

/** Turns the cells of a text table into numbers. */
export class CellReader {
  readonly cursor: RowCursor;
  private readonly sample: string[][];
  private readonly gaps: DeclaredGap[];
  private mark: DecimalMark | undefined;

  constructor(
    readonly table: TextTable,
    readonly options: ReadOptions,
    private readonly isMissing: (cell: string) => boolean,
  ) {
    const few = this.rowsFor(SAMPLE_ROWS * table.width);
    const isTelling = (index: number) =>
      few.filter((row) => !this.isGap(row[index] ?? "", index)).length > few.length / 4;
    this.sample = (few[0] ?? []).every((_, index) => isTelling(index)) ? few : this.rowsFor(SAMPLE_CELLS);
    this.cursor = new RowCursor(table);
    this.gaps = table.declared?.some(({ gap }) => gap) ? [] : gapsDeclaredIn(table.comments);
    this.mark = options.decimal ?? table.decimal;
  }

  get decimal(): DecimalMark {
    if (this.mark) return this.mark;
    const cells = this.sample.flat();
    const isPlain =
      cells.some((cell) => /^-?\d+\.(\d\d?|\d{4,})$/.test(cell)) && !cells.some((cell) => cell.includes(","));
    // Between commas, a decimal comma needs quotes.
    const isKnown = isPlain || (this.table.delimiter === "," && !this.table.lines.hasAny(HAS.joiner | HAS.nonAscii));
    this.mark = isKnown ? "." : detectDecimal(this.rowsFor(SAMPLE_CELLS).flat(), this.table.delimiter);
    return this.mark;
  }

  private rowsFor(cells: number): string[][] {
    const { table } = this;
    return spread(table.rows, Math.max(20, Math.floor(Math.min(cells, SAMPLE_CELLS) / table.width))).map((line) =>
      cellsAt(table, line),
    );
  }

  /** Some of a column's cells, from its first row to its last. */
  sampleOf(index: number): string[] {
    return this.sample.map((row) => row[index] ?? "");
  }

  isGap(cell: string, index: number): boolean {
    return isGap(cell) || this.isMissing(cell) || cell === this.table.declared?.[index].gap;
  }

  labelsOf(index: number): { name: string; unit: string; heading: string } {
    const heading = this.table.headings?.[index] ?? "";
    const declared = this.table.declared?.[index];
    if (!heading) return { name: `column ${index}`, unit: "", heading };
    const { name, unit } = declared?.unit && !this.options.names ? declared : parseHeading(heading);
    return { name, unit: unit || (declared?.unit ?? ""), heading };
  }

  /** The start of an error about a cell. */
  fault(cell: string, line: number, index: number): Phrase {
    const { name, heading } = this.labelsOf(index);
    return say`has ${describe(cell)} on ${onLine(line + 1)} in ${heading ? `column ${describe(name)}` : name}`;
  }

  /** The numbers in these columns, row by row, with NaN for a gap. */
  grid(indices: readonly number[]): Float64Array {
    const data = newResult(this.table.rows.length * indices.length, false) as Float64Array;
    this.fill(
      indices,
      indices.map((_, offset) => ({ data, offset, stride: indices.length, isTime: false })),
    );
    return data;
  }

  /** The numbers in each of these columns, from one pass over the file. Column `time` must hold plain ISO dates. */
  columns(indices: readonly number[], time = -1): Float64Array[] {
    const { length } = this.table.rows;
    const targets = indices.map((index) => ({
      data: newResult(length, false) as Float64Array,
      offset: 0,
      stride: 1,
      isTime: index === time,
    }));
    this.fill(indices, targets);
    return targets.map(({ data }) => data);
  }

  private fill(indices: readonly number[], targets: readonly Target[]): void {
    const { cursor, decimal, table } = this;
    const { rows } = table;
    const mark = decimal.charCodeAt(0);
    readPlainRows(table, indices, targets, mark, (row) => {
      cursor.moveTo(rows[row]);
      for (let i = 0; i < indices.length; i++) {
        const plain = targets[i].isTime ? cursor.time(indices[i]) : cursor.number(indices[i], mark);
        if (targets[i].isTime && Number.isNaN(plain)) throw refused("has a date that is not plain ISO 8601");
        const value = Number.isNaN(plain) ? this.spelt(cursor.text(indices[i]), indices[i]) : plain;
        if (value === undefined) throw this.notANumber(row, indices[i], indices);
        targets[i].data[targets[i].offset + row * targets[i].stride] = value;
      }
    });
    if (table.declared) for (const [i, index] of indices.entries()) this.blankDeclared(index, targets[i]);
    if (this.gaps.length > 0) this.blankMarks(indices, targets);
  }

  private spelt(cell: string, index: number): number | undefined {
    if (cell === "" || cell === "NaN") return Number.NaN;
    return parseNumber(cell, this.decimal) ?? (this.isGap(cell, index) ? Number.NaN : undefined);
  }

  /** Makes gaps of the values that the file's header marks as such. */
  private blankDeclared(index: number, { data, offset, stride }: Target): void {
    const { rows, cut, declared = [] } = this.table;
    const mask = declared.findIndex(({ name }) => name === `${declared[index].name}.mask`);
    const gap = parseNumber(declared[index].gap ?? "", ".");
    for (let row = 0, at = offset; row < rows.length; row++, at += stride)
      if (data[at] === gap || (mask >= 0 && cut(rows[row])[mask] === "True")) data[at] = Number.NaN;
  }

  /** Makes gaps of the values that its comments declare missing. A grid is judged as one column. */
  private blankMarks(indices: readonly number[], targets: readonly Target[]): void {
    const names = Array.from({ length: this.table.width }, (_, index) => this.labelsOf(index).name);
    for (const [i, { data, offset, stride, isTime }] of targets.entries()) {
      if (isTime || offset > 0) continue;
      for (const mark of marksIn(data, stride > 1 ? "" : names[indices[i]], names, this.gaps)) blankOut(data, mark);
    }
  }

  /** The remedy lists every word that would stop the reading, and not only the first. */
  private notANumber(first: number, index: number, indices: readonly number[]): FileError {
    const { cursor, table, options } = this;
    const cell = cursor.text(index);
    const problem = say`${this.fault(cell, table.rows[first], index)}, which is not a number`;
    if (isNumber(cell)) {
      const taken = say`${problem}; the decimal mark is taken to be "${this.decimal}"`;
      if (!options.decimal) return refused(say`${taken}, as in most cells`, "correct this one");
      return refused(taken, "correct the cell", say`leave out ${option("decimal")}`);
    }
    if (isNumber(cell.replace(/^\((.+)\)$|^(.+)-$/, "$1$2")))
      return refused(problem, "if it is negative, save the file with a minus sign before each such number");
    const words = new Set<string>();
    for (let row = first; row < table.rows.length && words.size <= MAX_GAP_WORDS; row++) {
      cursor.moveTo(table.rows[row]);
      for (const other of indices)
        if (this.spelt(cursor.text(other), other) === undefined) words.add(cursor.text(other));
    }
    if (words.size > MAX_GAP_WORDS) return refused(say`${problem}, and nor are many other cells`, "correct the file");
    const all = [...[options.missing ?? []].flat(), ...words];
    const missing = all.length === 1 ? all[0] : all;
    return refused(problem, say`if it marks a gap, pass ${option("missing", missing)}`);
  }
}

export function unlessRefused<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}
