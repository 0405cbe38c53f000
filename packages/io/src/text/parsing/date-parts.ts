// Dates that a table spreads over columns for the year, the month and so on.

import { midnightOf, option, say, timeOfDate } from "@nanvolve/core/internal";
import type { Column } from "../../tables/columns.js";
import { type FileError, refused } from "../../validation/errors.js";
import type { CellReader } from "./reader.js";

export const HOUR_MS = 3_600_000;

/** The parts of a date, with the least and the greatest value of each. */
const PARTS = {
  year: { name: /^(year|yr|yy|yyyy|jahr|año|ano|année|annee)$/i, range: [1, 9999] },
  month: { name: /^(month|mon|mo|mn|mm|mth|monat|mes|mois)$/i, range: [1, 12] },
  day: { name: /^(day|dy|dd|da|tag|día|dia|jour)$/i, range: [1, 31] },
  dayOfYear: { name: /^(doy|yday|jday|day[ _]?of[ _]?year|day)$/i, range: [1, 366] },
  hour: { name: /^(hour|hr|hh|stunde|hora|heure)$/i, range: [0, 24] },
  minute: { name: /^(minute|min|mi|mn|mm)$/i, range: [0, 59] },
  second: { name: /^(second|sec|ss)$/i, range: [0, 60] },
};

type Part = keyof typeof PARTS;
type Found = Partial<Record<Part, number>>;

const MONTH_NAMES = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const monthNumber = (cell: string) => MONTH_NAMES.indexOf(cell.slice(0, 3).toLowerCase()) + 1 || Number.NaN;

export function joinDateParts(reader: CellReader, columns: Column[]): Column[] {
  const found =
    reader.options.layout === "grid" ? {} : reader.table.headings ? byName(reader, columns) : byValue(reader);
  if (found.year === undefined || (found.month ?? found.dayOfYear) === undefined) return columns;
  // Years that never repeat are coordinates enough, and the month beside them may be a measurement.
  const years = reader.sampleOf(found.year).filter((cell) => cell !== "");
  if (new Set(years).size === years.length && years.length > 2) return columns;
  const load = () => ({ data: timesOf(reader, columns, found), shape: [reader.table.rows.length] });
  const name = columns.some((column) => /^date$/i.test(column.name)) ? "calendar date" : "date";
  const joined: Column = { name, unit: "", kind: "date", load };
  const restated = [...columns.keys()].filter((index) => isDecimalYear(reader, index, found.year as number));
  return [...asParts(columns, [...Object.values(found), ...restated]), joined];
}

/** Whether a column gives the dates again, as 1958.208 does beside 1958. */
function isDecimalYear(reader: CellReader, index: number, year: number): boolean {
  const years = reader.sampleOf(year);
  return reader.sampleOf(index).every((cell, row) => {
    const fraction = Number(cell.replace(",", ".")) - Number(years[row]);
    return fraction >= 0 && fraction <= 1;
  });
}

export const asParts = (columns: Column[], parts: (number | undefined)[]) =>
  columns.map((column, index) => (parts.includes(index) ? { ...column, isDatePart: true } : column));

/** Whether nearly all of a column's sample passes. The few that do not are reported when it is read. */
export function mostly(reader: CellReader, index: number, test: (cell: string) => boolean): boolean {
  const cells = reader.sampleOf(index).filter((cell) => !reader.isGap(cell, index));
  return cells.length > 0 && cells.filter(test).length >= 0.9 * cells.length;
}

export function fits(part: Part, value: number): boolean {
  const [least, greatest] = PARTS[part].range;
  return value >= least && value <= greatest && (part === "second" || Number.isInteger(value));
}

const holds = (reader: CellReader, index: number, part: Part) =>
  mostly(reader, index, (cell) => fits(part, part === "month" ? monthNumber(cell) || Number(cell) : Number(cell)));

