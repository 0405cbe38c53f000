import type { AxisInfo, FloatArray, NdArray } from "@nanvolve/core";
import type { FileLabels } from "./stored.js";
import type { FileArray, FileFormat, HduInfo } from "./types.js";

/** One axis: its meaning, and the coordinate of each sample. */
export interface Axis extends AxisInfo {
  values(): Float64Array;
}

/** Coordinates take 8 bytes each, twice a float32 series itself. Past this many they are computed on first use. */
const MAX_EAGER_COORDS = 2 ** 22;

/** `length` coordinates, to be computed from their index. */
export function tabulate(length: number, at: (index: number) => number): Axis["values"] {
  return () => {
    const values = new Float64Array(length);
    for (let i = 0; i < length; i++) values[i] = at(i);
    return values;
  };
}

export function indexAxis(length: number, name: string, unit = ""): Axis {
  return { name, unit, kind: "index", values: tabulate(length, (i) => i) };
}

export function textAxis(name: string, words: readonly string[]): Axis {
  return { ...indexAxis(words.length, name), kind: "text", labels: [...words] };
}

/** Axes that merely count, named x, y and z from the last backwards. */
export function indexAxes(shape: readonly number[], unit = ""): Axis[] {
  if (shape.length === 1) return [indexAxis(shape[0], "index", unit)];
  return shape.map((length, axis) => indexAxis(length, "xyz"[shape.length - 1 - axis] ?? `axis ${axis}`, unit));
}

/** Drops the entries of `perAxis` whose axis has length 1. A single sample keeps its last axis. */
export function squeeze<Entry>(perAxis: readonly Entry[], shape: readonly number[]): Entry[] {
  const kept = perAxis.filter((_, axis) => shape[axis] !== 1);
  return kept.length > 0 ? kept : perAxis.slice(-1);
}

/** The labels that a decoder may give, besides the axes. */
export type FoundLabels = Partial<Omit<FileLabels, "shape" | "coords" | "axisInfo">>;

/** A decoded array with its labels; those not given are empty. */
export function labelled(
  format: FileFormat,
  { data, shape }: NdArray,
  axes: readonly Axis[],
  labels: FoundLabels = {},
): FileArray {
  return withSamples(data, fileLabels(format, shape, axes, labels));
}

/** Joins samples to their labels. Coordinates that are computed on first use stay so. */
export function withSamples(data: FloatArray, labels: FileLabels): FileArray {
  return Object.defineProperties({ data }, Object.getOwnPropertyDescriptors(labels)) as FileArray;
}

const definedIn = <Fields extends object>(fields: Fields) =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as Fields;

/** The labels alone, for an array that is read in parts. A label that is undefined is left out. */
export function fileLabels(
  format: FileFormat,
  shape: number[],
  axes: readonly Axis[],
  labels: FoundLabels = {},
): FileLabels {
  const array: FileLabels = {
    shape,
    coords: [],
    axisInfo: axes.map(({ values: _, ...info }) => definedIn(info)),
    name: "",
    unit: "",
    origin: "top",
    header: {},
    source: { format, table: false, shape: [...shape], cards: [], primaryCards: [] },
    ...definedIn(labels),
  };
  const compute = () => axes.map((axis) => axis.values());
  if (shape.every((length) => length <= MAX_EAGER_COORDS)) return { ...array, coords: compute() };
  let coords: Float64Array[] | undefined;
  return Object.defineProperty(array, "coords", {
    get: () => (coords ??= compute()),
    set: (given: Float64Array[]) => {
      coords = given;
    },
  });
}

/** What `inspect` says of a file that holds one array. */
export function imageInfo(shape: number[]): HduInfo {
  return { index: 0, name: "", kind: "image", shape, columns: [] };
}
