import { ArgumentError, describe, warn } from "@nanvolve/core/internal";
import { FileError } from "../errors.js";
import { MAX_TEXT_COLUMNS } from "../limits.js";
import type { TextOptions } from "../types.js";
import { isGap, isValue } from "./cells.js";
import { commentedHeadings, joinUnits, RULE, splitHeadings } from "./headings.js";
import { COMMENT, detectDelimiter, findRecords, SPACES, split, spread, usualWidth } from "./records.js";

/** Where the data lies in a text file. Cells are split when they are needed, which keeps memory near the text's size. */
export interface TextTable {
  lines: readonly string[];
  delimiter: string;
  /** The line, from 0, of each row of data. Blank rows between them are included. */
  rows: number[];
  width: number;
  headings: readonly string[] | undefined;
  /** The title and comment lines above the data. */
  comments: string[];
}

export const isBlank = (cells: readonly string[]) => cells.every((cell) => cell === "");

/** Finds the delimiter, the headings and the rows. `isMissing` knows the user's own words for a gap. */
export function findTable(lines: string[], options: TextOptions, isMissing: (cell: string) => boolean): TextTable {
  let first = options.skipRows ?? 0;
  // Excel's way to declare a delimiter.
  const declared = /^"?sep=(.)"?\s*$/i.exec(lines[first] ?? "")?.[1];
  if (declared) first++;
  const delimiter = options.delimiter ?? declared ?? detectDelimiter(lines.slice(first), options.decimal === ",");
  const records = findRecords(lines, first, delimiter);
  const cellsAt = (line: number) => split(lines[line], delimiter);
  const isDatum = (cell: string) => isValue(cell) || (cell !== "" && (isGap(cell) || isMissing(cell)));
  const hasData = (line: number) => cellsAt(line).some(isDatum);

  const { width, isNumeric } = profile(records, lines, cellsAt, isDatum);
  const isData = (cells: string[]) =>
    cells.length >= width &&
    cells.some(isDatum) &&
    isNumeric.every((is, j) => !is || cells[j] === "" || isDatum(cells[j]));
  let start = records.findIndex((line) => isData(cellsAt(line)));
  if (start < 0) start = records.findIndex(hasData);
  if (isPandasIndex(cellsAt(records[start])) && start + 1 < records.length) start++;
  // A faulty or blank first row is still a row: it must be reported or kept, not taken for a title.
  const isRow = (line: number) => {
    const cells = cellsAt(line);
    const lead = cells[Math.max(0, isNumeric.indexOf(true))] ?? "";
    const isFaulty = (isDatum(lead) || /^[-+.]?\d/.test(lead)) && cells.some(isDatum) && !RULE.test(lines[line]);
    return isBlank(cells) || (isFaulty && (delimiter !== SPACES || cells.length <= width));
  };
  while (start > 0 && isRow(records[start - 1])) start--;
  while (lines[records[start]].trim() === "") start++;

  const rows = records.slice(start);
  dropFooter(rows, lines, (line) => width > 1 && isNote(cellsAt(line), delimiter, isDatum));
  const above = lines.slice(first, rows[0]);
  const titles = records.slice(0, start).filter((line) => !isBlank(cellsAt(line)) && !RULE.test(lines[line]));
  const table = { lines, delimiter, rows, width };
  const own = plainHeadings(table, titles, options.names !== undefined);
  const headings = options.names ?? own ?? commentedHeadings(above, delimiter, width);
  if (options.names && options.names.length !== width) {
    const rule = `has ${options.names.length} entries, but the rows have ${width} cells; give one name for each`;
    throw new ArgumentError("names", options.names, rule);
  }
  const comments = above
    .filter((_, i) => !(own && first + i === titles.at(-1)))
    .map((line) => line.replace(COMMENT, "").trim())
    .filter((line) => line !== "");
  return { ...table, headings, comments };
}

