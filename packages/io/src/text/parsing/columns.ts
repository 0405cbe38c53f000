import { DAY_MS, midnightOf, option, say } from "@nanvolve/core/internal";
import type { Column } from "../../tables/columns.js";
import { findColumn } from "../../tables/columns.js";
import { endOfInterval, hasZone, looksLikeDate, parseCompactDate } from "../../tables/dates.js";
import { refused } from "../../validation/errors.js";
import { isNumber } from "./cells.js";
import { withClock } from "./clock-columns.js";
import { RowCursor } from "./cursor.js";
import { readDates } from "./date-cells.js";
import { joinDateParts } from "./date-parts.js";
import { type CellReader, unlessRefused } from "./reader.js";

/** Times in a form that is not read, or clock times without a date. */
const TIME_LIKE = /\d:\d\d|\d{4}[-/.]\d|\d[-/.]\d{4}|^\d{4}[-\s]?[QW]\d/;

/** A heading such as "date (MM/DD/YYYY)" tells a form, and no unit. */
const DATE_FORM = /^[ymd]{2,4}[-/.][ymd]{2,3}\b/i;

const DATE_NAME = /dat[eu]|time|day|month|yyyy|fecha/i;

/** A table's columns, and after them the date that its year and month columns make, if it has those. */
export function columnsOf(reader: CellReader): Column[] {
  const own = Array.from({ length: reader.table.width }, (_, index) => columnAt(reader, index));
  if (reader.options.serialDates) return withSerialDates(reader, own);
  if (own.length === 2 && own[0].kind !== "other" && own[1].kind === "number") return loadingTogether(reader, own);
  const date = own.findIndex(({ kind }) => kind === "date");
  const joined = date >= 0 ? own : joinDateParts(reader, own);
  return date >= 0 || joined !== own ? withClock(reader, joined, date >= 0 ? date : own.length) : own;
}

/** A spreadsheet's days count from 1899-12-30, or from 1904. Its fractions of a day are good to a millisecond. */
function withSerialDates(reader: CellReader, columns: Column[]): Column[] {
  const { x, serialDates } = reader.options;
  const numeric = columns.filter(({ kind }) => kind === "number");
  const days =
    x === undefined || x === null
      ? (numeric.find(({ name }) => DATE_NAME.test(name)) ?? numeric[0])
      : findColumn(columns, "x", x);
  if (days?.kind !== "number")
    throw refused("has no column of numbers to take for dates", say`leave out ${option("serialDates")}`);
  const origin = serialDates === 1904 ? midnightOf(1904, 1, 1) : midnightOf(1899, 12, 30);
  const load = once(reader, () => {
    const { data, shape } = days.load();
    return { data: data.map((day) => origin + Math.round(day * DAY_MS)), shape };
  });
  const dated = columns.map(
    (column): Column => (column === days ? { ...column, unit: "", kind: "date", load } : column),
  );
  return withClock(reader, dated, columns.indexOf(days));
}

function columnAt(reader: CellReader, index: number): Column {
  const { name, unit, heading } = reader.labelsOf(index);
  const sample = reader.sampleOf(index);
  const cells = sample.filter((cell) => !reader.isGap(cell, index));
  const isEmpty = sample.every((cell) => cell === "");
  const share = (test: (cell: string) => boolean) => cells.filter(test).length / cells.length;
  // Plain digits are dates if the heading says so, or if all in the first column are valid as YYYYMM, YYYYMMDD or longer.
  // Ten digits are likelier to be seconds since 1970.
  const isCompact = DATE_NAME.test(heading)
    ? share((cell) => parseCompactDate(cell) !== undefined) > 0.9
    : index === 0 &&
      reader.table.width > 1 &&
      share((cell) => /^(\d{6}|\d{8}|\d{12}|\d{14})$/.test(cell) && parseCompactDate(cell) !== undefined) === 1 &&
      (cells[0].length > 6 || (!unit && new Set(cells.map((cell) => cell.slice(4))).size > 1));
  const numbers = cells.length === 0 ? 1 : share(isNumber);
  const isDate = isCompact || (numbers < 0.5 && share(looksLikeDate) > 0.5);
  // A few numbers are enough: the words among them are then reported, rather than the column passed over.
  const isText = numbers < 0.1 || (isEmpty && !heading) || reader.table.declared?.[index].isText;
  const load = once(reader, () => {
    const data = isDate ? readDates(reader, index, isCompact) : reader.columns([index])[0];
    return { data, shape: [data.length] };
  });
  const kind = isDate ? "date" : isText ? "other" : "number";
  const isTimes = kind === "other" && share((cell) => TIME_LIKE.test(cell)) > 0.5;
  const isZoned = isDate && cells.some(hasZone);
  const texts = once(reader, () => {
    const cursor = new RowCursor(reader.table);
    return Array.from(reader.table.rows, (line) => {
      cursor.moveTo(line);
      return cursor.text(index);
    });
  });
  return {
    name,
    unit: isDate && DATE_FORM.test(unit) ? "" : unit,
    kind,
    isTimes,
    load,
    texts,
    ...(isDate &&
      endOfInterval(cells[0]) !== undefined && { bounds: once(reader, () => boundsOf(load().data, texts())) }),
    isEmpty,
    isZoned,
    ...(heading && { heading }),
  };
}

/** The edges of ISO intervals, if every cell is one. Whole days such as 01-01/01-31 may count their last, as the next start shows. */
function boundsOf(starts: ArrayLike<number>, cells: string[]): Float64Array | undefined {
  const ends = cells.map((cell) => endOfInterval(cell) ?? Number.NaN);
  const isBefore = (days: number) => ends.some((end, row) => end + days * DAY_MS === starts[row + 1]);
  const last = !/[:P]/.test(cells[0]) && isBefore(1) && !isBefore(0) ? DAY_MS : 0;
  if (!ends.every((end, row) => end + last > starts[row])) return undefined;
  return Float64Array.from(ends.flatMap((end, row) => [starts[row], end + last]));
}

/** Two columns are nearly always x and the values, so one pass reads both. What that refuses is left for each alone. */
function loadingTogether(reader: CellReader, pair: Column[]): Column[] {
  const both = once(reader, () => unlessRefused(() => reader.columns([0, 1], pair[0].kind === "date" ? 0 : -1)));
  return pair.map((column, index) => {
    const load = () => {
      const data = both()?.[index];
      return data ? { data, shape: [data.length] } : column.load();
    };
    return { ...column, load };
  });
}

/** Parses once, unless the table's rows change. */
function once<Result>({ table }: CellReader, parse: () => Result): () => Result {
  let last: { rows: Uint32Array; result: Result } | undefined;
  return () => {
    if (last?.rows !== table.rows) last = { rows: table.rows, result: parse() };
    return last.result;
  };
}
