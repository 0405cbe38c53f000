import type { ArrayInput, AxisInfo, FloatArray, LabelledArray, NdArray } from "@nanvolve/core";
import {
  ArgumentError,
  coordinateAt,
  describe,
  formatShape,
  onOneGrid,
  sameShape,
  startOfResult,
  toArray,
  toFloat64,
} from "@nanvolve/core/internal";
import { plainText } from "./plain-text.js";
import { isDate, type Settings } from "./settings.js";
import { survey } from "./survey.js";
import type { CompareOptions, Positions } from "./types.js";

/** One axis of a subject. Without `coords`, sample i lies at `start + i`. */
export interface Axis extends AxisInfo {
  length: number;
  coords?: Float64Array;
  start: number;
}

/** An array of rank 1 to 3, with all that a figure says about it. */
export interface Subject extends NdArray {
  axes: Axis[];
  name: string;
  unit: string;
  origin: "bottom" | "top";
  variance?: FloatArray;
}

/** What `read`, `convolve` and `varconvolve` may put on an array. */
type Extras = Partial<LabelledArray> & { x?: Positions; variance?: ArrayInput };
type Sources = Pick<CompareOptions, "x" | "like">;

const extrasOf = (input: ArrayInput) => input as Extras;

/** The subject of `plot`, or the first of `compare`. */
export function toSubject(input: ArrayInput, name: string, { x, like }: Sources, settings: Settings): Subject {
  const { data, shape } = toArray(input, name);
  const positions = x ?? extrasOf(input).x;
  if (like !== undefined) checkLike(like, name, shape, positions !== undefined);
  const labels = like ?? extrasOf(input);
  let axes = shape.map((length, axis) => axisOf(length, labels.axisInfo?.[axis], labels.coords?.[axis]));
  // Radio cubes often carry a Stokes axis of length 1.
  if (axes.length > 3) axes = axes.filter(({ length }, axis) => length > 1 || axis >= shape.length - 2);
  if (axes.length > 3) {
    const rule = `has shape ${formatShape(shape)}, but a figure shows at most 3 axes; pass one cube or plane of it`;
    throw new ArgumentError(name, shape, rule);
  }
  for (const [option, value] of Object.entries({ x, xLimits: settings.xLimits })) {
    if (value === undefined || axes.length === 1) continue;
    throw new ArgumentError(
      option,
      value,
      `is for a series, but ${name} has shape ${formatShape(shape)}; leave it out`,
    );
  }
  if (settings.slices && axes.length < 3) {
    const rule = `is for a cube, but ${name} has shape ${formatShape(shape)}; leave it out`;
    throw new ArgumentError("slice", settings.slices, rule);
  }
  if (positions !== undefined && axes.length === 1) axes = [placeAt(positions, axes[0].length, labels, name)];
  return {
    data,
    shape: axes.map(({ length }) => length),
    axes,
    name: settings.name ?? plainText(labels.name ?? ""),
    unit: settings.unit ?? plainText(labels.unit ?? ""),
    origin: settings.origin ?? labels.origin ?? "top",
    variance: toVariance(extrasOf(input).variance, `${name}.variance`, data.length),
  };
}

/** The subjects of `compare`. `after` takes the labels of `before`, and its positions unless it has its own. */
export function toPair(first: ArrayInput, second: ArrayInput, sources: Sources, settings: Settings): Subject[] {
  const before = toSubject(first, "before", sources, settings);
  const after = toSubject(second, "after", {}, settings);
  if (after.shape.length !== before.shape.length) {
    const rule = `has shape ${formatShape(after.shape)}, but must have as many axes as before, ${formatShape(before.shape)}; draw each with plot() instead`;
    throw new ArgumentError("after", after.shape, rule);
  }
  const isPlaced = after.shape.length === 1 && after.axes[0].coords !== undefined;
  // varconvolve may have been given x in other units than the file's: angstroms for their logarithm, or days for dates.
  const isConverted =
    isPlaced && sources.x === undefined && extrasOf(second).x !== undefined && !overlap(before.axes[0], after.axes[0]);
  if (isPlaced && (!before.axes[0].coords || isConverted)) {
    if (before.shape[0] !== after.shape[0]) {
      const rule = "is missing, but after has positions that before lacks; pass before's as x, in the same units";
      throw new ArgumentError("x", undefined, rule);
    }
    before.axes = after.axes;
  }
  const axes = before.axes.map((axis, i) =>
    isPlaced ? { ...axis, length: after.shape[0], coords: after.axes[0].coords } : resize(axis, after.shape[i]),
  );
  return [before, { ...before, data: after.data, shape: after.shape, variance: after.variance, axes }];
}

