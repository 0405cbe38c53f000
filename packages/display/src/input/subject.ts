import type { ArrayInput, FloatArray, LabelledArray, NdArray } from "@nanvolve/core";
import {
  ArgumentError,
  describe,
  formatShape,
  labelsOf,
  onOneGrid,
  sameShape,
  toArray,
  toFloat64,
} from "@nanvolve/core/internal";
import { type Axis, axisOf, withDates } from "./axis.js";
import { plainText } from "./plain-text.js";
import { isDate, type Settings } from "./settings.js";
import type { CompareOptions, Positions } from "./types.js";

/** An array of rank 1 to 3, with all that a figure says about it. */
export interface Subject extends NdArray {
  axes: Axis[];
  name: string;
  unit: string;
  origin: "bottom" | "top";
  variance?: FloatArray;
  /** Above 0 at the samples that `smooth` left out. */
  clipped?: FloatArray;
  /** Absent where the resolution is unknown. */
  beam?: LabelledArray["beam"];
  sky?: LabelledArray["sky"];
  /** The axes of one sample that the figure leaves out. */
  dropped: Axis[];
  /** Where `select` took it from, such as "time 1990-03-01". */
  selected: string[];
}

/** What `read`, `convolve`, `smooth` and `varconvolve` may put on an array. */
export type Extras = Partial<LabelledArray> & { x?: Positions; variance?: ArrayInput; clipped?: ArrayInput };
export type Sources = Pick<CompareOptions, "x" | "like">;

export const extrasOf = (input: ArrayInput) => input as Extras;

/** The subject of `plot`, or the first of `compare`. */
export function toSubject(input: ArrayInput, name: string, { x, like }: Sources, settings: Settings): Subject {
  const { data, shape } = toArray(input, name);
  const positions = x ?? extrasOf(input).x;
  if (like !== undefined) checkLike(like, name, shape, positions !== undefined);
  const own = withHeaderEdits(extrasOf(input), shape, name);
  const labels = like ? withHeaderEdits(like, like.shape, "like") : own;
  const all = shape.map((length, axis): Axis => {
    const made = axisOf(length, labels.axisInfo?.[axis], labels.coords?.[axis]);
    const { crs, provenance } = labels;
    const cut = provenance?.cuts.find((each) => each.axis === axis);
    return { ...withDates(made), cut, isNorthing: made.role === "latitude" || crs?.axes[0] === axis };
  });
  // Radio cubes often carry a Stokes axis of length 1.
  let axes = all.length > 3 ? all.filter(({ length }, axis) => length > 1 || axis >= shape.length - 2) : all;
  if (axes.length > 3) {
    const rule = `has shape ${formatShape(shape)}, but a figure shows at most 3 axes; pass one cube or plane of it`;
    throw new ArgumentError(name, shape, rule);
  }
  if (x !== undefined && axes.length > 1) {
    throw new ArgumentError("x", x, `is for a series, but ${name} has shape ${formatShape(shape)}; leave it out`);
  }
  if (settings.style && axes.length > 1) {
    const rule = `is for a series, but ${name} has shape ${formatShape(shape)}; leave it out`;
    throw new ArgumentError("style", settings.style, rule);
  }
  if (settings.slices && axes.length < 3) {
    const rule = `is for a cube, but ${name} has shape ${formatShape(shape)}; leave it out`;
    throw new ArgumentError("slice", settings.slices, rule);
  }
  const dropped = all.filter((axis) => !axes.includes(axis));
  if (positions !== undefined && axes.length === 1) axes = [placeAt(positions, axes[0].length, labels, name)];
  return {
    data,
    shape: axes.map(({ length }) => length),
    axes,
    name: settings.name ?? plainText(labels.name ?? ""),
    unit: settings.unit ?? plainText((own.provenance?.unit ? own : labels).unit ?? ""),
    origin: settings.origin ?? labels.origin ?? "top",
    variance: perSample(own.variance, `${name}.variance`, data.length),
    clipped: perSample(own.clipped, `${name}.clipped`, data.length),
    // A result that has no beam of its own does not have its source's either.
    beam: own.provenance?.beam === "stale" ? undefined : own.beam,
    sky: labels.sky,
    dropped,
    selected: (labels.history ?? [])
      .flatMap((line) => /^select: (.*)/.exec(line)?.[1].split(", ") ?? [])
      .filter((place) => place !== "all" && !place.includes(" to "))
      .map(plainText),
  };
}

/** The labels, with a beam or a projection that the user has edited in the header. Ill-fitting ones stay as they are. */
function withHeaderEdits(extras: Extras, shape: number[], name: string): Extras {
  const { coords, axisInfo, variance, clipped } = extras;
  const fits = axisInfo?.length === shape.length && sameShape(coords?.map((list) => list?.length) ?? [], shape);
  return fits ? { ...labelsOf(extras as LabelledArray, shape, name), variance, clipped } : extras;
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

export function perSample(input: ArrayInput | undefined, name: string, size: number): FloatArray | undefined {
  if (input === undefined) return undefined;
  const { data } = toArray(input, name);
  if (data.length === size) return data;
  throw new ArgumentError(name, input, `has ${data.length} samples, but must have one for each of the data's ${size}`);
}
