// Whether two arrays of one shape have their samples in the same places.

import { sameShape } from "../arrays/shape.js";
import { medianStep } from "../arrays/spacing/median-step.js";
import { ArgumentError } from "../validation/errors.js";
import { call, say } from "../validation/messages.js";
import { isLongitude } from "./axes.js";
import { clockOf } from "./calendars.js";
import { formatCoordinate } from "./coordinate.js";
import { isLabelled, labelsOf } from "./input.js";
import type { AxisInfo, Crs, Labels, Sky } from "./types.js";
import { convert } from "./units.js";

/** Coordinates within this share of a step are the same: one of them may have been stored as float32, or as text. */
const SLACK = 0.01;

export const TO_ONE_GRID = [
  say`bring them to one grid with ${call("select")} or ${call("rebin")}`,
  "pass its samples without their labels, to pair them by index",
];

/** What each has, in words, at the first place where they differ. */
export type Difference = [own: string, other: string];

export function gridDifference(own: Labels, other: Labels): Difference | undefined {
  for (let axis = 0; axis < own.shape.length; axis++) {
    const difference = axisDifference(own, other, axis);
    if (difference) return difference;
  }
  const size = Math.max(...own.shape);
  return (
    (own.sky && other.sky && skyDifference(own.sky, other.sky, size)) ||
    (own.crs && other.crs && crsDifference(own.crs, other.crs, size))
  );
}

/** Weights, a mask or a variance are paired with the data by index, which is wrong if their own labels place them elsewhere. */
export function checkSameGrid(data: Labels, given: unknown, name: string): void {
  if (!isLabelled(given) || !given.shape) return;
  const trailing = <Entry>(list: Entry[]) => list.slice(-given.shape.length);
  if (!sameShape(given.shape, trailing(data.shape))) return;
  const own = labelsOf(given, given.shape, name);
  const difference = gridDifference(own, { ...data, coords: trailing(data.coords), axisInfo: trailing(data.axisInfo) });
  if (!difference) return;
  const rule = `has ${difference[0]}, but the data has ${difference[1]}`;
  throw new ArgumentError(name, given, rule, ...TO_ONE_GRID);
}

function axisDifference(own: Labels, other: Labels, axis: number): Difference | undefined {
  const [a, b] = [own.axisInfo[axis], other.axisInfo[axis]];
  // An axis that only counts its samples makes no claim about where they are.
  if (a.kind === "index" || b.kind === "index") return undefined;
  const toOther = converterOf(a, b);
  const measure = ({ name, kind, unit, calendar }: AxisInfo) =>
    `${name} in ${kind === "date" ? "dates" : unit || "no unit"}${calendar ? ` (${calendar})` : ""}`;
  if (!toOther) return [measure(a), measure(b)];
  const [x, y] = [own.coords[axis], other.coords[axis]];
  if (x === y && a.unit === b.unit) return undefined;
  const slack = SLACK * medianStep(y);
  const isCircle = isLongitude(a) && isLongitude(b);
  const at = x.findIndex((value, i) => {
    const apart = toOther(value) - y[i];
    const distance = Math.abs(isCircle ? apart - 360 * Math.round(apart / 360) : apart);
    return !(distance <= (slack || 1e-9 * Math.abs(y[i]))) && !Object.is(value, y[i]);
  });
  if (at < 0) return undefined;
  return [`${a.name} ${formatCoordinate(x[at], a)} at index ${at}`, `${b.name} ${formatCoordinate(y[at], b)}`];
}

/** Takes coordinates of one axis into another's unit, if they measure the same thing. */
function converterOf(from: AxisInfo, to: AxisInfo): ((x: number) => number) | undefined {
  const [own, other] = [from, to].map(({ kind, unit, calendar }) =>
    kind === "date" ? { origin: 0, size: 1 } : clockOf(unit, calendar),
  );
  if (own && other)
    return from.calendar === to.calendar ? (x) => (own.origin - other.origin + x * own.size) / other.size : undefined;
  const size = from.unit === "" || to.unit === "" ? 1 : convert({ value: 1, unit: from.unit }, to.unit);
  return size === undefined ? undefined : (x) => x * size;
}

const isWithin = (a: number[], b: number[], slack: number) => a.every((x, i) => Math.abs(x - b[i]) <= slack);

/** `size` is the most pixels over which a difference of scale can add up. */
function skyDifference(own: Sky, other: Sky, size: number): Difference | undefined {
  const slack = SLACK * Math.hypot(...own.matrix[0]);
  const frame = ({ names, projection }: Sky) => `${names.join(", ")} in ${projection}`;
  if (frame(own) !== frame(other)) return [frame(own), frame(other)];
  if (!isWithin(own.matrix.flat(), other.matrix.flat(), slack / size))
    return [`the pixel matrix [${own.matrix.flat().join(", ")}]`, `[${other.matrix.flat().join(", ")}]`];
  if (isWithin(own.reference, other.reference, slack) && isWithin(own.referencePixel, other.referencePixel, SLACK))
    return undefined;
  const anchor = ({ reference, referencePixel }: Sky) =>
    `(${reference.join(", ")}) at pixel (${referencePixel.join(", ")})`;
  return [`the reference point ${anchor(own)}`, anchor(other)];
}

function crsDifference(own: Crs, other: Crs, size: number): Difference | undefined {
  if (own.epsg && other.epsg && own.epsg !== other.epsg) return [`EPSG:${own.epsg}`, `EPSG:${other.epsg}`];
  if (!own.transform || !other.transform) return undefined;
  const corners = ([a, b, c, d, e, f]: number[]) => [c, f, c + a * size, f + d * size, c + b * size, f + e * size];
  const slack = SLACK * Math.hypot(own.transform[0], own.transform[3]);
  if (isWithin(corners(own.transform), corners(other.transform), slack)) return undefined;
  return [`the transform [${own.transform.join(", ")}]`, `[${other.transform.join(", ")}]`];
}
