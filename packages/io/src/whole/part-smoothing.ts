// One array of a file, with the smoothing that is planned for it. Each thread opens its own.

import type { FloatArray } from "@nanvolve/core";
import {
  axisNumberOf,
  type Block,
  type BlockSamples,
  type CompanionName,
  type Halo,
  inputRangeOf,
  type Labels,
  labelsOf,
  planSmoothing,
  type Smoothed,
  type Smoothing,
  smoothBlock,
} from "@nanvolve/core/internal";
import { copyOverlap } from "../bytes/boxes.js";
import { isAuxiliary } from "../contents/names.js";
import type { FileLabels, Source } from "../contents/stored.js";
import type { StoredMeasurement } from "../reading/measurement.js";
import { measurementIn, type OpenFile } from "../reading/open-file.js";
import { checkChunkCount } from "../validation/limits.js";
import { ARRAY_OPTIONS, type ArrayOption, type OptionArray, openOptionArray } from "./array-options.js";
import { hasMaskBits, namesOneArray, readingOptions, smoothingOptions } from "./options.js";
import { readSpilled } from "./spill.js";
import type { SmoothFileOptions } from "./types.js";

/** Which array is smoothed, and the options that differ for it. It crosses to other threads. */
export interface Step {
  part: number;
  own: Pick<SmoothFileOptions, "axes" | "select">;
}

export interface PartSmoothing {
  part: number;
  measurement: StoredMeasurement;
  optionArrays: Map<ArrayOption, OptionArray>;
  labels: FileLabels;
  smoothing: Smoothing;
  halo: Halo[];
  /** What its results have besides their values. */
  gives: CompanionName[];
  /** The bands that are copied, since they hold flags or a mask. */
  copiedBands: string[];
  /** Whether it reads the array's own variance. */
  readsVariance: boolean;
  /**
   * Reads and smooths one block. `spent` is given the samples that were read, once they are no longer needed.
   * They come from `spilled`, if that holds a raw copy of them.
   */
  compute(block: Block, spent?: (arrays: unknown[]) => void, spilled?: Source): Smoothed;
}

export interface Opening {
  measure(step: Step): { measurement: StoredMeasurement; labels: FileLabels };
  plan(step: Step): Smoothing;
  open(step: Step): PartSmoothing;
}

/** Only the last array and the last plan are kept, since labels and plans may be large. */
export function openingOf(file: OpenFile, options: SmoothFileOptions): Opening {
  const measure = keepingLast(
    ({ part, own }: Step) => JSON.stringify([part, own.select]),
    ({ part, own }) => {
      const measurement = measurementIn(file, readingOptions({ ...options, ...own }), part);
      const { chunks, labels } = measurement;
      if (chunks) file.guard(() => checkChunkCount(chunks, labels.shape));
      return { measurement, labels: labelsOf(labels, labels.shape, "input") as FileLabels };
    },
  );
  const hasOwnVariance = (step: Step) =>
    options.variance === undefined && measure(step).measurement.companions.includes("variance");
  const plan = keepingLast(
    (step: Step) =>
      JSON.stringify([step.own, hasOwnVariance(step), planKeyOf(file, step, measure(step).labels, options)]),
    (step) => {
      const asked = smoothingOptions({ ...options, ...step.own });
      // Of these options only their presence counts.
      for (const name of ARRAY_OPTIONS)
        if (typeof asked[name] === "string" || typeof asked[name] === "object") asked[name] = [1];
      return planSmoothing(measure(step).labels, hasOwnVariance(step) ? { ...asked, variance: [1] } : asked);
    },
  );
  const open = keepingLast(
    (step: Step) => JSON.stringify(step),
    (step) => opened(file, step, { ...options, ...step.own }, measure(step), plan(step)),
  );
  return { measure, plan, open };
}

function keepingLast<Result>(keyOf: (step: Step) => string, make: (step: Step) => Result): (step: Step) => Result {
  let last: { key: string; result: Result } | undefined;
  return (step) => {
    const key = keyOf(step);
    if (last?.key !== key) {
      last = undefined;
      last = { key, result: make(step) };
    }
    return last.result;
  };
}

/** Variables on one grid share a plan, unless what they measure bears on it. */
function planKeyOf(file: OpenFile, { part }: Step, labels: FileLabels, { derivative, to }: SmoothFileOptions): unknown {
  const { beam, unit, correlation, period, crs, auxCoords = [], provenance } = labels;
  const grid = gridOf(file, part);
  const values = [beam, provenance?.beam, correlation, period, beam || derivative || to ? unit : ""];
  return grid === undefined ? part : [grid, crs, auxCoords.map(({ name }) => name), values];
}

