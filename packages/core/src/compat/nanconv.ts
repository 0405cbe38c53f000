import { toArray } from "../arrays/input.js";
import { formatShape } from "../arrays/shape.js";
import type { ArrayInput, FloatArray, NdArray } from "../arrays/types.js";
import { convolve } from "../convolve/convolve.js";
import { kernelOf, warnOfSmallSum } from "../convolve/kernel-argument.js";
import { sumsToZero, totalsOf } from "../engine/problem/taps.js";
import { changeByTaps, labelledAs, treatmentIn } from "../labels/convolved.js";
import type { ResultFor } from "../labels/types.js";
import { ArgumentError } from "../validation/errors.js";
import { checkOptions, flag } from "../validation/options.js";
import { hasGaps, validityOf } from "./gaps.js";

export interface NanconvOptions {
  /** Corrects the edges as well as the gaps, which also normalises the kernel. Default false. */
  edge?: boolean;
  /** Puts the gaps back. Default false. */
  nanout?: boolean;
  /** Treats a row and a column as two vectors, and keeps the data's orientation. Default false. */
  oneD?: boolean;
}

/**
 * The MATLAB function: a same-size convolution in 1-D or 2-D that corrects for gaps.
 * On data with no gaps it is `conv2(data, kernel, 'same')`.
 *
 * @example
 * nanconv([1, NaN, 3, 4], [1, 1, 1], { edge: true }).data; // [1, 2, 3.5, 3.5]
 */
export function nanconv<Input extends ArrayInput>(
  data: Input,
  kernel: ArrayInput,
  options?: NanconvOptions,
): ResultFor<Input>;
export function nanconv(data: ArrayInput, kernel: ArrayInput, options: NanconvOptions = {}): NdArray {
  checkOptions("nanconv", options, ["edge", "nanout", "oneD"]);
  const edge = flag("edge", options.edge);
  const preserveNan = flag("nanout", options.nanout);
  const oneD = flag("oneD", options.oneD);
  const given = toArray(data, "data");
  const samples = asMatrix(given, "data", oneD);
  const taps = asMatrix(kernelOf(kernel, false), "kernel", oneD);
  // Without `edge`, the sum that is divided by is multiplied back.
  if (edge) warnOfSmallSum(totalsOf(taps.data));
  const result = edge ? weightedMean(samples, taps, preserveNan) : withEdgeEffects(samples, taps, preserveNan);
  const { shape } = given;
  const axes = oneD ? [shape.indexOf(result.length)] : [...shape.keys()];
  return labelledAs(data, shape, { data: result, shape }, (labels) =>
    changeByTaps("nanconv", labels, taps.shape.slice(-axes.length), axes, treatmentIn(options, ["edge", "nanout"])),
  );
}

/** As in MATLAB, a flat list is a row. With `oneD`, so is a column. */
function asMatrix<Data extends FloatArray>({ data, shape }: NdArray<Data>, name: string, oneD: boolean): NdArray<Data> {
  if (shape.length > 2) {
    throw new ArgumentError(name, shape, `has ${shape.length} axes, but nanconv takes 1 or 2; use convolve`);
  }
  if (oneD && !shape.includes(data.length)) {
    const rule = `has shape ${formatShape(shape)}, but oneD needs a row or a column; drop oneD`;
    throw new ArgumentError(name, shape, rule);
  }
  return { data, shape: oneD || shape.length === 1 ? [1, data.length] : shape };
}

/** (A∗k) / (V∗k), where A is the data with gaps as 0 and V is its validity. NaN where V∗k is 0. */
function weightedMean(samples: NdArray, kernel: NdArray<Float64Array>, preserveNan: boolean): FloatArray {
  const totals = totalsOf(kernel.data);
  if (!sumsToZero(totals)) {
    const options = { boundary: "ignore", nanTreatment: "renormalize", preserveNan } as const;
    return convolve(samples, { ...kernel, data: kernel.data.map((tap) => tap / totals.sum) }, options).data;
  }
  // The engine's ratio is scaled by sum(k), so it cannot serve here. Direct sums keep small denominators accurate.
  const top = convolve(samples, kernel, { nanTreatment: "fill", preserveNan, method: "direct" }).data;
  const bottom = convolve(validityOf(samples), kernel, { method: "direct" }).data;
  return top.map((sum, i) => (sumsToZero({ ...totals, sum: bottom[i] }) ? Number.NaN : sum / bottom[i]));
}

/** A∗k where the window has no gap, and elsewhere the weighted mean times 1∗k. */
function withEdgeEffects(samples: NdArray, kernel: NdArray<Float64Array>, preserveNan: boolean): FloatArray {
  const result = convolve(samples, kernel, { nanTreatment: "propagate", preserveNan }).data;
  if (!hasGaps(samples)) return result;
  const mean = weightedMean(samples, kernel, preserveNan);
  const inside = convolve({ data: new Uint8Array(result.length).fill(1), shape: samples.shape }, kernel).data;
  for (let i = 0; i < result.length; i++) if (Number.isNaN(result[i])) result[i] = mean[i] * inside[i];
  return result;
}
