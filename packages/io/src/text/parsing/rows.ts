import { describe, warn } from "@nanvolve/core/internal";
import { refused } from "../../validation/errors.js";
import { MAX_TEXT_COLUMNS } from "../../validation/limits.js";
import { isGap, isValue } from "./cells.js";
import { RULE } from "./headings.js";
import type { Lines } from "./lines.js";
import { isBlank, SPACES, split } from "./records.js";
import { SECTION, spread, telling, usualWidth } from "./survey.js";

const IS_NOTE = "is taken for a note below the table and is not read";

function includes(ascending: Uint32Array, value: number): boolean {
  let [low, high] = [0, ascending.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < value) low = middle + 1;
    else high = middle;
  }
  return ascending[low] === value;
}

/** Tells the rows of data from the titles and headings above them and the notes below. Lines count from 0. */
export class RowFinder {
  /** The number of cells in a row of data. */
  readonly width: number;
  /** Which columns usually hold numbers or dates. */
  private readonly isNumeric: boolean[];

  /** `records` are the lines that are not comments. `isMissing` knows the user's own words for a gap. */
  constructor(
    private readonly lines: Lines,
    private readonly records: Uint32Array,
    private readonly delimiter: string,
    private readonly isMissing: (cell: string) => boolean,
  ) {
    const some = telling(lines, records[0] ?? lines.length);
    const filled = records.length === lines.length ? some : some.filter((line) => includes(records, line));
    const withData = (some: number[]) => some.map(this.cellsAt).filter((cells) => cells.some(this.isDatum));
    // The second half of a file is past any title.
    let sample = withData(spread(filled.slice(filled.length >> 1), 50));
    if (sample.length < 3) sample = withData(spread(filled, 1000));
    if (sample.length === 0) throw refused("holds no rows of numbers, and is in no other format that nanvolve reads");
    this.width = usualWidth(sample);
    if (this.width > MAX_TEXT_COLUMNS) throw refused(`has more than the limit of ${MAX_TEXT_COLUMNS} columns`);
    const rows = sample.filter((cells) => cells.length === this.width);
    this.isNumeric = rows[0].map((_, column) => {
      const cells = rows.map((row) => row[column]).filter((cell) => cell !== "");
      return cells.length > 0 && 2 * cells.filter(this.isDatum).length >= cells.length;
    });
  }

  /** The lines of text above the data, and the rows of data with any blank rows between them. */
  find(): { titles: number[]; rows: Uint32Array } {
    const start = this.findStart();
    const isText = (line: number) => !isBlank(this.cellsAt(line)) && !RULE.test(this.lines.at(line));
    return {
      titles: [...this.records.subarray(0, start)].filter(isText),
      rows: this.withoutNotes(this.records.subarray(start)),
    };
  }

  private readonly cellsAt = (line: number) => split(this.lines.at(line), this.delimiter);

  private readonly isDatum = (cell: string) => isValue(cell) || (cell !== "" && (isGap(cell) || this.isMissing(cell)));

  /** The index in `records` of the first row. */
  private findStart(): number {
    const { records, width, isDatum } = this;
    const at = (index: number) => (index in records ? this.cellsAt(records[index]) : []);
    let start = records.findIndex((_, index) => this.isSound(at(index)));
    if (start < 0) start = records.findIndex((_, index) => at(index).some(isDatum));
    // Two headings look like data: pandas's ",0,1,2", and a row of units that are all "-".
    const isIndex = at(start).every((cell, column) => cell === (column === 0 ? "" : String(column - 1)));
    const isDashes = at(start).every((cell) => /^-*$/.test(cell)) && this.isHeadings(at(start - 1));
    if (width > 1 && (isIndex || isDashes) && start + 1 < records.length) return start + 1;

    // A faulty or blank first row is still a row: it must be reported or kept, not taken for a title.
    while (start > 0 && (isBlank(at(start - 1)) || this.isFaultyRow(at(start - 1), at(start - 2)))) start--;
    // A blank row at the very top, or under the headings, can be a gap. Under a title it is spacing.
    const isSpacing = (index: number) =>
      start === 0 ? this.lines.at(records[index]).trim() === "" : !this.isHeadings(at(start - 1)) && isBlank(at(index));
    return records.findIndex((_, index) => index >= start && !isSpacing(index));
  }

