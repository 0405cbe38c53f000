// What a sample of its lines tells of a file.
import { parseClock } from "../../tables/dates.js";
import { isGap, isValue } from "./cells.js";
import { HAS, type Lines } from "./lines.js";
import { isComment, SPACES, split } from "./records.js";

/** Up to `count` of the numbers from 0 to `length` - 1, spread evenly from the first to the last. */
function spreadOver(length: number, count: number): number[] {
  const step = length <= count ? 1 : (length - 1) / (count - 1);
  const numbers: number[] = [];
  for (let i = 0; i < Math.min(length, count); i++) numbers.push(Math.round(i * step));
  return numbers;
}

export const spread = (entries: ArrayLike<number>, count: number) =>
  spreadOver(entries.length, count).map((index) => entries[index]);

/** Lines from which to judge the table: all over the file, but not blank, comments or a footer. */
export function telling(lines: Lines, first: number): number[] {
  const [filled, numeric]: number[][] = [[], []];
  const { bits } = lines;
  const { ink, leadingNumber, digit } = HAS;
  for (const index of spreadOver(lines.length - first, 4000)) {
    const line = first + index;
    const isNumeric = (bits[line] & (leadingNumber | digit)) === (leadingNumber | digit);
    if (isNumeric) numeric.push(line);
    if (isNumeric || (bits[line] & ink && !isComment(lines, line))) filled.push(line);
  }
  // Titles and headings are no reason to look for a footer.
  if (numeric.length === 0 || filled[filled.length - numeric.length] === numeric[0]) return filled;
  const section = filled.findIndex(
    (line) => line > numeric[1] && !lines.has(line, HAS.leadingNumber) && SECTION.test(lines.at(line)),
  );
  if (section >= 0 && 2 * numeric.filter((line) => line < filled[section]).length > numeric.length)
    return filled.slice(0, section);
  const below = filled.filter((line) => line > numeric[numeric.length - 1]);
  const isSetOff = !lines.has(below[0] - 1, HAS.ink) && !/\d/.test(lines.at(below[0]));
  const hasFooter = numeric.length >= 2 && (below.length < numeric.length || (isSetOff && numeric.length > 2));
  return hasFooter ? filled.slice(0, filled.length - below.length) : filled;
}

/** A line with which an instrument ends its data, or starts a section of settings. */
export const SECTION = /^\s*(\[[^\]]*\p{L}[^\]]*\]|[<>*=$]{2,}.*\p{L}.*|end( of)?([ _]\p{L}+){0,2}|eof)[\s,;|]*$/iu;

/** The commonest number of cells; the larger in a tie. */
export function usualWidth(rows: readonly string[][]): number {
  const counts = new Map<number, number>();
  for (const { length } of rows) counts.set(length, (counts.get(length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** The delimiter that cuts the most lines into equally many cells, the most of them numbers, dates or gaps. */
export function detectDelimiter(lines: Lines, first: number, commaIsDecimal: boolean): string {
  const filled = telling(lines, first).filter((line) => lines.has(line, HAS.digit) || /nan/i.test(lines.at(line)));
  // The second half is past any title.
  const sample = spread(filled.slice(filled.length >> 1), 50).map((line) => lines.at(line));
  const scoreOf = (delimiter: string) => {
    const isAbsent = !sample.some((line) => line.includes(delimiter) || (delimiter === SPACES && line.includes("\t")));
    if (isAbsent) return { delimiter, score: 0, isClean: true };
    const rows = sample
      .map((line) => split(line, delimiter))
      .filter((cells) => cells.some((cell) => isValue(cell) || isGap(cell)));
    const width = usualWidth(rows);
    const cells = rows.filter((row) => row.length === width).flatMap((row) => row.slice(0, 50));
    const readable = cells.filter((cell) => isValue(cell) || isGap(cell) || parseClock(cell) !== undefined).length;
    const score = width < 2 ? 0 : readable / (Math.min(width, 50) * sample.length);
    return { delimiter, score, isClean: readable === cells.length };
  };
  const allowsComma = !commaIsDecimal || sample.some((line) => line.includes('"'));
  // Ties go to the earlier, so "1,5;2,5" is cut at the semicolon.
  const best = ["\t", ";", "|", ...(allowsComma ? [","] : [])]
    .map(scoreOf)
    .reduce((a, b) => (b.score > a.score ? b : a));
  // Spaces also occur inside cells, so they beat a delimiter that works only if they leave no text at all.
  if (best.score >= 1) return best.delimiter;
  const spaces = scoreOf(SPACES);
  if (spaces.score > best.score && (best.score === 0 || spaces.isClean)) return SPACES;
  // With one column, any delimiter that the numbers lack will do.
  return best.score > 0 ? best.delimiter : allowsComma ? "," : ";";
}
