import { describe, joined, option, say } from "@nanvolve/core/internal";
import { looksLikeDate } from "../../tables/dates.js";
import { refused } from "../../validation/errors.js";

export type DecimalMark = "." | ",";

const GAP = /^(|[+-]?nan|na|n\/a|#n\/a|<na>|nat|null|none|-{1,3}|[–—?.])$/i;
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const INFINITE = /^[+-]?(inf|infinity|∞)$/i;

/** Dates and words are common, and the rarer spellings of numbers are slow to try. */
const NEVER_NUMBER = /:|\/|\d-\d+-|^[a-hj-z]/i;

/** Thousands set off by the other mark, a space or an apostrophe. */
const GROUPED = {
  ".": /^[+-]?[1-9]\d{0,2}([,'’\s])\d{3}(\1\d{3})*(\.\d*)?$/,
  ",": /^[+-]?[1-9]\d{0,2}([.'’\s])\d{3}(\1\d{3})*(,\d*)?$/,
};

/** The error values of spreadsheets, in any language: #DIV/0!, #NAME?, #WERT!, #N/D, Err:502. */
export const SHEET_ERROR = /#(?:[¡¿]?\p{Lu}[\p{Lu}/0._]{1,14}[!?]|N\/[AD]|NV\b|Н\/Д|GETTING_DATA)|Err:\d{3}/u;
const ONLY_SHEET_ERROR = new RegExp(`^(?:${SHEET_ERROR.source})$`, "u");

export const isSheetError = (cell: string) => ONLY_SHEET_ERROR.test(cell);

export const isGap = (cell: string) => GAP.test(cell) || isSheetError(cell);

/** East Asian keyboards give digits and signs of full width. */
export const narrowed = (text: string) => text.replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC"));

/** The number that a trimmed cell spells, if any. */
export function parseNumber(cell: string, decimal: DecimalMark): number | undefined {
  if (decimal === "." && PLAIN.test(cell)) return Number(cell);
  if (decimal === "," && !cell.includes(".") && PLAIN.test(cell.replace(",", ".")))
    return Number(cell.replace(",", "."));
  if (NEVER_NUMBER.test(cell)) return undefined;
  let text = narrowed(cell).replaceAll("−", "-");
  if (INFINITE.test(text)) return text.startsWith("-") ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  const grouping = GROUPED[decimal].exec(text)?.[1];
  if (grouping) text = text.replaceAll(grouping, "");
  if (decimal === "," && text.includes(".")) return undefined;
  // Fortran writes exponents with D, and drops the letter to fit three digits: 1.5D+03, 1.5-103.
  text = text
    .replace(decimal, ".")
    .replace(/d/i, "e")
    .replace(/(\.\d+)([+-]\d{3})$/, "$1e$2");
  return PLAIN.test(text) ? Number(text) : undefined;
}

export const isNumber = (cell: string) =>
  PLAIN.test(cell) || (!NEVER_NUMBER.test(cell) && (parseNumber(cell, ".") ?? parseNumber(cell, ",")) !== undefined);

/** Whether a cell holds a number or a date, in any spelling. */
export const isValue = (cell: string) => isNumber(cell) || looksLikeDate(cell);

/** The decimal mark that most cells call for. Where none does, 1,234 could be either of two numbers. */
export function detectDecimal(cells: readonly string[], delimiter: string): DecimalMark {
  let [points, commas] = [0, 0];
  const open: string[] = [];
  for (const cell of cells) {
    const [withPoint, withComma] = [parseNumber(cell, "."), parseNumber(cell, ",")];
    if (withPoint === withComma) continue;
    if (withComma === undefined) points++;
    else if (withPoint === undefined) commas++;
    else open.push(cell);
  }
  if (points + commas > 0) return commas > points ? "," : ".";
  // Semicolons come from places that write decimal commas.
  const usual = delimiter === ";" ? "," : ".";
  const unusual = open.find((cell) => !cell.includes(usual));
  if (unusual === undefined) return usual;
  const readings = ([".", ","] as const).map(
    (mark) => say`${option("decimal", mark)} for ${String(parseNumber(unusual, mark))}`,
  );
  throw refused(
    `has numbers such as ${describe(unusual)} that can be read two ways`,
    say`pass ${joined(readings, " or ")}`,
  );
}
