import { libraries } from "../libraries/registry.js";
import { looksLikeDate } from "../tables/dates.js";
import { FileError } from "../validation/errors.js";
import { MAX_TEXT_COLUMNS } from "../validation/limits.js";
import { isGap, isValue } from "./cells.js";

/** As a delimiter, any run of spaces and tabs. */
export const SPACES = " ";

/** Spreadsheets write errors such as #N/A and #DIV/0! in cells, and those start no comment. */
export const COMMENT = /^\s*(#(?!N\/A|[A-Z/0]+[!?])|%|!|```|\/\/)+/;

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
export function findRecords(lines: string[], first: number, delimiter: string): number[] {
  const records: number[] = [];
  for (let line = first; line < lines.length; line++) {
    const start = line;
    if (COMMENT.test(lines[start])) continue;
    while (leavesQuoteOpen(lines[start], delimiter)) {
      if (++line === lines.length || line - start > MAX_LINES_IN_CELL)
        throw new FileError(`opens a quote on line ${start + 1} and never closes it; correct that line`);
      lines[start] += `\n${lines[line]}`;
      lines[line] = "";
    }
    records.push(start);
  }
  return records;
}

/** Up to `count` entries, spread evenly from the first to the last. */
export function spread<Entry>(entries: readonly Entry[], count: number): Entry[] {
  if (entries.length <= count) return [...entries];
  return Array.from({ length: count }, (_, i) => entries[Math.round((i * (entries.length - 1)) / (count - 1))]);
}

/** The commonest number of cells; the larger in a tie. */
export function usualWidth(rows: readonly string[][]): number {
  const counts = new Map<number, number>();
  for (const { length } of rows) counts.set(length, (counts.get(length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** The delimiter that cuts the most lines into equally many cells, the most of them numbers, dates or gaps. */
export function detectDelimiter(lines: readonly string[], commaIsDecimal: boolean): string {
  const filled = lines.filter((line) => /\d|nan/i.test(line) && !COMMENT.test(line));
  // The second half is past any title.
  const sample = spread(filled.slice(filled.length >> 1), 50);
  const scoreOf = (delimiter: string) => {
    const rows = sample
      .map((line) => split(line, delimiter))
      .filter((cells) => cells.some((cell) => isValue(cell) || isGap(cell)));
    const width = usualWidth(rows);
    const cells = rows.filter((row) => row.length === width).flatMap((row) => row.slice(0, 50));
    const readable = cells.filter((cell) => isValue(cell) || isGap(cell)).length;
    const score = width < 2 ? 0 : readable / (Math.min(width, 50) * sample.length);
    return { delimiter, score, isClean: readable === cells.length };
  };
  const allowsComma = !commaIsDecimal || sample.some((line) => line.includes('"'));
  // Ties go to the earlier, so "1,5;2,5" is cut at the semicolon.
  const best = ["\t", ";", "|", ...(allowsComma ? [","] : [])]
    .map(scoreOf)
    .reduce((a, b) => (b.score > a.score ? b : a));
  // Spaces also occur inside cells, so they beat a delimiter that works only if they leave no text at all.
  const spaces = scoreOf(SPACES);
  if (spaces.score > best.score && (best.score === 0 || spaces.isClean)) return SPACES;
  // With one column, any delimiter that the numbers lack will do.
  return best.score > 0 ? best.delimiter : allowsComma ? "," : ";";
}
