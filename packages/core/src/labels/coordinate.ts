// Turns what a user says of a place on an axis into that axis's own numbers.
import { ArgumentError, describe } from "../validation/errors.js";
import { isLogWavelength } from "./axes.js";
import { clockOf, formatDates, periodOf } from "./calendars.js";
import type { AxisInfo } from "./types.js";
import { convert, quantityOf } from "./units.js";

/** A number in the axis's unit, text with a unit, or a date. */
export type Coordinate = number | string | Date;

const isDate = (value: unknown): value is Date => Object.prototype.toString.call(value) === "[object Date]";

/** How an axis's numbers give times, if they do. */
function clockOn({ kind, unit, calendar }: AxisInfo): ReturnType<typeof clockOf> {
  return kind === "date" ? { origin: 0, size: 1 } : clockOf(unit, calendar);
}

/** The coordinate, twice; or for text such as "1990-03", the start of that period and the start of the next. */
export function intervalOf(given: unknown, info: AxisInfo, argument: string): [start: number, end: number] {
  const refuse = (rule: string) => new ArgumentError(argument, given, `has ${describe(given)}, but ${rule}`);
  if (typeof given === "number" && !Number.isNaN(given)) {
    if (info.kind === "date" && given > 0 && given < 10_000)
      throw refuse(`on an axis of dates a number is milliseconds since 1970; for a year, pass "${Math.floor(given)}"`);
    return [given, given];
  }
  const text = isDate(given) && !Number.isNaN(given.getTime()) ? given.toISOString() : given;
  if (typeof text !== "string")
    throw refuse("must have a number, text with a unit or a date, a list [from, to] of those, or { index }");
  if (info.labels) {
    const index = info.labels.indexOf(text);
    if (index >= 0) return [index, index];
    throw refuse(`that axis holds ${describe(info.labels)}; pass one of those`);
  }
  const clock = clockOn(info);
  // On an axis of numbers, a bare number in text is a year only if it has four digits.
  const period = /^\d{4}(-|$)/.test(text.trim()) ? periodOf(text, info.calendar) : undefined;
  if (clock && period) return [(period[0] - clock.origin) / clock.size, (period[1] - clock.origin) / clock.size];
  if (info.kind === "date") throw refuse('that axis holds dates; pass one such as "1990-03-01"');
  const quantity = quantityOf(text);
  const unit = isLogWavelength(info) ? "Angstrom" : info.unit;
  const value = quantity?.unit === "" ? quantity.value : quantity && convert(quantity, unit);
  if (value === undefined) {
    const has = info.kind === "number" && unit ? `is in ${unit}` : "has no unit";
    throw refuse(
      `that axis ${has}; pass a number${unit && info.kind === "number" ? ", or text with a unit that converts" : ""}`,
    );
  }
  const coordinate = isLogWavelength(info) && quantity?.unit ? Math.log10(value) : value;
  return [coordinate, coordinate];
}

/** A coordinate for people: "1990-03-01", or "2.5 km/s". */
export function formatCoordinate(value: number, info: AxisInfo): string {
  if (info.labels?.[value] !== undefined) return info.labels[value];
  const clock = info.kind === "date" || info.calendar ? clockOn(info) : undefined;
  if (!clock || !Number.isFinite(value)) return `${Number(value.toPrecision(10))} ${info.unit}`.trim();
  const [text] = formatDates([Math.round(clock.origin + value * clock.size)], info.calendar);
  return text.replace(/(T\d\d:\d\d):00$/, "$1");
}
