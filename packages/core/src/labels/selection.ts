// Works out which samples a selection picks. It needs only the labels, so a file can be read in part.

import { firstWhere } from "../arrays/search.js";
import { medianStep } from "../arrays/spacing/median-step.js";
import { directionOf } from "../arrays/spacing/order.js";
import { newResult } from "../engine/run/transfer/results.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { literal, say } from "../validation/messages.js";
import { axisNumberOf, describeAxes, goesAllTheWayRound, isLongitude } from "./axes.js";
import { continuous } from "./cells.js";
import { type Coordinate, formatCoordinate, intervalOf } from "./coordinate.js";
import { derive } from "./derive.js";
import { regrid } from "./regrid.js";
import type { AxisChange, AxisInfo, Labels } from "./types.js";

/** A coordinate, which drops the axis; `[from, to]`, with both ends; or `{ index }`, which counts samples and leaves out `to`. */
export type AxisSelection = Coordinate | readonly Coordinate[] | { index: number | readonly number[] };

/** What to take along each axis, by its name or number. */
export type Selection = Readonly<Record<string | number, AxisSelection>>;

/** Consecutive samples of an axis. */
export type Run = [first: number, count: number];

export interface Picks {
  /** For each axis, the runs that are taken, in order. */
  runs: Run[][];
  /** The labels of the result. */
  labels: Labels;
}

/** A coordinate this share of a step beyond the end of a range is within it: it may have been stored as float32. */
const SLACK = 1e-3;

export function picksOf(labels: Labels, selection: Selection, argument = "select"): Picks {
  if (Object.prototype.toString.call(selection) !== "[object Object]") {
    const rule = `is ${describe(selection)}, but must be an object such as { axis: [from, to] }; the axes are ${describeAxes(labels)}`;
    throw new ArgumentError(argument, selection, rule);
  }
  const runs = labels.shape.map((length): Run[] => [[0, length]]);
  const changes = labels.shape.map((): AxisChange | undefined => undefined);
  const lines: string[] = [];
  for (const [key, what] of Object.entries(selection)) {
    const axis = axisNumberOf(labels, key, argument);
    if (changes[axis])
      throw new ArgumentError(argument, selection, `names axis ${axis} twice`, `leave out ${describe(key)}`);
    const [coords, info] = [labels.coords[axis], labels.axisInfo[axis]];
    const { runs: taken, values, isDropped } = pick({ coords, info, argument: `${argument}.${key}` }, what);
    const isEven = taken.every(
      ([first], i) => i === 0 || first === (taken[i - 1][0] + taken[i - 1][1]) % coords.length,
    );
    const [[first]] = taken;
    const indices = isEven
      ? undefined
      : taken.flatMap(([from, count]) => Array.from({ length: count }, (_, i) => from + i));
    const indexAt = (i: number) => (indices ? indices[i] : (first + i) % coords.length);
    changes[axis] = { first: isEven ? first : Number.NaN, step: 1, coords: values, isDropped, indexAt };
    runs[axis] = taken;
    const ends = (isDropped ? [0] : [0, -1]).map((end) => formatCoordinate(values.at(end) as number, info));
    lines.push(`${info.name} ${ends.join(" to ")}`);
  }
  const history = `select: ${lines.join(", ") || "all"}`;
  return { runs, labels: derive(regrid(labels, changes), { history, isCut: true }) };
}

interface Axis {
  coords: Float64Array;
  info: AxisInfo;
  argument: string;
}

interface Picked {
  runs: Run[];
  values: Float64Array;
  isDropped: boolean;
}

function pick(axis: Axis, what: unknown): Picked {
  if (typeof what === "object" && what !== null && "index" in what) return byIndex(axis, what.index);
  if (!Array.isArray(what)) return picked(axis, [[nearestIndex(axis, what), 1]], true);
  if (what.length !== 2)
    throw new ArgumentError(axis.argument, what, `is ${describe(what)}, but a range is [from, to]`);
  const [a, b] = what.map((end) => intervalOf(end, axis.info, axis.argument));
  const isEastward = isLongitude(axis.info) && Number.isFinite(a[0] - b[0]);
  const found = isEastward ? eastward(axis, a[0], b[0], SLACK * medianStep(axis.coords)) : between(axis, a, b);
  if (found.runs.length > 0) return found;
  throw new ArgumentError(axis.argument, what, `is ${describe(what)}, which holds no sample; ${extentOf(axis)}`);
}

function picked({ coords }: Axis, runs: Run[], isDropped: boolean): Picked {
  const length = runs.reduce((sum, [, count]) => sum + count, 0);
  const values = newResult(length, false) as Float64Array;
  let next = 0;
  for (const [first, count] of runs) {
    values.set(coords.subarray(first, first + count), next);
    next += count;
  }
  return { runs, values, isDropped };
}

function indicesWhere(coords: Float64Array, test: (x: number) => boolean): Int32Array {
  const indices = new Int32Array(coords.length);
  let count = 0;
  for (let i = 0; i < coords.length; i++) if (test(coords[i])) indices[count++] = i;
  return indices.subarray(0, count);
}

/** On an axis whose coordinates all go in one `direction`, the samples that are past `isBefore` and not yet at `isAfter`. */
function runBetween(coords: Float64Array, direction: number, isBefore: Test, isAfter: Test): Run {
  const [leading, trailing] = direction > 0 ? [isBefore, isAfter] : [isAfter, isBefore];
  const first = firstWhere(0, coords.length, (i) => !leading(coords[i]));
  return [first, firstWhere(first, coords.length, (i) => trailing(coords[i])) - first];
}

type Test = (x: number) => boolean;

