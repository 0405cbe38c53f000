import { onLine, say } from "@nanvolve/core/internal";
import { libraries } from "../../libraries/registry.js";
import { looksLikeDate } from "../../tables/dates.js";
import { refused } from "../../validation/errors.js";
import { MAX_TEXT_COLUMNS } from "../../validation/limits.js";
import { isValue, SHEET_ERROR } from "./cells.js";
import { HAS, type Lines } from "./lines.js";

/** As a delimiter, any run of spaces and tabs. */
export const SPACES = " ";

export const COMMENT = /^\s*(#|%|!|```|\/\/)+/;

/** A spreadsheet starts a row with an error value, or with the #### of a cell that is too narrow for its number. */
const SHEET_ROW = new RegExp(
  `^\\s*(?:(?:${SHEET_ERROR.source})(?:[\\s,;|]|$)|#{3,}\\s*[,;|\\t][\\s,;|"]*[-+.\\d])`,
  "u",
);

export function isComment(lines: Lines, line: number): boolean {
  if (!lines.has(line, HAS.mark) || lines.has(line, HAS.leadingNumber)) return false;
  const text = lines.at(line);
  return COMMENT.test(text) && !SHEET_ROW.test(text);
}

export const isBlank = (cells: readonly string[]) => cells.every((cell) => cell === "");

/** The trimmed cells of a record. */
export function split(record: string, delimiter: string): string[] {
  if (delimiter === SPACES) return splitAtSpaces(record);
  const cells = cutAt(record, delimiter);
  return !record.includes('"') || stripQuotes(cells) ? cells : parseQuoted(record, delimiter).cells;
}

/** Several times quicker than String.split, and this runs for every row. */
function cutAt(record: string, delimiter: string): string[] {
  const cells: string[] = [];
  for (let start = 0; cells.length <= MAX_TEXT_COLUMNS; ) {
    const end = record.indexOf(delimiter, start);
    cells.push(record.slice(start, end < 0 ? record.length : end).trim());
    if (end < 0) break;
    start = end + 1;
  }
  return cells;
}

/** Takes the quotes off cells that they merely wrap. False if any hide a delimiter, a line break or another quote. */
function stripQuotes(cells: string[]): boolean {
  for (let i = 0; i < cells.length; i++) {
    const cell = cells[i];
    if (cell[0] !== '"') continue;
    if (cell.indexOf('"', 1) !== cell.length - 1) return false;
    cells[i] = cell.slice(1, -1).trim();
  }
  return true;
}

function splitAtSpaces(record: string): string[] {
  const words = record.match(/"[^"]*"|[^ \t]+/g) ?? [];
  if (!/[":#([]/.test(record)) return words;
  const cells: string[] = [];
  for (const word of words) {
    const joined = `${cells.at(-1)} ${word}`;
    if (word === "#" && cells.length > 0 && isValue(cells[0])) break;
    // A time belongs to the date before it, and a unit in brackets to the name before it.
    const isTime = /^(\d\d?:\d\d|[AP]M$)/.test(word) && looksLikeDate(joined);
    if (isTime || (/^[([]/.test(word) && /^[^([]+$/.test(cells.at(-1) ?? ""))) cells[cells.length - 1] = joined;
    else cells.push(word.replace(/^"(.*)"$/, "$1").trim());
  }
  return cells;
}

function parseQuoted(record: string, delimiter: string): { cells: string[]; isOpen: boolean } {
  const parse = (text: string) => libraries.papa().parse<string[]>(text, { delimiter, newline: "\r" });
  let { data, errors } = parse(record.replace(/^ +/, "").replace(/" +$/, '"'));
  // People type a space between the delimiter and an opening quote.
  if (data[0]?.some((cell) => /^ +"/.test(cell)))
    ({ data, errors } = parse(record.replaceAll(`${delimiter} "`, `${delimiter}"`)));
  const isOpen = errors.length > 0 && errors.every((error) => error.code === "MissingQuotes");
  return { cells: (data[0] ?? [""]).map((cell) => cell.trim()), isOpen };
}

function leavesQuoteOpen(record: string, delimiter: string): boolean {
  if (delimiter === SPACES || !record.includes('"') || stripQuotes(cutAt(record, delimiter))) return false;
  return parseQuoted(record, delimiter).isOpen;
}

/** A cell with more lines than this is taken for a quote that was never closed. */
const MAX_LINES_IN_CELL = 100;

/** The numbers, from 0, of the lines that start a record. A quoted cell that spans lines is joined onto its first. */
export function findRecords(lines: Lines, first: number, delimiter: string): Uint32Array {
  const records = new Uint32Array(Math.max(0, lines.length - first));
  let count = 0;
  for (let line = first; line < lines.length; line++) {
    for (const end = lines.nextWith(line, HAS.mark | HAS.looseQuote); line < end; line++) records[count++] = line;
    if (line === lines.length) break;
    const start = line;
    if (isComment(lines, start)) continue;
    while (lines.has(start, HAS.looseQuote) && leavesQuoteOpen(lines.at(start), delimiter)) {
      if (++line === lines.length || line - start > MAX_LINES_IN_CELL)
        throw refused(say`opens a quote on ${onLine(start + 1)} and never closes it`, "correct that line");
      lines.join(start, line);
    }
    records[count++] = start;
  }
  return records.subarray(0, count);
}