/** The first column, of those not `taken`, that is named for a part and holds it; or -1. */
export const columnOfPart = (reader: CellReader, columns: Column[], part: Part, taken: number[] = []) =>
  columns.findIndex(({ name }, i) => PARTS[part].name.test(name) && !taken.includes(i) && holds(reader, i, part));

/** Each part counts only if the larger ones are there, so that a column "min" beside months stays a minimum. */
function byName(reader: CellReader, columns: Column[]): Found {
  const found: Found = {};
  const find = (part: Part) => {
    const index = columnOfPart(reader, columns, part, Object.values(found));
    if (index >= 0) found[part] = index;
    return index >= 0;
  };
  if (!find("year") || !mostly(reader, found.year as number, (cell) => Number(cell) >= 1000)) return {};
  if ((find("month") ? find("day") : find("dayOfYear")) && find("hour") && find("minute")) find("second");
  return found;
}

/** Without names, the first columns are a date if each part wraps where the one before it steps, and the whole rises. */
function byValue(reader: CellReader): Found {
  const parts = (["year", "month", "day", "hour", "minute"] as const).slice(0, reader.table.width - 1);
  const isYear = (cell: string) => /^(1[6-9]|2[01])\d\d$/.test(cell);
  if (parts.length < 2 || !mostly(reader, 0, isYear)) return {};
  const years = reader.sampleOf(0);
  const filled = [...years.keys()].filter((row) => years[row] !== "");
  let keys = filled.map((row) => Number(years[row]));
  for (let index = 1; index < parts.length && holds(reader, index, parts[index]); index++) {
    const cells = reader.sampleOf(index);
    keys = keys.map((key, i) => 100 * key + (monthNumber(cells[filled[i]]) || Number(cells[filled[i]])));
    if (!keys.every((key, i) => i === 0 || key >= keys[i - 1])) return {};
    if (index + 1 < parts.length && repeats(reader, 0, index)) continue;
    return new Set(keys).size < keys.length
      ? {}
      : Object.fromEntries(parts.slice(0, index + 1).map((part, i) => [part, i]));
  }
  return {};
}

/** Whether any of the first rows has the same cells as the row before it, in these columns. */
export function repeats({ table }: CellReader, first: number, last: number): boolean {
  const keys = Array.from(table.rows.subarray(0, 100), (line) =>
    table
      .cut(line)
      .slice(first, last + 1)
      .join(),
  );
  return keys.some((key, row) => /\d/.test(key) && key === keys[row - 1]);
}

function timesOf(reader: CellReader, columns: Column[], found: Found): Float64Array {
  const { rows, cut } = reader.table;
  const loaded = Object.entries(found).map(([part, index]) => {
    const isNamed = columns[index].kind === "other";
    const data = isNamed
      ? Float64Array.from(rows, (line) => monthNumber(cut(line)[index] ?? ""))
      : columns[index].load().data;
    return { part: part as Part, index, data };
  });
  const at = { year: 0, month: 1, day: 1, dayOfYear: 1, hour: 0, minute: 0, second: 0 };
  return new Float64Array(rows.length).map((_, row) => {
    for (const { part, index, data } of loaded) {
      at[part] = data[row];
      const isPastMonth = part === "day" && Number.isNaN(midnightOf(at.year, at.month, at.day));
      if (fits(part, data[row]) && !isPastMonth) continue;
      const cell = cut(rows[row])[index] ?? "";
      if (reader.isGap(cell, index)) return Number.NaN;
      throw notATime(reader, cell, rows[row], index, `which is not a valid ${part === "dayOfYear" ? "day" : part}`);
    }
    const time = at.hour * HOUR_MS + at.minute * 60_000 + at.second * 1000;
    return timeOfDate([at.year, at.month, at.day + at.dayOfYear - 1, time]);
  });
}

export function notATime(reader: CellReader, cell: string, line: number, index: number, fault: string): FileError {
  return refused(
    say`${reader.fault(cell, line, index)}, ${fault}`,
    "correct it",
    say`pass ${option("x", null)} to count rows`,
  );
}
