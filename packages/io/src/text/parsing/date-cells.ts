// A column of dates, in whichever order of day, month and year fits all of it.

import { DAY_MS, dateOfTime, describe, formatDates, joined, onLine, option, say, warn } from "@nanvolve/core/internal";
import { type DateOrder, ordersOf, parseCompactDate, parseDate, shortYearOf } from "../../tables/dates.js";
import { type FileError, refused } from "../../validation/errors.js";
import type { CellReader } from "./reader.js";

/** One way to read a column. */
interface Reading {
  order: DateOrder;
  times: Float64Array;
  /** The first row that is no date in this order, or -1. */
  faultyRow: number;
  /** For years of two digits that no option or year 99 places: the usual century, or "open" where programs disagree. */
  guess?: number | "open";
}

export function readDates(reader: CellReader, index: number, isCompact: boolean): Float64Array {
  const possible = new Set(isCompact ? [] : reader.sampleOf(index).flatMap(ordersOf));
  // A heading such as "date (MM/DD/YYYY)" says the order.
  const stated = /\b([dmy])\1+[-/.]([dm])\2[-/.]([dy])\3+\b/i
    .exec(reader.labelsOf(index).heading)
    ?.slice(1)
    .join("")
    .toLowerCase();
  const dateOrder = reader.options.dateOrder ?? [...possible].find((order) => order === stated);
  const orders: DateOrder[] = dateOrder ? [dateOrder] : possible.size > 0 ? [...possible] : ["dmy"];
  const readings = orders.map((order) => readAs(reader, index, order, isCompact));
  const valid = readings.filter(({ faultyRow }) => faultyRow < 0);
  if (valid.length === 0) throw notADate(reader, index, Math.max(...readings.map(({ faultyRow }) => faultyRow)));
  const [{ times, guess }, ...rivals] = likeliest(valid);
  const cellAt = (row: number) => reader.table.cut(reader.table.rows[row])[index];
  if (rivals.length > 0) {
    const row = times.findIndex((time, i) => !Object.is(time, rivals[0].times[i]));
    const choices = likeliest(valid).map(({ order }) => order);
    const orders = choices.map((order) => option("dateOrder", order));
    throw refused(
      say`has dates such as ${describe(cellAt(row))} on ${onLine(reader.table.rows[row] + 1)} that can be read ${choices.length === 2 ? "two" : "three"} ways`,
      say`pass ${joined(orders, " or ")}`,
    );
  }
  if (guess !== undefined) {
    const row = times.findIndex((time) => !Number.isNaN(time));
    const years = [row, times.length - 1].map((own) => dateOfTime(times[own])[0]);
    // A title may name the years in full.
    const named = reader.table.comments.join("\n").match(/\b(18|19|20)\d\d\b/g) ?? [];
    const stated = named.map(Number).filter((year) => years.some((own) => (year - own) % 100 === 0));
    const isConfirmed = stated.length > 0 && stated.every((year) => years.includes(year));
    if (!isConfirmed && (guess === "open" || stated.length > 0))
      throw refused(
        say`has years of two digits, as in ${describe(cellAt(row))} on ${onLine(reader.table.rows[row] + 1)}, that could be of either century`,
        say`pass ${option("century", 1900)} or ${option("century", 2000)}`,
      );
    if (!isConfirmed)
      warn(
        "short-years",
        `the years have two digits, so ${describe(cellAt(row))} is ${formatDates(times.subarray(row, row + 1))[0]}, as in a spreadsheet`,
        say`pass ${option("century", guess)} to confirm that, or another to change it`,
      );
  }
  return times;
}

function readAs(reader: CellReader, index: number, order: DateOrder, isCompact: boolean): Reading {
  const { cursor } = reader;
  const { rows } = reader.table;
  const { firstYear, guess } = isCompact ? NO_SHORT_YEARS : centuryOf(reader, index, order);
  const times = new Float64Array(rows.length);
  for (let row = 0; row < rows.length; row++) {
    cursor.moveTo(rows[row]);
    times[row] = cursor.time(index);
    if (!Number.isNaN(times[row])) continue;
    const cell = cursor.text(index);
    if (reader.isGap(cell, index)) continue;
    const time = isCompact ? parseCompactDate(cell) : parseDate(cell, order, firstYear);
    if (time === undefined) return { order, times, faultyRow: row };
    times[row] = time;
  }
  return { order, times, faultyRow: -1, guess };
}

