// Axes that come back to their start: longitudes, bearings, and the days, months or hours of a climatology.
import { medianStep } from "../arrays/spacing/median-step.js";
import { directionOf, distinctOf } from "../arrays/spacing/order.js";
import { goesAllTheWayRound, isLongitude, roleOf } from "./axes.js";
import type { AxisInfo } from "./types.js";
import { convert } from "./units.js";

/** The axes that xarray's `groupby` makes, which have no unit: what they count, and how many make a cycle. */
const CALENDAR: [name: RegExp, unit: string, periods: number[]][] = [
  [/^(day_?of_?year|doy)$/i, "d", [360, 365, 366]],
  [/^(day_?of_?week|weekday)$/i, "d", [7]],
  [/^week(_?of_?year)?$/i, "wk", [52, 53]],
  [/^month$/i, "months", [12]],
  [/^hour$/i, "h", [24]],
];

const BEARING = /^(az|.*azimuth.*|bearing|dir|.*direction)$/i;

const calendarOf = ({ kind, name, unit }: AxisInfo) =>
  CALENDAR.find(
    ([pattern, own]) =>
      kind === "number" && pattern.test(name) && (unit === "" || convert({ value: 1, unit }, own) === 1),
  );

/** An axis's unit, or else the one that its name implies. */
export function impliedUnitOf(info: AxisInfo): string {
  if (info.unit !== "" || info.kind !== "number") return info.unit;
  const role = roleOf(info);
  return role === "latitude" || role === "longitude" || BEARING.test(info.name) ? "deg" : (calendarOf(info)?.[1] ?? "");
}

/** A whole turn in the numbers of an axis of longitudes, bearings or other angles about a point. */
function turnOf(info: AxisInfo): number | undefined {
  if (isLongitude(info)) return 360;
  return info.kind === "number" && !roleOf(info)
    ? convert({ value: 360, unit: "deg" }, impliedUnitOf(info))
    : undefined;
}

/** Angles without their jumps of a whole turn, so that 350, 0, 10 becomes 350, 360, 370. */
export function unwrapped(angles: Float64Array, turn = 360): Float64Array {
  let previous = angles.find(Number.isFinite) ?? 0;
  return angles.map((x) => {
    if (!Number.isFinite(x)) return x;
    previous = x + turn * Math.round((previous - x) / turn);
    return previous;
  });
}

/** An axis's coordinates, with longitudes unwrapped, and other angles too if they are one sweep through north. */
export function continuous(coords: Float64Array, info: AxisInfo): Float64Array {
  if (isLongitude(info)) return unwrapped(coords);
  const turn = turnOf(info);
  if (!turn || directionOf(coords) !== 0) return coords;
  const sweep = unwrapped(coords, turn);
  return directionOf(sweep) !== 0 && Math.abs(sweep[sweep.length - 1] - sweep[0]) <= turn ? sweep : coords;
}

/**
 * Where the last sample is a neighbour of the first, the distance between them in steps, which is 0 if it repeats the first.
 * Undefined for any other axis.
 */
export function seamOf(given: Float64Array, info: AxisInfo): number | undefined {
  if (isLongitude(info)) return goesAllTheWayRound(given) ? 1 : undefined;
  const turn = turnOf(info);
  const periods = turn ? [turn] : (calendarOf(info)?.[2] ?? []);
  if (periods.length === 0) return undefined;
  const distinct = distinctOf(continuous(given, info));
  if (distinct.length < 3) return undefined;
  const extent = Math.abs(distinct[distinct.length - 1] - distinct[0]);
  const seams = periods.map((period) => (period - extent) / medianStep(distinct));
  if (seams.some((seam) => Math.abs(seam - 1) < 0.01)) return 1;
  // A radar's rays jitter. A calendar's counts do not, and eleven months are no year.
  return turn && seams[0] > -0.01 && seams[0] < 1.75 ? Math.max(0, seams[0]) : undefined;
}

export const completesCycle = (coords: Float64Array, info: AxisInfo) => seamOf(coords, info) !== undefined;
