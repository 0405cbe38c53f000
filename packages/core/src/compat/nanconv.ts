import { toArray } from "../arrays/input.js";
import { formatShape } from "../arrays/shape.js";
import type { ArrayInput, FloatArray, NdArray } from "../arrays/types.js";
import { kernelOf, warnOfSmallSum } from "../convolve/kernel-argument.js";
import { convolvePlain } from "../convolve/plain.js";
import { sumsToZero, totalsOf } from "../engine/problem/taps.js";
import { changeByTaps, labelledAs, treatmentIn } from "../labels/convolved.js";
import type { ResultFor } from "../labels/types.js";
import { ArgumentError } from "../validation/errors.js";
import { call, option, say } from "../validation/messages.js";
import { checkAgainst, type OptionsOf, yesOrNo } from "../validation/option-table.js";
import { hasGaps, validityOf } from "./gaps.js";

const NANCONV_OPTIONS = {
  /** Corrects the edges as well as the gaps, which also normalises the kernel. Default false. */
  edge: yesOrNo("correct the edges as well as the gaps"),
  /** Puts the gaps back. Default false. */
  nanout: yesOrNo("put the gaps back"),
  /** Treats a row and a column as two vectors, and keeps the data's orientation. Default false. */
  oneD: yesOrNo("treat a row and a column as two vectors"),
};

export interface NanconvOptions extends OptionsOf<typeof NANCONV_OPTIONS> {}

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
  checkAgainst("nanconv", options, NANCONV_OPTIONS);
  const { edge = false, nanout: preserveNan = false, oneD = false } = options;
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
    throw new ArgumentError(
      name,
      shape,
      say`has ${shape.length} axes, but ${call("nanconv")} takes 1 or 2`,
      say`use ${call("convolve")}`,
    );
  }
  if (oneD && !shape.includes(data.length)) {
    const rule = say`has shape ${formatShape(shape)}, but ${option("oneD")} needs a row or a column`;
    throw new ArgumentError(name, shape, rule, say`drop ${option("oneD")}`);
  }
  return { data, shape: oneD || shape.length === 1 ? [1, data.length] : shape };
}

/** (A∗k) / (V∗k), where A is the data with gaps as 0 and V is its validity. NaN where V∗k is 0. */
function weightedMean(samples: NdArray, kernel: NdArray<Float64Array>, preserveNan: boolean): FloatArray {
  const totals = totalsOf(kernel.data);
  if (!sumsToZero(totals)) {
    const options = { boundary: "ignore", nanTreatment: "renormalize", preserveNan } as const;
    return convolvePlain(samples, { ...kernel, data: kernel.data.map((tap) => tap / totals.sum) }, options).data;
  }
  // The engine's ratio is scaled by sum(k), so it cannot serve here. Direct sums keep small denominators accurate.
  const top = convolvePlain(samples, kernel, { nanTreatment: "fill", preserveNan, method: "direct" }).data;
  const bottom = convolvePlain(validityOf(samples), kernel, { method: "direct" }).data;
  return top.map((sum, i) => (sumsToZero({ ...totals, sum: bottom[i] }) ? Number.NaN : sum / bottom[i]));
}

/** A∗k where the window has no gap, and elsewhere the weighted mean times 1∗k. */
function withEdgeEffects(samples: NdArray, kernel: NdArray<Float64Array>, preserveNan: boolean): FloatArray {
  const result = convolvePlain(samples, kernel, { nanTreatment: "propagate", preserveNan }).data;
  if (!hasGaps(samples)) return result;
  const mean = weightedMean(samples, kernel, preserveNan);
  const inside = convolvePlain({ data: new Uint8Array(result.length).fill(1), shape: samples.shape }, kernel).data;
  for (let i = 0; i < result.length; i++) if (Number.isNaN(result[i])) result[i] = mean[i] * inside[i];
  return result;
}