/** The number of cells in a row of data, and which of them usually hold numbers or dates. */
function profile(
  records: readonly number[],
  lines: readonly string[],
  cellsAt: (line: number) => string[],
  isDatum: (cell: string) => boolean,
): { width: number; isNumeric: boolean[] } {
  const filled = records.filter((line) => lines[line].trim() !== "");
  const withData = (some: number[]) => some.map(cellsAt).filter((cells) => cells.some(isDatum));
  let sample = withData(spread(filled.slice(filled.length >> 1), 50));
  if (sample.length < 3) sample = withData(spread(filled, 1000));
  if (sample.length === 0)
    throw new FileError("holds no rows of numbers; nanvolve reads FITS, .npy, text tables, PNG and TIFF");
  const width = usualWidth(sample);
  if (width > MAX_TEXT_COLUMNS) throw new FileError(`has more than the limit of ${MAX_TEXT_COLUMNS} columns`);
  const rows = sample.filter((cells) => cells.length === width);
  const isNumeric = rows[0].map((_, j) => {
    const cells = rows.map((row) => row[j]).filter((cell) => cell !== "");
    return cells.length > 0 && 2 * cells.filter(isDatum).length >= cells.length;
  });
  return { width, isNumeric };
}

/** pandas heads an unnamed table ",0,1,2". */
const isPandasIndex = (cells: readonly string[]) =>
  cells.length > 1 && cells.every((cell, j) => cell === (j === 0 ? "" : String(j - 1)));

/** Words in the first cell alone, such as "Source: NOAA". */
function isNote(cells: readonly string[], delimiter: string, isDatum: (cell: string) => boolean): boolean {
  if (!/^[\p{L}*(©]/u.test(cells[0] ?? "") || isDatum(cells[0])) return false;
  return delimiter === SPACES ? !cells.some(isDatum) : isBlank(cells.slice(1));
}

/** Removes empty lines and notes from the end of `rows`. */
function dropFooter(rows: number[], lines: readonly string[], isNoteAt: (line: number) => boolean): void {
  for (let line = rows[rows.length - 1]; rows.length > 1; rows.pop(), line = rows[rows.length - 1]) {
    if (/^ *$/.test(lines[line]) || RULE.test(lines[line])) continue;
    if (!isNoteAt(line)) return;
    warn(`line ${line + 1}, ${describe(lines[line])}, is taken for a note below the table and is not read`);
  }
}

/** The headings in the last line of text above the data, unless that line is a title. */
function plainHeadings(
  { lines, delimiter, rows, width }: Omit<TextTable, "headings" | "comments">,
  titles: readonly number[],
  isReplaced: boolean,
): string[] | undefined {
  if (titles.length === 0) return undefined;
  const candidates = titles.slice(-2).map((line) => splitHeadings(lines[line], delimiter, width));
  const headings = [...joinUnits(candidates)];
  while (headings.length > width && headings.at(-1) === "") headings.pop();
  const sample = spread(rows, 1000).map((line) => split(lines[line], delimiter));
  const line = titles[titles.length - 1] + 1;
  if (width > 1 && isBlank(headings.slice(1)) && sample.some((cells) => !isBlank(cells.slice(1)))) {
    const couldBeDecimal = (cells: string[]) => /^([+-]?\d+(,\d+)?)?$/.test(cells.join(","));
    if (isReplaced || delimiter !== "," || headings.length > 1 || !sample.every(couldBeDecimal)) return undefined;
    throw new FileError(
      `has one name on line ${line} above rows such as ${describe(lines[rows[0]])}; pass decimal: "," if each is one number, or skipRows: ${line} if they are two`,
    );
  }
  // A delimiter at the end of each row adds an empty cell, which needs no name.
  while (headings.length < width && sample.every((cells) => !cells[headings.length])) headings.push("");
  if (headings.length === width || isReplaced) return headings;
  if (delimiter === SPACES) {
    warn(
      `line ${line} has ${headings.length} words above ${width} columns, so it is taken for a title; pass names to name them`,
    );
    return undefined;
  }
  throw new FileError(
    `has ${headings.length} names on line ${line} but ${width} cells in its rows, so names and cells cannot be matched; ` +
      `pass names with one for each cell, or skipRows: ${line} and a column number`,
  );
}
