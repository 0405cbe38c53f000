// Axes that come back to their start: longitudes, bearings, and the days, months or hours of a climatology.
import { medianStep } from "../arrays/spacing/median-step.js";
import { distinctOf } from "../arrays/spacing/order.js";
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
export function turnOf(info: AxisInfo): number | undefined {
  if (isLongitude(info)) return 360;
  return info.kind === "number" && !roleOf(info)
    ? convert({ value: 360, unit: "deg" }, impliedUnitOf(info))
    : undefined;
}

/** Whether the last sample is a neighbour of the first. */
export function completesCycle(coords: Float64Array, info: AxisInfo): boolean {
  if (isLongitude(info)) return goesAllTheWayRound(coords);
  const turn = turnOf(info);
  const periods = turn ? [turn] : (calendarOf(info)?.[2] ?? []);
  if (periods.length === 0) return false;
  const distinct = distinctOf(coords);
  const step = medianStep(coords);
  // A radar's rays jitter. A calendar's counts do not, and eleven months are no year.
  const slack = (turn ? 0.75 : 0.01) * step;
  const extent = Math.abs(distinct[distinct.length - 1] - distinct[0]);
  return distinct.length > 2 && periods.some((period) => Math.abs(period - extent - step) < slack);
}
