import { hasGaps } from "../arrays/gaps.js";
import { toArray } from "../arrays/input.js";
import { formatShape } from "../arrays/shape.js";
import type { ArrayInput, FloatArray, NdArray } from "../arrays/types.js";
import { prepareByTaps } from "../calls/by-taps.js";
import { onScaleOf } from "../calls/kernel-scale.js";
import { kernelOf, warnOfSmallSum } from "../convolve/kernel-argument.js";
import { ERROR_OPTIONS, type ErrorOptions } from "../convolve/options.js";
import { convolvePlain } from "../convolve/plain.js";
import type { ConvolveResult } from "../engine/problem/request.js";
import { sumsToZero, totalsOf } from "../engine/problem/taps.js";
import { treatmentIn } from "../labels/convolved.js";
import type { ResultFor } from "../labels/types.js";
import { ArgumentError } from "../validation/errors.js";
import { call, option, say } from "../validation/messages.js";
import { checkAgainst, type OptionsOf, yesOrNo } from "../validation/option-table.js";
import { validityOf } from "./gaps.js";

const NANCONV_OPTIONS = {
  /** Corrects the edges as well as the gaps, which also normalises the kernel. Default false. */
  edge: yesOrNo("correct the edges as well as the gaps"),
  /** Puts the gaps back. Default false. */
  nanout: yesOrNo("put the gaps back"),
  /** Treats a row and a column as two vectors, and keeps the data's orientation. Default false. */
  oneD: yesOrNo("treat a row and a column as two vectors"),
  ...ERROR_OPTIONS,
};

export interface NanconvOptions extends OptionsOf<typeof NANCONV_OPTIONS, ErrorOptions> {}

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
  const taps = asMatrix(kernelOf(onScaleOf(data, kernel), false), "kernel", oneD);
  // Without `edge`, the sum that is divided by is multiplied back.
  if (edge) warnOfSmallSum(totalsOf(taps.data));
  const { shape } = given;
  const axes = oneD ? [shape.indexOf(given.data.length)] : [...shape.keys()];
  const { inputs, finish } = prepareByTaps(
    data,
    options,
    () => ({
      name: "nanconv",
      treatment: treatmentIn(options, ["edge", "nanout"]),
      // On a series, only the middle row of a matrix falls on the data.
      kernel: axes.length === 2 ? taps : middleRowOf(taps),
      axes,
      boundary: shape.map(() => "fill"),
    }),
    {
      of: ({ values, variance }) => nanconv(values, kernel, { ...options, variance, correlation: "none" }),
      fillsGaps: !preserveNan,
    },
  );
  const sums = {
    preserveNan,
    variance: inputs.variance && { ...toArray(inputs.variance, "variance"), shape: samples.shape },
  };
  const { data: values, variance } = (edge ? weightedMean : withEdgeEffects)(samples, taps, sums);
  return finish({ data: values, shape, ...(variance && { variance: { data: variance.data, shape } }) });
}

type Sums = { preserveNan: boolean; variance?: NdArray };

function middleRowOf({ data, shape: [rows, columns] }: NdArray): FloatArray {
  return data.subarray((rows >> 1) * columns, ((rows >> 1) + 1) * columns);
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
function weightedMean(samples: NdArray, kernel: NdArray<Float64Array>, sums: Sums): ConvolveResult {
  const totals = totalsOf(kernel.data);
  if (!sumsToZero(totals)) {
    const options = { boundary: "ignore", nanTreatment: "renormalize", ...sums } as const;
    return convolvePlain(samples, { ...kernel, data: kernel.data.map((tap) => tap / totals.sum) }, options);
  }
  // The engine's ratio is scaled by sum(k), so it cannot serve here. Direct sums keep small denominators accurate.
  const top = convolvePlain(samples, kernel, { nanTreatment: "fill", ...sums, method: "direct" });
  const bottom = convolvePlain(validityOf(samples), kernel, { method: "direct" }).data;
  bottom.forEach((sum, i) => {
    const divisor = sumsToZero({ ...totals, sum }) ? Number.NaN : sum;
    top.data[i] /= divisor;
    if (top.variance) top.variance.data[i] /= divisor * divisor;
  });
  return top;
}

/** A∗k where the window has no gap, and elsewhere the weighted mean times 1∗k. */
function withEdgeEffects(samples: NdArray, kernel: NdArray<Float64Array>, sums: Sums): ConvolveResult {
  const result = convolvePlain(samples, kernel, { nanTreatment: "propagate", ...sums });
  if (!hasGaps(samples)) return result;
  const { data, variance } = result;
  const mean = weightedMean(samples, kernel, sums);
  const inside = convolvePlain({ data: new Uint8Array(data.length).fill(1), shape: samples.shape }, kernel).data;
  for (let i = 0; i < data.length; i++) {
    if (!Number.isNaN(data[i])) continue;
    data[i] = mean.data[i] * inside[i];
    if (variance && mean.variance) variance.data[i] = mean.variance.data[i] * inside[i] ** 2;
  }
  return result;
}
