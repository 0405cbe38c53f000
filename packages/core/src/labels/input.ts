// The labels of whatever a call is given.
import { toFloat64 } from "../arrays/input.js";
import { formatShape, sizeOf } from "../arrays/shape.js";
import type { ArrayInput } from "../arrays/types.js";
import { Memo } from "../engine/caches/memo.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { call, say } from "../validation/messages.js";
import { COMPANION_NAMES } from "./companions.js";
import { without } from "./copies.js";
import { withHeaderEdits } from "./headers.js";
import type { AxisInfo, LabelledArray, Labels } from "./types.js";

export function isLabelled(input: unknown): input is LabelledArray {
  const { coords, axisInfo } = (input ?? {}) as Partial<LabelledArray>;
  return axisInfo !== undefined || coords !== undefined;
}

/** The name of an axis that has none: x, y and z from the last backwards. */
function defaultAxisName(axis: number, rank: number): string {
  return "xyz"[rank - 1 - axis] ?? `axis ${axis}`;
}

const NOT_LABELS = ["data", "stride", "offset", "x", ...COMPANION_NAMES] as const;

/**
 * An input's labels, checked against its `shape`, with those that it lacks filled in. Plain data gets axes that count
 * samples. `name` is the argument's name in errors.
 */
export function labelsOf(input: ArrayInput | Labels, shape: number[], name: string): Labels {
  const given: Partial<Labels> = isLabelled(input) ? without(input, NOT_LABELS) : {};
  for (const field of ["coords", "axisInfo"] as const) {
    const list = given[field];
    if (list === undefined || (Array.isArray(list) && list.length === shape.length)) continue;
    const rule = `is ${describe(list)}, but must be a list with one entry for each axis of the shape ${formatShape(shape)}`;
    throw new ArgumentError(`${name}.${field}`, list, rule);
  }
  const axisInfo = shape.map((_, axis): AxisInfo => {
    const info: Partial<AxisInfo> = given.axisInfo?.[axis] ?? {};
    return { name: defaultAxisName(axis, shape.length), unit: "", kind: given.coords ? "number" : "index", ...info };
  });
  const labels: Labels = { name: "", unit: "", origin: "top", ...given, shape: [...shape], axisInfo, coords: [] };
  checkFit(labels, name);
  if (!given.coords) return withHeaderEdits(withCounts(labels), name);
  labels.coords = given.coords.map((values, axis) => {
    const { data } = toFloat64(values, `${name}.coords[${axis}]`);
    if (data.length === shape[axis]) return data;
    const rule = `has ${data.length} coordinates, but that axis has ${shape[axis]} samples`;
    throw new ArgumentError(`${name}.coords[${axis}]`, values, rule, "give one for each", CUT);
  });
  return withHeaderEdits(labels, name);
}

const plain = new Memo<number[], Labels>(4, 256);

/** The labels of plain data. Their lists are shared between calls, so nothing may change them or give them to the user. */
export function plainLabels(shape: number[]): Labels {
  const make = (own: number[]) => labelsOf([], own, "data");
  return Math.max(...shape) > 2 ** 16 ? make(shape) : { ...plain.get(shape, make) };
}

const CUT = say`cut the array with ${call("select")}`;

/** Refuses labels that were left as they were when the samples were cut by hand. */
function checkFit({ shape, axisInfo, bounds, auxCoords }: Labels, name: string): void {
  const misfit =
    (bounds?.some((edges, axis) => edges && edges.length !== 2 * shape[axis]) && "bounds") ||
    (auxCoords?.some(({ axes, data }) => data.length !== sizeOf(axes.map((axis) => shape[axis]))) && "auxCoords") ||
    (axisInfo.some(({ labels }, axis) => labels && labels.length !== shape[axis]) && "axisInfo");
  if (misfit) throw new ArgumentError(`${name}.${misfit}`, shape, `does not fit the shape ${formatShape(shape)}`, CUT);
}

/** 0, 1, 2 and so on. */
export function counting(length: number): Float64Array {
  const counts = new Float64Array(length);
  for (let i = 0; i < length; i++) counts[i] = i;
  return counts;
}

/** Counting a long series takes as long as smoothing it, so each axis is counted when it is first asked for. */
function withCounts(labels: Labels): Labels {
  labels.shape.forEach((length, axis) => {
    let counts: Float64Array | undefined;
    Object.defineProperty(labels.coords, axis, { enumerable: true, get: () => (counts ??= counting(length)) });
  });
  return labels;
}