/** The same text for the parts of a file that have the same coordinates. Undefined for an image, which has its own. */
export function gridOf({ format, parts: { parts } }: OpenFile, part: number): string | undefined {
  const { dimensions, scope, shape, attributes } = parts[part];
  if (format !== "text" && !dimensions) return undefined;
  return JSON.stringify([scope, dimensions, shape, attributes.coordinates, attributes.grid_mapping]);
}

function opened(
  file: OpenFile,
  { part }: Step,
  options: SmoothFileOptions,
  { measurement, labels }: ReturnType<Opening["measure"]>,
  smoothing: Smoothing,
): PartSmoothing {
  const { settings } = smoothing;
  const optionArrays = new Map<ArrayOption, OptionArray>();
  for (const name of ARRAY_OPTIONS)
    if ((options[name] ?? false) !== false)
      optionArrays.set(
        name,
        openOptionArray(name, options, file, labels, hasMaskBits(options) ? options.bits : undefined),
      );
  const wanted: CompanionName[] = settings.has.variance && !optionArrays.has("variance") ? ["variance"] : [];
  const halo = smoothing.halo();
  const bands = file.format === "tiff" && !namesOneArray(options) ? auxiliaryBands(labels, smoothing) : [];
  const unflagged = { ...readingOptions(options), flags: false, bits: undefined, errors: false } as const;
  const plain = bands.length > 0 ? measurementIn(file, unflagged, part) : measurement;

  const compute: PartSmoothing["compute"] = (block, spent, spilled) => {
    const ranges = halo.map((own, axis) => inputRangeOf(own, labels.shape[axis], block.first[axis], block.shape[axis]));
    const [runs, shape] = [ranges.map((range) => range.runs), ranges.map(({ count }) => count)];
    const { data, variance, errors, flags } = spilled
      ? readSpilled(spilled, labels.shape, measurement.isFloat32, runs, wanted.length > 0)
      : measurement.readAll(runs, wanted);
    const samples: BlockSamples = {
      values: { data, shape },
      ...(wanted.length > 0 && { variance: { data: variance as FloatArray, shape } }),
    };
    for (const [name, array] of optionArrays) Object.assign(samples, { [name]: array.read(runs) });
    const result = smoothBlock(
      smoothing,
      samples,
      ranges.map(({ first }) => first),
      block,
    );
    const whole = { first: [...block.first], shape: [...block.shape] };
    for (const { axis, index } of bands) {
      if (index < block.first[axis] || index >= block.first[axis] + block.shape[axis]) continue;
      const [first, lengths] = [[...block.first], [...block.shape]];
      [first[axis], lengths[axis]] = [index, 1];
      copyOverlap(
        { first, shape: lengths, data: plain.read({ first, shape: lengths }) },
        { ...whole, data: result.data },
      );
    }
    spent?.([
      ...Object.values(samples),
      ...[variance, errors, ...flags.map(({ values }) => values)].map((own) => ({ data: own })),
    ]);
    return result;
  };
  const gives = smoothing.gives;
  return {
    part,
    measurement,
    optionArrays,
    labels,
    smoothing,
    halo,
    gives,
    copiedBands: bands.map(({ name }) => name),
    readsVariance: wanted.length > 0,
    compute,
  };
}

/** The bands of an image that are named as flags or masks are, unless all are. */
function auxiliaryBands({ axisInfo }: Labels, { axes }: Smoothing): { axis: number; index: number; name: string }[] {
  return axisInfo.flatMap(({ labels = [] }, axis) => {
    const isCopied = (name: string) => /^(SCL|alpha)$/i.test(name) || isAuxiliary(name, () => false);
    const bands = labels.flatMap((name, index) => (isCopied(name) ? { axis, index, name } : []));
    return axes.includes(axis) || bands.length === labels.length ? [] : bands;
  });
}

/** A selection by the names of its axes, which other arrays of the file share. */
export function byNames(labels: Labels, select: NonNullable<SmoothFileOptions["select"]>): typeof select {
  const entries = Object.entries(select).map(([key, what]) => [
    labels.axisInfo[axisNumberOf(labels, key, "select")].name,
    what,
  ]);
  return Object.fromEntries(entries);
}
