import type { ArrayInput, Mode, NdArray } from "@nanvolve/core";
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
import { type Axis, indexAxes, tabulate } from "./labels.js";
import type { EncodeOptions, FileArray, Header, SourceInfo } from "./types.js";

/** An array to write, with every label settled. */
export interface Output extends NdArray {
  axes: Axis[];
  name: string;
  unit: string;
  isTopDown: boolean;
  header: Header;
  source: SourceInfo | undefined;
  /** For each axis, the index in the source of this array's first sample. Undefined if it has a grid of its own. */
  start: number[] | undefined;
}

/** Takes the labels from `like`, or else from the array itself. */
export function toOutput(input: ArrayInput, like: EncodeOptions["like"], mode: Mode): Output {
  const array = toArray(input, "array");
  const { shape } = array;
  const labels: Partial<FileArray> = like ?? ("shape" in input ? (input as Partial<FileArray>) : {});
  const owner = like ? "like" : "array";
  checkLabels(labels, owner);
  const given = labels.coords?.map((values, axis) => toFloat64(values, `${owner}.coords[${axis}]`).data);
  const sourceShape = given?.map((values) => values.length) ?? labels.shape ?? shape;

  const ownX = positionsOf(input, shape);
  // On another grid, x may be in other units, such as years for dates, so the source's axis does not describe it.
  const isSourceAxis = ownX && given?.length === 1 && onOneGrid(ownX, given[0]);
  const isRegridded = ownX && !(isSourceAxis && ownX.length === sourceShape[0]);
  const start = isRegridded ? undefined : startOf(shape, sourceShape, mode, owner);
  const axes = indexAxes(shape).map((counted, axis): Axis => {
    const info = labels.axisInfo?.[axis];
    const isNamed = isSourceAxis && info && info.kind !== "index";
    if (isRegridded) return { ...(isNamed ? info : { name: "x", unit: "", kind: "number" }), values: () => ownX };
    if (!given?.[axis] || info?.kind === "index") return counted;
    const values = tabulate(shape[axis], (i) => coordinateAt(given[axis], (start?.[axis] ?? 0) + i));
    return { ...(info ?? { name: "xyz"[shape.length - 1 - axis] ?? counted.name, unit: "", kind: "number" }), values };
  });
  const { name = "", unit = "", header = {}, source } = labels;
  return { ...array, axes, name, unit, isTopDown: labels.origin === "top", header, source, start };
}

function checkLabels(labels: Partial<FileArray>, owner: string): void {
  if (owner === "like" && !Array.isArray(labels.shape)) {
    const rule = `is ${describe(labels)}, but must be an array that read or decode gave`;
    throw new ArgumentError("like", labels, rule);
  }
  const rules = [
    ["name", typeof (labels.name ?? "") === "string", "a string"],
    ["unit", typeof (labels.unit ?? "") === "string", "a string"],
    ["coords", Array.isArray(labels.coords ?? []), "a list with one array for each axis"],
    ["header", typeof (labels.header ?? {}) === "object" && !Array.isArray(labels.header), "an object of keywords"],
  ] as const;
  for (const [key, holds, rule] of rules)
    if (!holds)
      throw new ArgumentError(`${owner}.${key}`, labels[key], `is ${describe(labels[key])}, but must be ${rule}`);
}

/** The x that a series brings with it, as varconvolve's results do. */
function positionsOf(input: ArrayInput, shape: readonly number[]): Float64Array | undefined {
  if (!("x" in input) || input.x === undefined || shape.length > 1) return undefined;
  const { data } = toFloat64(input.x as ArrayInput, "array.x");
  if (data.length === shape[0]) return data;
  const rule = `has ${data.length} positions, but the data has ${shape[0]} samples; give one for each`;
  throw new ArgumentError("array.x", input.x, rule);
}

/** A crop can have the same shape as a "valid" result, so the mode is never guessed. */
function startOf(shape: readonly number[], sourceShape: readonly number[], mode: Mode, owner: string): number[] {
  if (sameShape(shape, sourceShape)) return shape.map(() => 0);
  const growth = shape.map((length, axis) => length - sourceShape[axis]);
  const sameRank = shape.length === sourceShape.length;
  const fitting = !sameRank
    ? undefined
    : growth.every((n) => n >= 0)
      ? "full"
      : growth.every((n) => n <= 0)
        ? "valid"
        : undefined;
  if (mode === fitting) return growth.map(startOfResult);
  const bare = owner === "like" ? "leave out like" : "pass { data, shape } alone";
  const remedy = fitting
    ? `if it came from convolve with mode "${fitting}", pass mode: "${fitting}" here too; otherwise ${bare}`
    : bare;
  const rule = `has coordinates for shape ${formatShape(sourceShape)}, but the data has shape ${formatShape(shape)}; ${remedy}`;
  throw new ArgumentError(owner, sourceShape, rule);
}
