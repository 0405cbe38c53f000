// Works out which samples a selection picks. It needs only the labels, so a file can be read in part.

import { medianStep } from "../arrays/spacing/median-step.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { literal, say } from "../validation/messages.js";
import { axisNumberOf, describeAxes, goesAllTheWayRound, isLongitude } from "./axes.js";
import { continuous } from "./cells.js";
import { type Coordinate, formatCoordinate, spanOf } from "./coordinate.js";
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
    const { indices, values, isDropped } = pick({ coords, info, argument: `${argument}.${key}` }, what);
    const isEven = indices.every((index, i) => index === (indices[0] + i) % coords.length);
    changes[axis] = {
      first: isEven ? indices[0] : Number.NaN,
      step: 1,
      coords: values,
      isDropped,
      indexAt: (i) => indices[i],
    };
    runs[axis] = runsOf(indices);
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
  indices: Int32Array;
  values: Float64Array;
  isDropped: boolean;
}

function pick(axis: Axis, what: unknown): Picked {
  if (typeof what === "object" && what !== null && "index" in what) return byIndex(axis, what.index);
  if (!Array.isArray(what)) return picked(axis, Int32Array.of(nearestIndex(axis, what)), true);
  if (what.length !== 2)
    throw new ArgumentError(axis.argument, what, `is ${describe(what)}, but a range is [from, to]`);
  const [a, b] = what.map((end) => spanOf(end, axis.info, axis.argument));
  const slack = SLACK * medianStep(axis.coords);
  const isEastward = isLongitude(axis.info) && Number.isFinite(a[0] - b[0]);
  const found = isEastward ? eastward(axis, a[0], b[0], slack) : between(axis, a, b, slack);
  if (found.indices.length > 0) return found;
  throw new ArgumentError(axis.argument, what, `is ${describe(what)}, which holds no sample; ${extentOf(axis)}`);
}

function picked({ coords }: Axis, indices: Int32Array, isDropped: boolean): Picked {
  return { indices, values: new Float64Array(indices.length).map((_, i) => coords[indices[i]]), isDropped };
}

function indicesWhere(coords: Float64Array, test: (x: number) => boolean): Int32Array {
  return new Int32Array(coords.length).map((_, i) => i).filter((i) => test(coords[i]));
}

function byIndex(axis: Axis, index: unknown): Picked {
  const { length } = axis.coords;
  const [from, to, ...more] = Array.isArray(index) ? index : [index, Number(index) + 1];
  if (Number.isInteger(from) && Number.isInteger(to) && more.length === 0 && from >= 0 && from < to && to <= length)
    return picked(
      axis,
      new Int32Array(to - from).map((_, i) => from + i),
      !Array.isArray(index),
    );
  const rule = `is ${describe(index)}, but must be a whole number from 0 to ${length - 1}, or [from, to] with from < to ≤ ${length}`;
  throw new ArgumentError(`${axis.argument}.index`, index, rule);
}

function nearestIndex(axis: Axis, what: unknown): number {
  const { coords, info, argument } = axis;
  const [start, end] = spanOf(what, info, argument);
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

function between(axis: Axis, a: [number, number], b: [number, number], slack: number): Picked {
  // From March 1998 to 1998 is the rest of that year.
  const [[low], [start, end]] = a[0] <= b[0] || a[0] < b[1] ? [a, b] : [b, a];
  const isBelowEnd = (x: number) => (end > start ? x < end : x <= end + slack);
  return picked(
    axis,
    indicesWhere(axis.coords, (x) => x >= low - slack && isBelowEnd(x)),
    false,
  );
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
  if (!isRound && runsOf(indices).length <= 1) return picked(axis, indices, false);
  indices.sort((i, j) => direction * (east(coords[i]) - east(coords[j])));
  // A grid that repeats its first meridian at its end gives it once.
  const once = indices.filter(
    (index, i) => i === 0 || Math.abs(east(coords[index]) - east(coords[indices[i - 1]])) > slack,
  );
  const found = picked(axis, once, false);
  if (runsOf(once).length > 1) found.values = found.values.map((x) => x + 360 * Math.round((from + east(x) - x) / 360));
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
