import { ArgumentError, describe, onLine, option, roleOf, say, settings, warn } from "@nanvolve/core/internal";
import type { ReadOptions, TextOptions } from "../../contents/read-options.js";
import type { Header } from "../../contents/types.js";
import { namesCoordinate } from "../../tables/columns.js";
import { refused } from "../../validation/errors.js";
import type { DecimalMark } from "./cells.js";
import { areUnits, commentedHeadings, joinUnits, parseHeading, splitHeadings } from "./headings.js";
import { HAS, type Lines } from "./lines.js";
import { isOurNote, type Notes } from "./notes.js";
import { COMMENT, findRecords, isBlank, isComment, SPACES, split } from "./records.js";
import { RowFinder } from "./rows.js";
import { detectDelimiter, spread } from "./survey.js";

/** What a file's header says of one column. */
export interface DeclaredColumn {
  name: string;
  unit: string;
  /** The cell that marks a gap. */
  gap?: string;
  /** Whether its cells are text, even where they are all digits. */
  isText?: boolean;
  /** Its entry in an ECSV header. */
  yaml?: string;
}

/** Where the data lies in a text file. Cells are split when they are needed. */
export interface TextTable {
  lines: Lines;
  /** Empty where columns have fixed places. */
  delimiter: string;
  /** The trimmed cells of a line. */
  cut(line: number): string[];
  /** The line, from 0, of each row of data. Blank rows between them are included. */
  rows: Uint32Array;
  width: number;
  headings: readonly string[] | undefined;
  /** The title and comment lines above the data. */
  comments: string[];
  /** Whether the rows were found by their looks, so that `skipRows` can correct that. */
  canSkip: boolean;
  declared?: DeclaredColumn[];
  decimal?: DecimalMark;
  keywords?: Header;
  /** What an ECSV header says of the array that was written. */
  notes?: Notes;
  /** The lines of that header's `meta` that are another program's, from the line with that word. */
  meta?: string[];
}

/** Finds the delimiter, the headings and the rows. */
export function findTable(lines: Lines, options: ReadOptions, isMissing: (cell: string) => boolean): TextTable {
  let first = options.skipRows ?? 0;
  // Excel's way to declare a delimiter.
  const declared = /^"?sep=(.)"?\s*$/i.exec(lines.at(first))?.[1];
  if (declared) first++;
  const delimiter = options.delimiter ?? declared ?? detectDelimiter(lines, first, options.decimal === ",");
  const finder = new RowFinder(lines, findRecords(lines, first, delimiter), delimiter, isMissing);
  const { width } = finder;
  const { titles, rows } = finder.find();
  const above = lines.slice(first, rows[0]);
  const cut = (line: number) => split(lines.at(line), delimiter);
  const table = { lines, delimiter, cut, rows, width, canSkip: true };
  const own = plainHeadings(table, titles, options);
  const commented = () =>
    commentedHeadings(
      above.filter((line) => !isOurNote(line)),
      delimiter,
      width,
    );
  const headings = checkedNames(options, width) ?? own ?? commented();
  const lastTitle = titles[titles.length - 1];
  // The lines after the last title are comments, blank, or the rest of a heading with a line break.
  const isHeading = (line: number) => own && line >= lastTitle && (line === lastTitle || !isComment(lines, line));
  const comments = above
    .filter((_, i) => !isHeading(first + i))
    .map((line) => (COMMENT.test(line) ? line.replace(COMMENT, "") : withoutPadding(line, delimiter)).trim())
    .filter((line) => line !== "");
  refuseOverflow(table, titles.length > 0 ? lastTitle : rows[0]);
  return { ...table, headings, comments };
}

export function checkedNames({ names }: TextOptions, width: number): readonly string[] | undefined {
  if (!names || names.length === width) return names;
  const rule = `has ${names.length} entries, but the rows have ${width} cells`;
  throw new ArgumentError("names", names, rule, "give one name for each");
}

type Rows = Omit<TextTable, "headings" | "comments">;

