import { isValue } from "./cells.js";
import { COMMENT, SPACES, split } from "./records.js";

/** A line drawn under the headings. */
export const RULE = /^(?=.*[-=_]{4})[-=_+|\s]*$/;

const BRACKETED = /^[([](.*)[)\]]$/;
const UNIT =
  /^([nuµμmckMG]?(m|s|g|Hz|Jy|V|A|W|Pa|eV|K)|hPa|pp[mbt]|%|°[CF]?|deg\w*|days?|d|h|min|yr|mag|counts?|Å|Angstroms?|UTC|.{1,20}\/.{1,20}|y+-m+-d+|-?)$/;

/** A heading's name and unit: "flux (Jy)" or "flux [Jy]". "log(flux)" is all name. */
export function parseHeading(heading: string): { name: string; unit: string } {
  // A spreadsheet shows no leading apostrophe, which is there to stop a formula.
  const text = heading
    .replace(/^'(?=[=+\-@])/, "")
    .replace(/（([^（）]+)）$/, " ($1)")
    .replace(/\s+/g, " ");
  const match = /^(.*?\S)(?: \(([^()]+)\)| ?\[([^[\]]+)\])$/.exec(text.length > 200 ? "" : text);
  return match ? { name: match[1], unit: (match[2] ?? match[3]).trim() } : { name: text, unit: "" };
}

export function headingOf({ name, unit }: { name: string; unit: string }): string {
  const heading = !unit ? name : /[()]/.test(unit) ? `${name} [${unit}]` : `${name} (${unit})`;
  return heading.replace(/[\s\p{Cc}]+/gu, " ").trim();
}

/** Text as one cell, which no reader takes for a comment or cuts at a delimiter, and no spreadsheet runs as a formula. */
export function quoted(text: string): string {
  const inert = text.replace(/^[=+\-@]/, "'$&");
  return /^[#%!/'\s]|[;,|"\t\r\n]|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** What parts the names in a pivot table's corner. */
export const CORNER_MARK = "\\";

export const areUnits = (cells: readonly string[]) => cells.every((cell) => BRACKETED.test(cell) || UNIT.test(cell));

/** The last of `rows` is the headings, unless it gives units for the row before it. */
export function joinUnits(rows: readonly string[][]): string[] {
  const [last, before] = [rows[rows.length - 1], rows.at(-2)];
  if (!areUnits(last) || before?.length !== last.length || before.includes("")) return last;
  const units = last.map((cell) => cell.replace(BRACKETED, "$1").replace(/^-$/, ""));
  return before.map((name, column) =>
    units[column] && parseHeading(name).unit !== units[column] ? `${name} [${units[column]}]` : name,
  );
}

/** The cells of a line of headings. Over space-separated columns, names may hold single spaces. */
export function splitHeadings(line: string, delimiter: string, width: number): string[] {
  const cells = split(line, delimiter);
  if (cells.length === width || delimiter !== SPACES) return cells;
  const wide = line.trim().split(/\s{2,}|\t|,\s*/);
  return wide.length === width ? wide : cells;
}

/** The headings in the last comment above the data, if it has one word for each column. */
export function commentedHeadings(lines: readonly string[], delimiter: string, width: number): string[] | undefined {
  const comments = lines.filter((line) => COMMENT.test(line)).map((line) => line.replace(COMMENT, "").trim());
  const rows = comments
    .filter((text) => text !== "" && !RULE.test(text))
    .slice(-2)
    .map((text) => splitHeadings(text, text.includes(delimiter) ? delimiter : SPACES, width));
  const last = rows.at(-1);
  return last?.length === width && !last.some(isValue) ? joinUnits(rows) : undefined;
}
