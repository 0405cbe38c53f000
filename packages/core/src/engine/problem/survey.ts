import type { View } from "../../arrays/input.js";
import { sizeOf } from "../../arrays/shape.js";
import { Once } from "../caches/once.js";
import { INPUT_NAMES, type InputName, type Inputs } from "./inputs.js";

/** What the planner may ask about the samples. Each answer is worked out when it is asked for. */
export interface Survey {
  /** The arrays that the call was given. */
  readonly inputs: InputName[];
  gapShare(): number;
  hasScatteredGaps(): boolean;
  /** Whether there are wide holes or many decades, which leave an FFT's sums in doubt. */
  isRough(): boolean;
  typicalMagnitude(): number;
}

export function surveyOf(inputs: Inputs): Survey {
  const once = new Once(inputs);
  return {
    inputs: INPUT_NAMES.filter((name) => inputs[name]),
    gapShare: () => once.get(gapShare),
    hasScatteredGaps: () => hasScatteredGaps(inputs, 1 / 8),
    isRough: () =>
      (once.get(gapShare) > WIDE_HOLES && !hasScatteredGaps(inputs, 1 / 2)) ||
      hasOutliers(inputs, once.get(typicalMagnitude)),
    typicalMagnitude: () => once.get(typicalMagnitude),
  };
}

/** These find gaps that are one sample in 400, at about which rate a large kernel's validity first needs an FFT. */
const RUNS = 64;
const RUN = 64;
const MOST_PROBES = 4096;
/** Fewer samples than this could all be outliers. */
const FEWEST_FOUND = 16;
/** Rough data has holes over this share of it, or samples this many times the typical magnitude. */
const WIDE_HOLES = 0.05;
const OUTLIER = 1e4;

/** The flat position of the `n`-th of a fixed sequence of samples, spread evenly and blind to the data's periods. */
export function probe(n: number, size: number): number {
  // Steps of the golden ratio never bunch up.
  return Math.floor(((0.5 + n * 0.6180339887498949) % 1) * size);
}

/** An estimate of the share of samples that are missing. It costs far less than any convolution of the data. */
function gapShare(inputs: Inputs): number {
  const size = sizeOf(inputs.values.shape);
  const probes = Math.min(1024, 16 + (size >> 9));
  let gaps = 0;
  for (let n = 0; n < probes; n++) if (isMissingAt(inputs, probe(n, size))) gaps++;
  return gaps / probes;
}

/** Whether gaps lie all over the data, and not just in a few regions. Then this `share` of short runs is partly missing. */
function hasScatteredGaps(inputs: Inputs, share: number): boolean {
  const size = sizeOf(inputs.values.shape);
  let partial = 0;
  for (let n = 0; n < RUNS && partial < share * RUNS; n++) {
    const start = probe(n, size);
    const first = isMissingAt(inputs, start);
    let length = 1;
    while (length < RUN && start + length < size && isMissingAt(inputs, start + length) === first) length++;
    if (length < RUN) partial++;
  }
  return partial >= share * RUNS;
}

function hasOutliers(inputs: Inputs, typical: number): boolean {
  // Each probe misses the cache, and brings a few samples with it.
  const probes = Math.min(MOST_PROBES, sizeOf(inputs.values.shape) >> 8);
  return nonZeroMagnitudes(inputs, 4, probes).some((magnitude) => magnitude > OUTLIER * typical);
}

/**
 * The data's typical magnitude, against which round-off is judged. It is the lower quartile of a sample of those that
 * are not zero, so that it errs on the strict side of their median.
 */
export function typicalMagnitude(inputs: Inputs): number {
  let magnitudes = nonZeroMagnitudes(inputs, 1, 64);
  // Counts may be nearly all zero. Then each probe takes a run of samples, and all are used, lest one patch speak for the rest.
  const run = Math.min(RUN, Math.floor(sizeOf(inputs.values.shape) / (4 * MOST_PROBES)));
  if (magnitudes.length < FEWEST_FOUND && run > 1)
    magnitudes = nonZeroMagnitudes(inputs, run, Number.POSITIVE_INFINITY);
  return magnitudes.length < FEWEST_FOUND ? 0 : new Float64Array(magnitudes).sort()[magnitudes.length >> 2];
}

/** Those of the valid samples in a `run` along the row from each probe, until there are `enough`. */
function nonZeroMagnitudes(inputs: Inputs, run: number, enough: number): number[] {
  const { shape, data } = inputs.values;
  const size = sizeOf(shape);
  const width = shape[shape.length - 1];
  const magnitudes: number[] = [];
  for (let n = 0; n < Math.min(size, MOST_PROBES) && magnitudes.length < enough; n++) {
    const start = probe(n, size);
    for (let flat = start, end = start + Math.min(run, width - (start % width)); flat < end; flat++) {
      const magnitude = Math.abs(data[offsetOf(inputs.values, flat)]);
      if (magnitude > 0 && Number.isFinite(magnitude) && !isMissingAt(inputs, flat)) magnitudes.push(magnitude);
    }
  }
  return magnitudes;
}

function isMissingAt({ values, mask, weights }: Inputs, flat: number): boolean {
  if (Number.isNaN(values.data[offsetOf(values, flat)])) return true;
  if (mask && mask.data[offsetOf(mask, flat)] !== 0) return true;
  return weights !== undefined && !weights.data[offsetOf(weights, flat)];
}

/** Where a view keeps the sample that has this place in row-major order. */
function offsetOf({ shape, stride, offset }: View, flat: number): number {
  let [at, rest] = [offset, flat];
  for (let axis = shape.length - 1; axis > 0; axis--) {
    const outer = Math.floor(rest / shape[axis]);
    at += (rest - outer * shape[axis]) * stride[axis];
    rest = outer;
  }
  return at + rest * stride[0];
}