  private isSound(cells: readonly string[]): boolean {
    const fits = (is: boolean, column: number) => !is || cells[column] === "" || this.isDatum(cells[column]);
    return cells.length >= this.width && cells.some(this.isDatum) && this.isNumeric.every(fits);
  }

  private isHeadings(cells: readonly string[]): boolean {
    const names = cells.filter((cell) => cell !== "");
    return cells.length >= this.width && names.length >= Math.min(2, this.width) && !names.some(isValue);
  }

  /** Numbers mixed with words are a faulty row, unless they read as a title or as headings like "wavelength,400,500". */
  private isFaultyRow(cells: readonly string[], above: readonly string[]): boolean {
    if (!cells.some(isValue) || (this.delimiter === SPACES && cells.length > this.width)) return false;
    const startsWithWord = /^\p{L}\D*$/u.test(cells[0]) && !this.isDatum(cells[0]);
    return !startsWithWord || (cells.length === this.width && this.isHeadings(above));
  }

  /** Removes a footer, and then empty lines, notes and totals, from the end of `rows`. */
  private withoutNotes(rows: Uint32Array): Uint32Array {
    const { lines } = this;
    const isEmpty = (line: number) => /^ *$/.test(lines.at(line)) || RULE.test(lines.at(line));
    let end = this.footerOf(rows);
    if (end < rows.length) {
      const first = `line ${rows[end] + 1}, ${describe(lines.at(rows[end]))}`;
      const isAlone = rows.subarray(end + 1).every(isEmpty);
      warn(
        "footer",
        isAlone ? `${first}, ${IS_NOTE}` : `the lines from ${first}, are taken for a footer and are not read`,
      );
    }
    for (; end > 1; end--) {
      const line = rows[end - 1];
      if (isEmpty(line)) continue;
      if (!this.isNote(this.cellsAt(line))) break;
      warn("footer", `line ${line + 1}, ${describe(lines.at(line))}, ${IS_NOTE}`);
    }
    return rows.subarray(0, end);
  }

  /** Where a footer starts: at a section's title, a note, or words set off by an empty line, below which no row follows. */
  private footerOf(rows: Uint32Array): number {
    const { lines } = this;
    const isRow = (cells: string[]) => this.isSound(cells) && isBlank(cells.slice(this.width));
    let footer = rows.length;
    for (let row = rows.length - 1; row > 0; row--) {
      const cells = this.cellsAt(rows[row]);
      if (isRow(cells)) break;
      if (isBlank(cells) || RULE.test(lines.at(rows[row]))) continue;
      const isWords = /^[^\d+.-]/.test(cells[0]) && !this.isDatum(cells[0]);
      const isSetOff = this.width > 1 && (isBlank(this.cellsAt(rows[row - 1])) || RULE.test(lines.at(rows[row - 1])));
      if (SECTION.test(lines.at(rows[row])) || this.isNote(cells) || (isWords && isSetOff)) footer = row;
    }
    return footer;
  }

  /** Words in the first cell alone, such as "Source: NOAA", or a spreadsheet's summary row. */
  private isNote(cells: readonly string[]): boolean {
    const [first = "", ...rest] = cells;
    if (this.width === 1 || !/^[\p{L}*(©]/u.test(first) || this.isDatum(first)) return false;
    if (this.isNumeric[0] && /^(total|sum|mean|average):?$/i.test(first)) return true;
    return this.delimiter === SPACES ? !rest.some(this.isDatum) : isBlank(rest);
  }
}
