import type { AxisInfo } from "@nanvolve/core";
import {
  clockOf,
  coordinateAt,
  dateOfTime,
  roleOf,
  startOfResult,
  timeOfDate,
  toFloat64,
} from "@nanvolve/core/internal";
import { plainText } from "./plain-text.js";

/** One axis of a subject. Without `coords`, sample i lies at `start + i`. With a `calendar`, it holds drawn dates. */
export interface Axis extends AxisInfo {
  length: number;
  coords?: Float64Array;
  start: number;
  /** What the data say of the axis, in whose terms users name places on it. */
  info?: AxisInfo;
  /** Where `select` and `rebin` left its samples, counted in those of the array that was read. */
  cut?: { first: number; step: number };
  /** Whether it runs north, on the globe or on a map. */
  isNorthing?: boolean;
}

export function axisOf(length: number, info?: AxisInfo, coords?: ArrayLike<number>): Axis {
  const kind = coords?.length === length ? (info?.kind ?? "number") : "index";
  const [name, unit] = [plainText(info?.name ?? ""), plainText(info?.unit ?? "")];
  const own = { ...info, name, unit, kind };
  return {
    ...(info?.labels?.length === length && { labels: info.labels.map(plainText) }),
    ...{
      name,
      unit,
      kind: kind === "text" ? ("index" as const) : kind,
      length,
      start: 0,
      role: roleOf(own),
      info: own,
    },
    coords: kind === "number" || kind === "date" ? toFloat64(coords as Float64Array, "coords").data : undefined,
  };
}

/**
 * An axis in a model's calendar, as dates. Vega knows one calendar, so each month is drawn over its Gregorian namesake,
 * and labels count the calendar's own days within it.
 */
export function withDates(axis: Axis): Axis {
  const calendar = axis.info?.calendar;
  const clock = calendar && axis.kind === "number" ? clockOf(axis.unit, calendar) : undefined;
  if (!clock || !axis.coords) return axis;
  const coords = axis.coords.map((count) => drawnTime(clock.origin + count * clock.size, calendar));
  return { ...axis, kind: "date", unit: "", calendar, coords };
}

/** Where a time of this calendar is drawn, in whole milliseconds, which a table keeps exact. */
export const drawnTime = (time: number, calendar = "") => Math.round(inSameMonth(time, calendar, ""));

/** The time of this calendar that is drawn at `position`. */
export const ownTime = (position: number, calendar = "") => inSameMonth(position, "", calendar);

function inSameMonth(time: number, from: string, to: string): number {
  if (from === to || !(Math.abs(time) < 8e15)) return time;
  const [year, month] = dateOfTime(time, from);
  const [[a, b], [c, d]] = [from, to].map((calendar) =>
    [0, 1].map((i) => timeOfDate([year, month + i, 1, 0], calendar)),
  );
  return c + ((time - a) * (d - c)) / (b - a);
}

/** The axis of a result that mode "full" made longer or mode "valid" shorter. */
export function resize(axis: Axis, length: number): Axis {
  const growth = length - axis.length;
  if (growth === 0) return axis;
  const start = startOfResult(growth);
  const coords = axis.coords && Float64Array.from({ length }, (_, i) => positionOf(axis, start + i));
  return { ...axis, length, start, coords };
}

/** Where sample `index` lies. Past either end, the axis goes on at the spacing of that end. */
export function positionOf({ coords, start }: Axis, index: number): number {
  return coords ? coordinateAt(coords, index) : start + index;
}
