// The weights, variance and mask of a file that is smoothed: numbers, arrays or other files.
import type { ArrayInput, FloatArray, LabelledArray } from "@nanvolve/core";
import {
  ArgumentError,
  checkSameGrid,
  describe,
  formatShape,
  gather,
  type Labels,
  option,
  type Run,
  say,
  toView,
  varianceFactor,
} from "@nanvolve/core/internal";
import { badnessOf } from "../contents/errors-and-flags.js";
import { kindSuggested } from "../contents/names.js";
import type { ReadOptions } from "../contents/read-options.js";
import { runsOf, type Samples } from "../contents/stored.js";
import { openMeasurement } from "../reading/measurement.js";
import type { OpenFile } from "../reading/open-file.js";
import { asStored, boxesOf, placesOn, readRuns, repeated } from "../reading/samples.js";
import type { SmoothFileOptions } from "./types.js";

export const ARRAY_OPTIONS = ["weights", "variance", "mask"] as const;
export type ArrayOption = (typeof ARRAY_OPTIONS)[number];

export interface OptionArray {
  /** The part that goes with these runs of the data. */
  read(runs: Run[][]): ArrayInput | number;
  /** The number of the data's trailing axes that it has. */
  rank: number;
  /** Whether it is held whole, so that another thread would need a copy. */
  isInMemory: boolean;
}

/** The path and options of an array option that names a file. Without a path it is the input's. */
export function fileOf(given: unknown): (ReadOptions & { path?: string | URL }) | undefined {
  if (typeof given === "string" || given instanceof URL) return { path: given };
  return Object.prototype.toString.call(given) !== "[object Object]" || "data" in (given as object)
    ? undefined
    : (given as object);
}

interface Opened {
  samples: Samples;
  shape: number[];
  /** What it says of itself, if anything. */
  labels: Partial<LabelledArray>;
  chunks?: number[];
  isInMemory: boolean;
}

/** `bits` are those of a mask that mean missing. */
export function openOptionArray(
  name: ArrayOption,
  all: SmoothFileOptions,
  file: OpenFile,
  labels: Labels,
  bits?: number,
): OptionArray {
  const given = all[name];
  if (typeof given === "number") return { read: () => given, rank: 0, isInMemory: false };
  const opened = fileOf(given) ? inFile(name, all, file) : atHand(given as ArrayInput, name);
  const { shape } = labels;
  const places = placesOn(opened, labels);
  if (!places) {
    const rule = `has shape ${formatShape(opened.shape)}, but must have the data's, ${formatShape(shape)}, or that of its trailing axes`;
    const remedies = all.select && fileOf(given) ? [say`give it its own ${option(`${name}.select`)}`] : [];
    throw new ArgumentError(name, given, rule, ...remedies);
  }
  const on = <Entry>(list: Entry[]) => places.map((axis) => list[axis]);
  checkSameGrid(
    { ...labels, shape: on(shape), coords: on(labels.coords), axisInfo: on(labels.axisInfo) },
    opened.labels as Labels,
    name,
  );
  let { samples } = opened;
  if (name === "variance") samples = mapped(samples, timesFactor(varianceFactor(labels.unit, opened.labels.unit)));
  if (name === "mask") {
    const isBad = badnessOf({ bits });
    if (bits !== undefined) samples = mapped(samples, (data) => data.map((flag) => Number(isBad(flag))));
    checkSomeUnmasked(samples, opened, given, bits);
  }
  const [first] = places;
  const rank = shape.length - first;
  const spread = repeated(
    samples,
    places.map((axis) => axis - first),
    rank,
  );
  const read = (runs: Run[][]) => ({
    data: readRuns(spread, runs.slice(first)),
    shape: runs.slice(first).map((list) => list.reduce((sum, [, count]) => sum + count, 0)),
  });
  return { read, rank, isInMemory: opened.isInMemory };
}

const timesFactor = (factor: number) => (data: FloatArray) =>
  factor === 1 ? data : Float64Array.from(data).map((value) => value * factor);

const mapped = (samples: Samples, change: (data: FloatArray) => FloatArray): Samples => ({
  isFloat32: false,
  read: (box) => change(samples.read(box)),
});

function atHand(given: ArrayInput, name: string): Opened {
  const view = toView(given, name);
  const samples = { isFloat32: false, read: (box: Parameters<Samples["read"]>[0]) => gather(view, runsOf(box)) };
  return { samples, shape: view.shape, labels: given as Partial<LabelledArray>, isInMemory: true };
}

function inFile(name: ArrayOption, all: SmoothFileOptions, file: OpenFile): Opened {
  const { path, ...options } = fileOf(all[name]) ?? {};
  if (!file.openOther)
    throw new ArgumentError(name, all[name], "names a file, but only bytes are at hand", "pass the array itself");
  // Another array of the input's own file is cut as the data is.
  const inherited = path === undefined || path === file.path ? { select: all.select, by: all.by } : {};
  const asked = { ...inherited, errors: false, flags: false, ...options } as const;
  const other = file.openOther(path ?? (file.path as string), asked, name === "mask");
  const part = other.chosen();
  const stored = openMeasurement(other, part, asked);
  const { labels, chunks, isInMemory = false } = stored;
  const { name: own, noData } = other.parts[part];
  const kind = name === "variance" ? (other.errorKindOf(part) ?? kindSuggested(own)) : undefined;
  if (kind && kind !== "variance") {
    const rule = `is ${describe(own)}, which holds ${kind === "sigma" ? "standard deviations" : "inverse variances"}`;
    throw new ArgumentError(
      name,
      all[name],
      rule,
      say`pass ${option("errors", path === undefined ? own : { path, name: own })}`,
    );
  }
  return {
    samples: name === "mask" ? asStored(stored, noData) : stored,
    shape: labels.shape,
    labels,
    chunks,
    isInMemory,
  };
}

function checkSomeUnmasked(mask: Samples, { shape, chunks }: Opened, given: unknown, bits: number | undefined): void {
  for (const box of boxesOf(shape, chunks)) if (mask.read(box).includes(0)) return;
  const rule = `leaves no valid sample: every entry that ${bits === undefined ? "is not 0" : "has one of those bits"} means missing`;
  throw new ArgumentError(
    "mask",
    given,
    rule,
    say`if it holds quality flags, say which are bad with ${option("bits")}`,
  );
}