function byIndex(axis: Axis, index: unknown): Picked {
  const { length } = axis.coords;
  const [from, to, ...more] = Array.isArray(index) ? index : [index, Number(index) + 1];
  if (Number.isInteger(from) && Number.isInteger(to) && more.length === 0 && from >= 0 && from < to && to <= length)
    return picked(axis, [[from, to - from]], !Array.isArray(index));
  const rule = `is ${describe(index)}, but must be a whole number from 0 to ${length - 1}, or [from, to] with from < to ≤ ${length}`;
  throw new ArgumentError(`${axis.argument}.index`, index, rule);
}

function nearestIndex(axis: Axis, what: unknown): number {
  const { coords, info, argument } = axis;
  const [start, end] = intervalOf(what, info, argument);
  const direction = isLongitude(info) ? 0 : directionOf(coords);
  if (direction !== 0) {
    const [first, count] = runBetween(
      coords,
      direction,
      (x) => x < start,
      (x) => x >= end,
    );
    if (count > 0) return first;
    if (first > 0 && first < coords.length)
      return Math.abs(coords[first] - start) < Math.abs(coords[first - 1] - start) ? first : first - 1;
  }
  // A month or a day that holds one sample means that sample, wherever in it that is stamped.
  const within = end > start ? indicesWhere(coords, (x) => x >= start && x < end) : [];
  if (within.length > 0) return within[0];
  const isCircle = isLongitude(info);
  const distance = (x: number) => (isCircle ? 180 - Math.abs(turnFrom(start, x) - 180) : Math.abs(x - start));
  let best = 0;
  for (let i = 1; i < coords.length; i++)
    if (distance(coords[i]) < distance(coords[best]) || Number.isNaN(coords[best])) best = i;
  const [low, high] = rangeOf(continuous(coords, info));
  const isInside = isCircle ? turnFrom(low, start) <= high - low : start >= low && start <= high;
  if (isInside || distance(coords[best]) <= Math.max((0.5 + SLACK) * medianStep(coords), 1e-7 * Math.abs(start)))
    return best;
  throw new ArgumentError(argument, what, `is ${describe(what)}, which is outside the axis; ${extentOf(axis)}`);
}

function between(axis: Axis, a: [number, number], b: [number, number]): Picked {
  const { coords } = axis;
  // From March 1998 to 1998 is the rest of that year.
  const [[low], [start, end]] = a[0] <= b[0] || a[0] < b[1] ? [a, b] : [b, a];
  const outside = (slack: number): [Test, Test] => [
    (x) => !(x >= low - slack),
    (x) => (end > start ? x >= end : x > end + slack),
  ];
  const direction = directionOf(coords);
  if (direction !== 0) {
    // The median step is at most twice the mean, and is not worth finding unless some sample lies that near to an end.
    const most = (2 * SLACK * Math.abs(coords[coords.length - 1] - coords[0])) / (coords.length - 1);
    const [tight, loose] = [0, most].map((slack) => runBetween(coords, direction, ...outside(slack)));
    const run = tight[1] === loose[1] ? tight : runBetween(coords, direction, ...outside(SLACK * medianStep(coords)));
    return picked(axis, run[1] > 0 ? [run] : [], false);
  }
  const [isBefore, isAfter] = outside(SLACK * medianStep(coords));
  return picked(axis, runsOf(indicesWhere(coords, (x) => !isBefore(x) && !isAfter(x))), false);
}

/** The degrees east from one longitude to another, from 0 up to 360. */
function turnFrom(from: number, to: number): number {
  return (((to - from) % 360) + 360) % 360;
}

/** Across the seam the longitudes run on from `from`, so that they stay in order. */
function eastward(axis: Axis, from: number, to: number, slack: number): Picked {
  const { coords, argument } = axis;
  const width = to - from >= 360 ? 360 : turnFrom(from, to);
  const east = (x: number) => turnFrom(from - slack, x) - slack;
  const direction = coords[1] < coords[0] ? -1 : 1;
  const indices = indicesWhere(coords, (x) => east(x) <= width + slack);
  const isRound = goesAllTheWayRound(coords);
  if (!isRound && runsOf(indices).length > 1 && rangeOf(coords)[1] - rangeOf(coords)[0] < 360) {
    const rule = `runs eastward from ${from} to ${to}, which takes both ends of the axis and not its middle`;
    throw new ArgumentError(argument, [from, to], rule, say`pass ${literal([to, from])}`);
  }
  if (!isRound && runsOf(indices).length <= 1) return picked(axis, runsOf(indices), false);
  indices.sort((i, j) => direction * (east(coords[i]) - east(coords[j])));
  // A grid that repeats its first meridian at its end gives it once.
  const once = indices.filter(
    (index, i) => i === 0 || Math.abs(east(coords[index]) - east(coords[indices[i - 1]])) > slack,
  );
  const found = picked(axis, runsOf(once), false);
  if (found.runs.length > 1) found.values = found.values.map((x) => x + 360 * Math.round((from + east(x) - x) / 360));
  return found;
}

function runsOf(indices: Int32Array): Run[] {
  const runs: Run[] = [];
  for (let i = 0; i < indices.length; i++) {
    if (i > 0 && indices[i] === indices[i - 1] + 1) runs[runs.length - 1][1]++;
    else runs.push([indices[i], 1]);
  }
  return runs;
}

function rangeOf(coords: Float64Array): [low: number, high: number] {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const x of coords) {
    if (x < low) low = x;
    if (x > high) high = x;
  }
  return [low, high];
}

function extentOf({ coords, info }: Axis): string {
  const [low, high] = rangeOf(continuous(coords, info)).map((end) => formatCoordinate(end, info));
  return `${info.name} runs from ${low} to ${high}`;
}
