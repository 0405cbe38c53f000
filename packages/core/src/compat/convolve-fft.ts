import { toFloat64, typedArrayName } from "../arrays/input.js";
import { sameShape } from "../arrays/shape.js";
import type { ArrayInput, FloatArray, NdArray } from "../arrays/types.js";
import { prepareByTaps } from "../calls/by-taps.js";
import { onScaleOf } from "../calls/kernel-scale.js";
import type { ConvolveOptions } from "../convolve/options.js";
import { convolveOn } from "../convolve/plain.js";
import type { Inputs } from "../engine/problem/inputs.js";
import type { ConvolveResult } from "../engine/problem/request.js";
import { sumsToZero, totalsOf } from "../engine/problem/taps.js";
import { multiply, powerOfTwoAtLeast, spectrumOf } from "../kernels/spectrum.js";
import { treatmentIn } from "../labels/convolved.js";
import type { ResultFor } from "../labels/types.js";
import { type ConvolveFftOptions, type FftCall, fftCallOf } from "./convolve-fft-options.js";
import { validityOf, withGapsAsZero } from "./gaps.js";
import { pad, rollCentreToStart } from "./padding.js";

/** A complex row-major array, with zero frequency at index 0. */
export interface Spectrum {
  real: FloatArray;
  imag: FloatArray;
  shape: number[];
}

/**
 * Gives fft(data) · fft(kernel) at the padded size, with the kernel's centre rolled to index 0.
 *
 * @example
 * const { real, imag, shape } = convolveFft([1, 0, 3], [1, 1, 1], { returnFft: true });
 */
export function convolveFft(
  data: ArrayInput,
  kernel: ArrayInput,
  options: ConvolveFftOptions & { returnFft: true },
): Spectrum;
/**
 * Convolution with the interface of astropy 0.1's `convolve_fft`, in any rank. NaN counts as 0 unless you pass
 * `interpolateNan`, and the result is as large as the larger of data and kernel. It keeps the data's labels if it has
 * the data's shape. For new work, use `convolve`.
 *
 * @example
 * convolveFft([1, NaN, 3], [1, 1, 1], { interpolateNan: true, normalizeKernel: true }).data; // [0.5, 2, 1.5]
 */
export function convolveFft<Input extends ArrayInput>(
  data: Input,
  kernel: ArrayInput,
  options?: ConvolveFftOptions & { returnFft?: false },
): ResultFor<Input>;
/** Gives a spectrum or an array, as `returnFft` says. */
export function convolveFft(data: ArrayInput, kernel: ArrayInput, options?: ConvolveFftOptions): NdArray | Spectrum;
export function convolveFft(
  data: ArrayInput,
  kernel: ArrayInput,
  options: ConvolveFftOptions = {},
): NdArray | Spectrum {
  const call = fftCallOf(data, onScaleOf(data, kernel), options);
  if (call.returnFft) return spectrumProduct(call);
  const plain = {
    ...options,
    returnFft: false,
    quiet: true,
    fillValue: 0 * (options.fillValue ?? 0),
    correlation: "none",
  } as const;
  const plainSums = {
    of: ({ values, variance }: Inputs) => convolveFft(values, kernel, { ...plain, variance }),
    fillsGaps: true,
  };
  const { inputs, finish } = prepareByTaps(
    data,
    options,
    (shape) => ({
      name: "convolveFft",
      treatment: treatmentIn(options, TREATMENT),
      kernel: call.kernel,
      axes: [...shape.keys()],
      boundary: shape.map(() => (call.padding === undefined ? "wrap" : "fill")),
    }),
    plainSums,
  );
  // NaN that counts as 0, and the padding, are exact.
  const values = inputs.variance && toFloat64(inputs.values, "data").data;
  const squares =
    inputs.variance && toFloat64(inputs.variance, "variance").data.map((v, i) => (Number.isNaN(values?.[i]) ? 0 : v));
  const padding = call.padding === undefined ? undefined : 0;
  const variance = squares && frameOf({ ...call, samples: { data: squares, shape: call.samples.shape }, padding });
  const result = convolveFrame(call, frameOf(call), call.crop ? call.padding : undefined, variance);
  return finish(result, sameShape(result.shape, call.samples.shape));
}

const TREATMENT = ["boundary", "fillValue", "normalizeKernel", "interpolateNan", "ignoreEdgeZeros", "minWt"] as const;

/** The samples with as much of their padding as the result has. */
function frameOf(call: FftCall): NdArray {
  const { samples, padding } = call;
  if (padding === undefined || !call.crop) return periodOf(call);
  // The data's centre, floor(n / 2), stays the result's, so that data and kernel may change places.
  const shape = samples.shape.map((length, axis) => Math.max(length, call.kernel.shape[axis]));
  const corner = shape.map((length, axis) => (length >> 1) - (samples.shape[axis] >> 1));
  return sameShape(shape, samples.shape) ? samples : pad(samples, shape, corner, padding);
}

/** The array that the classic function transforms: one period of what the kernel runs over. */
function periodOf({ samples, kernel, padding, fftPad }: FftCall): NdArray {
  if (padding === undefined) return samples;
  const least = samples.shape.map((length, axis) => length + kernel.shape[axis]);
  const origin = least.map(() => 0);
  return pad(samples, fftPad ? least.map(powerOfTwoAtLeast) : least, origin, padding);
}

function spectrumProduct(call: FftCall): Spectrum {
  const period = withGapsAsZero(periodOf(call));
  const { shape } = period;
  const product = spectrumOf(call.backend, period);
  multiply(product, spectrumOf(call.backend, rollCentreToStart(call.kernel, shape)));
  if (typedArrayName(period.data) !== "Float32Array") return { ...product, shape };
  return { real: Float32Array.from(product.real), imag: Float32Array.from(product.imag), shape };
}

/** Convolves `frame`, which has `padding` around it or, if that is undefined, repeats. */
function convolveFrame(
  { kernel, minWt, backend, engine }: FftCall,
  frame: NdArray,
  padding: number | undefined,
  variance?: NdArray,
): ConvolveResult {
  const run = (data: ArrayInput, options: ConvolveOptions) =>
    convolveOn(backend.name, data, kernel, {
      ...engine,
      boundary: padding === undefined ? "wrap" : "fill",
      ...options,
    });
  if (minWt === undefined) return run(frame, { fillValue: padding, variance });

  const totals = totalsOf(kernel.data);
  const ratio = { fillValue: padding, nanTreatment: "renormalize", variance } as const;
  const put = (result: ConvolveResult, i: number, value: number) => {
    result.data[i] = value;
    if (result.variance) result.variance.data[i] = value;
  };
  if (!totals.isSigned) {
    // With taps of one sign, the convolved weight is the coverage.
    const { coverage, ...result } = run(frame, { ...ratio, minCoverage: minWt, coverage: minWt === 0 });
    for (let i = 0; coverage && i < coverage.data.length; i++) {
      if (Number.isNaN(result.data[i]) && coverage.data[i] === 0) put(result, i, 0);
    }
    return result;
  }

  // With both signs it is sum_valid(k) / sum(k), which coverage, being a share of |k|, cannot tell.
  const result = run(frame, ratio);
  const sums = run(validityOf(frame), { fillValue: Number.isNaN(padding) ? 0 : 1 }).data;
  const isRoundOff = (sum: number) => sumsToZero({ ...totals, sum });
  sums.forEach((sum, i) => {
    if (minWt === 0 && isRoundOff(sum)) put(result, i, 0);
    else if (sum / totals.sum < minWt && !isRoundOff(sum - minWt * totals.sum)) put(result, i, Number.NaN);
  });
  return result;
}