const NO_SHORT_YEARS: { firstYear?: number; guess?: Reading["guess"] } = {};

/** Where two-digit years start: after the longest run of years that is absent. One that passes 99 starts in the 1900s. */
function centuryOf(reader: CellReader, index: number, order: DateOrder): typeof NO_SHORT_YEARS {
  const inOrder = [...new Set(reader.sampleOf(index).flatMap((cell) => shortYearOf(cell, order) ?? []))];
  if (inOrder.length === 0) return NO_SHORT_YEARS;
  const stepTo = (year: number) => Math.min(...inOrder.map((other) => (year - other + 100) % 100 || 100));
  const first = inOrder.reduce((best, year) => (stepTo(year) > stepTo(best) ? year : best));
  const last = Math.max(...inOrder);
  const passes99 = inOrder.some((year) => year < first);
  const usual = passes99 || last >= 50 ? 1900 : 2000;
  const { century } = reader.options;
  // The years come from a sample, so the hundred years start half-way through the absent ones.
  const firstYear = (century ?? usual) + first - Math.floor((stepTo(first) - 1) / 2);
  // Spreadsheets end the 2000s at 29 or at 49, by their version.
  const guess = last >= 30 && last < 50 ? "open" : usual;
  return { firstYear, ...(century === undefined && !passes99 && { guess }) };
}

/** The readings that differ, and of those the regular ones, if there are any. */
function likeliest(valid: readonly Reading[]): Reading[] {
  const same = (a: Reading, b: Reading) => a.times.every((time, row) => Object.is(time, b.times[row]));
  const distinct = valid.filter((reading, i) => !valid.slice(0, i).some((earlier) => same(earlier, reading)));
  if (distinct.length === 1) return distinct;
  const regular = distinct.filter(({ times }) => isRegular(times) || isRegular(monthsOf(times)));
  const kept = regular.length > 0 ? regular : distinct;
  // 13/03/24, 14/03/24 are days of one year far sooner than the 24th of March in each year.
  const shortest = Math.min(...kept.map(spanOf));
  return kept.filter((reading) => reading.order !== "ymd" || spanOf(reading) <= 10 * shortest);
}

function spanOf({ times }: Reading): number {
  const known = times.filter((time) => !Number.isNaN(time)).sort();
  return known[known.length - 1] - known[0];
}

/** Whether values run one way in whole steps, with at most a quarter of them absent. */
function isRegular(values: Float64Array): boolean {
  const known = values.filter((value) => !Number.isNaN(value));
  const steps = known
    .subarray(1)
    .map((value, i) => value - known[i])
    .filter((step) => step !== 0);
  const unit = steps.reduce((least, step) => (Math.abs(step) < Math.abs(least) ? step : least), steps[0]);
  const isWhole = steps.every((step) => step / unit > 0 && step % unit === 0);
  return isWhole && steps.length + 1 >= 0.75 * ((known[known.length - 1] - known[0]) / unit + 1);
}

/** Each time's month, counted from the year 0, if all are on one day of the month or on its last. Otherwise none. */
function monthsOf(times: Float64Array): Float64Array {
  const known = times.filter((time) => !Number.isNaN(time));
  const dayOf = (time: number) => dateOfTime(time)[2];
  const isMonthly =
    known.every((time) => dayOf(time) === dayOf(known[0])) || known.every((time) => dayOf(time + DAY_MS) === 1);
  return isMonthly ? known.map((time) => 12 * dateOfTime(time)[0] + dateOfTime(time)[1]) : new Float64Array(0);
}

function notADate(reader: CellReader, index: number, row: number): FileError {
  const line = reader.table.rows[row];
  const fault = reader.fault(reader.table.cut(line)[index], line, index);
  const { dateOrder } = reader.options;
  const asked = dateOrder ? ` in the order "${dateOrder}"` : "";
  return refused(
    say`${fault}, which is not a date${asked}`,
    "correct it",
    say`pass ${option("x", null)} to count rows`,
  );
}
