// A coordinate variable as an axis, and its times as dates.

import { type AxisRole, clockOf, DAY_MS, roleOf, unitOf } from "@nanvolve/core/internal";
import type { Axis } from "../contents/labels.js";
import { textAxis } from "../contents/labels.js";
import type { Annotated, SmallVariable } from "../contents/variables.js";
import { baseName, textOf } from "./dataset.js";
import { unpacked } from "./packing.js";

export interface Clock {
  origin: number;
  size: number;
}

const MIXED = ["", "standard", "gregorian"];
const GREGORIAN_START = Date.UTC(1582, 9, 15);
/** The Julian calendar's 1970-01-01 came 13 days after the Gregorian's. */
const JULIAN_LAG = 13 * DAY_MS;

const calendarOf = (annotated: Annotated) => textOf(annotated, "calendar").toLowerCase();
const isRealCalendar = (calendar: string) => MIXED.includes(calendar) || calendar === "proleptic_gregorian";

/** How a variable's numbers give dates, if they do. Months and years have no fixed length, so they stay numbers. */
export function dateClockOf(annotated: Annotated): Clock | undefined {
  const [unit, calendar] = [textOf(annotated, "units"), calendarOf(annotated)];
  if (!/\ssince\s/i.test(unit) || !isRealCalendar(calendar) || unitOf(unit)?.months) return undefined;
  const clock = clockOf(unit);
  // The standard calendar is the Julian until 1582, as in "hours since 1-1-1".
  const julian = MIXED.includes(calendar) && clock && clock.origin < GREGORIAN_START && clockOf(unit, "julian");
  return julian ? { origin: julian.origin + JULIAN_LAG, size: julian.size } : clock;
}

/** A coordinate variable's values as its axis holds them. Dates are rounded to the microsecond. */
export function coordinatesOf(companion: SmallVariable): Float64Array {
  const [values, clock] = [unpacked(companion), dateClockOf(companion)];
  if (!clock) return values;
  const { origin, size } = clock;
  for (let i = 0, { length } = values; i < length; i++) {
    const whole = Math.floor(values[i] * size);
    values[i] = origin + whole + Math.round(1000 * (values[i] * size - whole)) / 1000;
  }
  return values;
}

const ROLES: [AxisRole, standardName: RegExp][] = [
  ["latitude", /^(grid_)?latitude$/],
  ["longitude", /^(grid_)?longitude$/],
  ["time", /^time$/],
  ["vertical", /^(depth|height|altitude|air_pressure|model_level_number)$/],
  ["spectral", /^(radiation|sensor_band_central_radiation)_(wavelength|frequency|wavenumber)$/],
];

/** What a coordinate stands for, by its attributes or else by its name and unit. */
export function roleOfVariable(variable: Annotated & { name: string }): AxisRole | undefined {
  const [unit, axis] = [textOf(variable, "units"), textOf(variable, "axis").toUpperCase()];
  const named = ROLES.find(([, pattern]) => pattern.test(textOf(variable, "standard_name")))?.[0];
  if (named) return named;
  if (axis === "Z" || "positive" in variable.attributes) return "vertical";
  if (axis === "T") return "time";
  return roleOf({ name: baseName(variable.name).replace(/^(nav_|x)(?=lat|lon)/i, ""), unit, kind: "number" });
}

export function axisOf(name: string, companion: SmallVariable): Axis {
  const words = companion.values;
  if (Array.isArray(words)) return textAxis(name, words);
  const values = coordinatesOf(companion);
  if (dateClockOf(companion)) return { name, unit: "", kind: "date", role: "time", values: () => values };
  const [given, calendar] = [textOf(companion, "units"), calendarOf(companion)];
  const found = roleOfVariable(companion);
  const isAngle = found === "latitude" || found === "longitude";
  // Some models call their x and y in metres "lon" and "lat".
  const role = isAngle && unitOf(given)?.dimension === "length" ? undefined : found;
  const unit = given || (role === "latitude" ? "degrees_north" : role === "longitude" ? "degrees_east" : "");
  const isModelTime = /\ssince\s/i.test(unit) && !isRealCalendar(calendar) && calendar !== "none";
  return { name, unit, kind: "number", role, calendar: isModelTime ? calendar : undefined, values: () => values };
}
