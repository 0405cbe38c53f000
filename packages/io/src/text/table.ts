import { ArgumentError, describe, warn } from "@nanvolve/core/internal";
import type { TextOptions } from "../contents/types.js";
import { FileError } from "../validation/errors.js";
import { commentedHeadings, joinUnits, splitHeadings } from "./headings.js";
import { COMMENT, detectDelimiter, findRecords, isBlank, SPACES, split, spread } from "./records.js";
import { RowFinder } from "./rows.js";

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

/** Finds the delimiter, the headings and the rows. */
export function findTable(lines: string[], options: TextOptions, isMissing: (cell: string) => boolean): TextTable {
  let first = options.skipRows ?? 0;
  // Excel's way to declare a delimiter.
  const declared = /^"?sep=(.)"?\s*$/i.exec(lines[first] ?? "")?.[1];
  if (declared) first++;
  const delimiter = options.delimiter ?? declared ?? detectDelimiter(lines.slice(first), options.decimal === ",");
  const finder = new RowFinder(lines, findRecords(lines, first, delimiter), delimiter, isMissing);
  const { width } = finder;
  const { titles, rows } = finder.find();
  const above = lines.slice(first, rows[0]);
  const table = { lines, delimiter, rows, width };
  const own = plainHeadings(table, titles, options.names !== undefined);
  const headings = options.names ?? own ?? commentedHeadings(above, delimiter, width);
  if (options.names && options.names.length !== width) {
    const rule = `has ${options.names.length} entries, but the rows have ${width} cells; give one name for each`;
    throw new ArgumentError("names", options.names, rule);
  }
  const comments = above
    .filter((_, i) => !(own && first + i === titles.at(-1)))
    .map((line) => (COMMENT.test(line) ? line.replace(COMMENT, "") : withoutPadding(line, delimiter)).trim())
    .filter((line) => line !== "");
  return { ...table, headings, comments };
}

/** A spreadsheet pads a title with empty cells to the table's width. */
function withoutPadding(line: string, delimiter: string): string {
  let end = line.length;
  while (line[end - 1] === delimiter) end--;
  return line.slice(0, end);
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