/** A spreadsheet shows #### for a number that is too wide, and a row that starts so looks like a comment. */
function refuseOverflow({ lines, rows, width, cut }: Rows, after: number): void {
  const last = rows[rows.length - 1];
  const next = (line: number) => lines.nextWith(line + 1, HAS.mark);
  for (let line = next(after); line < Math.min(lines.length, last + 2); line = next(line)) {
    if (!isComment(lines, line)) continue;
    const cells = cut(line);
    if (cells.length !== width || !/^#{3,}$/.test(cells[0]) || /\p{L}/u.test(lines.at(line))) continue;
    if (width > 1 && isBlank(cells.slice(1))) continue;
    const fact = say`has ${describe(lines.at(line))} on ${onLine(line + 1)}, which could be a row or a comment`;
    throw refused(fact, "widen that column in the spreadsheet and save it again", "remove that line");
  }
}

/** A spreadsheet pads a title with empty cells to the table's width. */
function withoutPadding(line: string, delimiter: string): string {
  let end = line.length;
  while (line[end - 1] === delimiter) end--;
  return line.slice(0, end);
}

/** The headings in the last line of text above the data, unless that line is a title. */
function plainHeadings(table: Rows, titles: readonly number[], options: ReadOptions): string[] | undefined {
  if (titles.length === 0) return undefined;
  const { lines, delimiter, rows, width, cut } = table;
  const isReplaced = options.names !== undefined;
  const candidates = titles.slice(-2).map((line) => splitHeadings(lines.at(line), delimiter, width));
  const headings = [...joinUnits(candidates)];
  while (headings.length > width && headings.at(-1) === "") headings.pop();
  const isFull = headings.length >= width && !(width > 1 && isBlank(headings.slice(1)));
  const sample = isFull ? [] : spread(rows, Math.max(20, Math.floor(20_000 / width))).map(cut);
  const line = titles[titles.length - 1] + 1;
  if (width > 1 && isBlank(headings.slice(1)) && sample.some((cells) => !isBlank(cells.slice(1)))) {
    const couldBeDecimal = (cells: string[]) => /^([+-]?\d+(,\d+)?)?$/.test(cells.join(","));
    if (isReplaced || options.decimal || options.delimiter) return undefined;
    if (delimiter !== "," || headings.length > 1 || !sample.every(couldBeDecimal)) return undefined;
    throw refused(
      say`has one name on ${onLine(line)} above rows such as ${describe(lines.at(rows[0]))}`,
      say`pass ${option("decimal", ",")} if each is one number`,
      say`${option("skipRows", line)} if they are two`,
    );
  }
  // A delimiter at the end of each row adds an empty cell, which needs no name.
  while (headings.length < width && sample.every((cells) => !cells[headings.length])) headings.push("");
  if (headings.length === width && titles.at(-2) === line - 2 && !isReplaced)
    refuseWordRow(candidates, line, lines.slice(line - 2, line));
  if (headings.length === width || isReplaced) return headings;
  // Taken for a title, headings would leave their columns to be smoothed into one another as a grid.
  const couldBeGrid = width > 2 && (options.layout ?? options.column ?? options.x) === undefined;
  const areRowNames = headings.length === width - 1 && lines.at(rows[0]).trimStart().startsWith('"');
  if (delimiter === SPACES && !(couldBeGrid && (looksLikeHeadings(headings) || areRowNames))) {
    warn(
      "title-line",
      say`${onLine(line)} has ${headings.length} words above ${width} columns, so it is taken for a title`,
      say`pass ${option("names")} to name them`,
    );
    return undefined;
  }
  const names = Array.from({ length: width }, (_, index) => headings[index] || `column ${index}`);
  throw refused(
    say`has ${headings.length} names on ${onLine(line)} but ${width} cells in its rows, so names and cells cannot be matched`,
    say`pass a name for each cell, as in ${option("names", names)}`,
    say`pick a column by its number, as in ${settings({ skipRows: line, column: width - 1 })}`,
  );
}

/** Whether one of these cells names a coordinate, or has a unit in brackets. */
const looksLikeHeadings = (cells: string[]) =>
  cells.map(parseHeading).some(({ name, unit }) => {
    const isPlace = roleOf({ name, unit: "", kind: "number" }) || /^(month|day|hour|index|distance)$/i.test(name);
    return unit !== "" || isPlace || namesCoordinate(name);
  });

/** Under what could be headings, a line of words may be a first row whose values are marked as missing, or describe the columns. */
function refuseWordRow([above, last]: string[][], line: number, [title, text]: string[]): void {
  if (above.length !== last.length || above.includes("") || areUnits(last)) return;
  const words = [...new Set(last)];
  const isGapWord = (cell: string) => /^([<>].*|n\.?d\.?|b\.?d\.?l\.?|missing)$/i.test(cell);
  const areGaps = last.every(isGapWord);
  if (!areGaps && above.length === 1 && /\s/.test(parseHeading(above[0]).name)) return;
  const asHeadings = say`if it is the headings, pass ${option("skipRows", line - 1)}`;
  const fact = say`has ${describe(text)} on ${onLine(line)}, which could be the headings or`;
  if (areGaps || words.length === 1) {
    const asRow = say`if it is a row, pass ${option("missing", words.length > 1 ? words : words[0])}`;
    throw refused(say`${fact} a row`, asRow, asHeadings);
  }
  // A setting such as "Site:,Hilo" or "Latitude,19.5", or a sentence that happens to have a comma.
  const isTitle =
    /[:=]$/.test(above[0]) || /^[+-]?\d/.test(above[1] ?? "") || (title.includes(", ") && !text.includes(", "));
  if (looksLikeHeadings(last) ? isTitle || !looksLikeHeadings(above) : isTitle && !looksLikeHeadings(above)) return;
  const asRow = last.filter(isGapWord).map((word) => say`if it is a row, pass ${option("missing", word)}`);
  const asNote = say`if it is a note, pass ${option("names", above)}`;
  throw refused(say`${fact} a note on them`, ...asRow.slice(0, 1), asNote, asHeadings);
}
