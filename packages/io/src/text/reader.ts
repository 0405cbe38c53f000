import { describe } from "@nanvolve/core/internal";
import { blankOut } from "../bytes/samples.js";
import type { ReadOptions } from "../contents/types.js";
import { FileError, unsettled } from "../validation/errors.js";
import { type DecimalMark, detectDecimal, isGap, isNumber, parseNumber } from "./cells.js";
import { cellsAt, RowCursor } from "./cursor.js";
import { parseHeading } from "./headings.js";
import { spread } from "./survey.js";
import type { TextTable } from "./table.js";

/** Kinds of column and the decimal mark are judged from about this many cells. */
const SAMPLE_CELLS = 20_000;

/** With more different words than this, a column holds text rather than marks for gaps. */
const MAX_GAP_WORDS = 8;

/** Turns the cells of a text table into numbers. */
export class CellReader {
  readonly cursor: RowCursor;
  private readonly sample: string[][];
  private mark: DecimalMark | undefined;

  constructor(
    readonly table: TextTable,
    readonly options: ReadOptions,
    private readonly isMissing: (cell: string) => boolean,
  ) {
    const count = Math.max(20, Math.floor(SAMPLE_CELLS / table.width));
    this.sample = spread(table.rows, count).map((line) => cellsAt(table, line));
    this.cursor = new RowCursor(table);
    this.mark = options.decimal ?? table.decimal;
  }

  get decimal(): DecimalMark {
    this.mark ??= detectDecimal(this.sample.flat(), this.table.delimiter);
    return this.mark;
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
  fault(cell: string, line: number, index: number): string {
    const { name, heading } = this.labelsOf(index);
    return `has ${describe(cell)} on line ${line + 1} in ${heading ? `column ${describe(name)}` : name}`;
  }

  /** The numbers in these columns, row by row, with NaN for a gap. */
  numbers(indices: readonly number[]): Float64Array {
    const { cursor, decimal, table } = this;
    const { rows } = table;
    const mark = decimal.charCodeAt(0);
    const data = new Float64Array(rows.length * indices.length);
    for (let row = 0, next = 0; row < rows.length; row++) {
      cursor.moveTo(rows[row]);
      for (let i = 0; i < indices.length; i++) {
        const plain = cursor.number(indices[i], mark);
        const value = Number.isNaN(plain) ? this.spelt(cursor.text(indices[i]), indices[i]) : plain;
        if (value === undefined) throw this.notANumber(row, indices[i], indices);
        data[next++] = value;
      }
    }
    if (table.declared) this.blankDeclared(data, indices);
    return data;
  }

  private spelt(cell: string, index: number): number | undefined {
    return parseNumber(cell, this.decimal) ?? (this.isGap(cell, index) ? Number.NaN : undefined);
  }

  /** Makes gaps of the values that the file's header marks as such. */
  private blankDeclared(data: Float64Array, indices: readonly number[]): void {
    const { rows, declared = [] } = this.table;
    for (const [i, index] of indices.entries()) {
      const { gap, name } = declared[index];
      const mask = declared.findIndex((column) => column.name === `${name}.mask`);
      const value = parseNumber(gap ?? "", ".");
      if (mask < 0 && value === undefined) continue;
      if (mask < 0 && indices.length === 1) blankOut(data, value as number);
      else
        rows.forEach((line, row) => {
          const at = row * indices.length + i;
          if (data[at] === value || (mask >= 0 && this.table.cut(line)[mask] === "True")) data[at] = Number.NaN;
        });
    }
  }

  /** The remedy lists every word that would stop the reading, and not only the first. */
  private notANumber(first: number, index: number, indices: readonly number[]): FileError {
    const { cursor, table, options } = this;
    const cell = cursor.text(index);
    const problem = `${this.fault(cell, table.rows[first], index)}, which is not a number`;
    if (isNumber(cell)) {
      const taken = `${problem}; the decimal mark is taken to be "${this.decimal}"`;
      if (!options.decimal) return new FileError(`${taken}, as in most cells: correct this one`);
      return unsettled(`${taken}: correct the cell, or leave out decimal`, { decimal: undefined });
    }
    const words = new Set<string>();
    for (let row = first; row < table.rows.length && words.size <= MAX_GAP_WORDS; row++) {
      cursor.moveTo(table.rows[row]);
      for (const other of indices)
        if (this.spelt(cursor.text(other), other) === undefined) words.add(cursor.text(other));
    }
    if (words.size > MAX_GAP_WORDS) return new FileError(`${problem}; nor are many other cells, so correct the file`);
    const all = [...[options.missing ?? []].flat(), ...words];
    const missing = all.length === 1 ? all[0] : all;
    return unsettled(`${problem}; if it marks a gap, pass missing: ${JSON.stringify(missing)}`, { missing });
  }
}