/** Whether two axes have enough in common to be seen together: the same samples, or a hundredth of their joint span. */
function overlap({ coords: a }: Axis, { coords: b }: Axis): boolean {
  if (!a || !b) return false;
  if (onOneGrid(a, b)) return true;
  const [[lowA, highA], [lowB, highB]] = [a, b].map((coords) => survey(coords, 0).range);
  const shared = Math.min(highA, highB) - Math.max(lowA, lowB);
  return shared >= (Math.max(highA, highB) - Math.min(lowA, lowB)) / 100;
}

function axisOf(length: number, info?: AxisInfo, coords?: ArrayLike<number>): Axis {
  const kind = coords?.length === length ? (info?.kind ?? "number") : "index";
  return {
    name: plainText(info?.name ?? ""),
    unit: plainText(info?.unit ?? ""),
    kind,
    length,
    start: 0,
    coords: kind === "number" || kind === "date" ? toFloat64(coords as Float64Array, "coords").data : undefined,
  };
}

/** A series that has positions of its own may differ from `like` in length. */
function checkLike(like: LabelledArray, owner: string, shape: number[], isPlaced: boolean): void {
  if (!like?.coords || !like.shape) {
    throw new ArgumentError("like", like, `is ${describe(like)}, but must be an array as read() gives it`);
  }
  const isSameRank = like.shape.length === shape.length;
  if (sameShape(like.shape, shape) || (isPlaced && isSameRank)) return;
  const remedy = isSameRank
    ? 'draw a "full" or "valid" result with compare(source, result, { panels: ["after"] })'
    : "leave it out, or draw a cube's plane with slice";
  const rule = `has shape ${formatShape(like.shape)}, but ${owner} has ${formatShape(shape)}; ${remedy}`;
  throw new ArgumentError("like", like, rule);
}

function placeAt(positions: Positions, length: number, labels: Extras, owner: string): Axis {
  const areDates = Array.isArray(positions) && isDate(positions[0]);
  const numbers = areDates ? positions.map((date) => (isDate(date) ? date.getTime() : date)) : positions;
  const { data: coords, shape } = toFloat64(numbers as ArrayInput, "x");
  if (!sameShape(shape, [length])) {
    const rule = `has shape ${formatShape(shape)}, but must give one position for each of the ${length} samples of ${owner}`;
    throw new ArgumentError("x", shape, rule);
  }
  // The data's own coordinates, passed again, keep their name and kind.
  const own = axisOf(labels.coords?.[0]?.length ?? length, labels.axisInfo?.[0], labels.coords?.[0]);
  if (own.coords && onOneGrid(own.coords, coords)) return { ...own, length, coords };
  return { name: "", unit: "", kind: areDates ? "date" : "number", length, start: 0, coords };
}

export function toVariance(input: ArrayInput | undefined, name: string, size: number): FloatArray | undefined {
  if (input === undefined) return undefined;
  const { data } = toArray(input, name);
  if (data.length === size) return data;
  throw new ArgumentError(name, input, `has ${data.length} samples, but must have one for each of the data's ${size}`);
}

/** The axis of a result that mode "full" made longer or mode "valid" shorter. */
function resize(axis: Axis, length: number): Axis {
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
