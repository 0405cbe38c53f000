import { describe } from "@nanvolve/core/internal";
import type { TextOptions } from "../contents/types.js";
import type { Column } from "../tables/columns.js";
import { type DateOrder, hasShortYear, looksLikeDate, parseCompactDate, parseDate } from "../tables/dates.js";
import { FileError } from "../validation/errors.js";
import { type DecimalMark, detectDecimal, isGap, isNumber, parseNumber } from "./cells.js";
import { parseHeading } from "./headings.js";
import { isBlank, split, spread } from "./records.js";
import type { TextTable } from "./table.js";

const DATE_NAME = /dat[eu]|time|day|month|yyyy|fecha/i;

/** Kinds of column and the decimal mark are judged from about this many cells. */
const SAMPLE_CELLS = 20_000;

/** Turns the cells of a text table into numbers. */
export class CellReader {
  private readonly sample: string[][];
  private decimal: DecimalMark | undefined;

  constructor(
    private readonly table: TextTable,
    private readonly options: TextOptions,
    private readonly isMissing: (cell: string) => boolean,
  ) {
    this.sample = spread(table.rows, Math.max(20, Math.floor(SAMPLE_CELLS / table.width))).map((line) =>
      this.cellsAt(line),
    );
    this.decimal = options.decimal;
  }

  /** The cells of a row, which must be as many as in the others. A blank row has none. */
  cellsAt(line: number): string[] {
    const { lines, delimiter, width, rows } = this.table;
    const cells = split(lines[line], delimiter);
    if (cells.length === width || (cells.length > width && isBlank(cells.slice(width))) || isBlank(cells)) return cells;
    const remedy =
      line === rows[0]
        ? `if it is a title, pass skipRows: ${line + 1}`
        : line === rows.at(-1)
          ? "the file may be truncated: complete or remove that line"
          : "give every row the same number, with NaN for a gap";
    throw new FileError(
      `has ${cells.length} ${cells.length === 1 ? "cell" : "cells"} on line ${line + 1}, ${describe(lines[line])}, where other rows have ${width}; ${remedy}`,
    );
  }

  columns(): Column[] {
    return Array.from({ length: this.table.width }, (_, index) => this.column(index));
  }

  /** The number in a cell; NaN for a gap. */
  number(cell: string, line: number, column: string): number {
    this.decimal ??= detectDecimal(this.sample.flat(), this.table.delimiter);
    const value = parseNumber(cell, this.decimal);
    if (value !== undefined) return value;
    if (this.isGap(cell)) return Number.NaN;
    const remedy = isNumber(cell)
      ? `the decimal mark is taken to be "${this.decimal}": correct the cell, or pass decimal`
      : `if it marks a gap, pass missing: ${describe(cell)}`;
    throw new FileError(`has ${describe(cell)} on line ${line + 1} in ${column}, which is not a number; ${remedy}`);
  }

  private isGap(cell: string): boolean {
    return isGap(cell) || this.isMissing(cell);
  }

  private column(index: number): Column {
    const heading = this.table.headings?.[index] ?? "";
    const { name, unit } = heading ? parseHeading(heading) : { name: `column ${index}`, unit: "" };
    const label = heading ? `column ${describe(name)}` : name;
    const { kind, isCompact } = this.classify(index, heading);
    const load = () => {
      const data =
        kind !== "date"
          ? this.map(index, (cell, line) => this.number(cell, line, label))
          : this.dates(index, label, isCompact);
      return { data, shape: [data.length] };
    };
    return { name, unit, kind, load, ...(heading && { heading }) };
  }

  private classify(index: number, heading: string): { kind: Column["kind"]; isCompact: boolean } {
    const cells = this.sample.map((row) => row[index] ?? "").filter((cell) => !this.isGap(cell));
    if (cells.length === 0) {
      const isUnused = !heading && this.sample.every((row) => !row[index]);
      return { kind: isUnused ? "other" : "number", isCompact: false };
    }
    const share = (test: (cell: string) => boolean) => cells.filter(test).length / cells.length;
    // Plain digits are dates if the heading says so, or if all in the first column are valid as YYYYMMDD.
    const isCompact = DATE_NAME.test(heading)
      ? share((cell) => parseCompactDate(cell) !== undefined) > 0.9
      : index === 0 &&
        this.table.width > 1 &&
        share((cell) => /^\d{8}$/.test(cell) && parseCompactDate(cell) !== undefined) === 1;
    const numbers = share(isNumber);
    if (isCompact || (numbers < 0.5 && share(looksLikeDate) > 0.5)) return { kind: "date", isCompact };
    // A few numbers are enough: the words among them are then reported, rather than the column passed over.
    return { kind: numbers >= 0.1 ? "number" : "other", isCompact };
  }

  private map(index: number, parse: (cell: string, line: number) => number): Float64Array {
    const { rows } = this.table;
    const data = new Float64Array(rows.length);
    for (let row = 0; row < rows.length; row++) data[row] = parse(this.cellsAt(rows[row])[index] ?? "", rows[row]);
    return data;
  }

  private dates(index: number, label: string, isCompact: boolean): Float64Array {
    const order = isCompact ? "dmy" : (this.options.dateOrder ?? this.detectOrder(index));
    return this.map(index, (cell, line) => {
      const time = isCompact ? parseCompactDate(cell) : parseDate(cell, order);
      if (time !== undefined || this.isGap(cell)) return time ?? Number.NaN;
      const fault = hasShortYear(cell)
        ? "whose century is unknown; save it with four-digit years"
        : "which is not a date; correct it";
      throw new FileError(
        `has ${describe(cell)} on line ${line + 1} in ${label}, ${fault}, or pass x: null to count rows`,
      );
    });
  }

  /** The order in which the first telling date, such as 29/03/1958, is valid. */
  private detectOrder(index: number): DateOrder {
    let open: { cell: string; line: number } | undefined;
    for (const line of this.table.rows) {
      const cell = this.cellsAt(line)[index] ?? "";
      // No convention puts the day second after the year, or the month first between dots.
      if (/^(\d{4}|\d\d?\.)/.test(cell)) return "dmy";
      const [dayFirst, monthFirst] = [parseDate(cell, "dmy"), parseDate(cell, "mdy")];
      if (dayFirst === monthFirst) continue;
      if (dayFirst === undefined || monthFirst === undefined) return dayFirst === undefined ? "mdy" : "dmy";
      open ??= { cell, line };
    }
    if (!open) return "dmy";
    throw new FileError(
      `has dates such as ${describe(open.cell)} on line ${open.line + 1} that can be read two ways; pass dateOrder: "dmy" or "mdy"`,
    );
  }
}
