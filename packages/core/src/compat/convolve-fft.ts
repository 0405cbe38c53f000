import { typedArrayName } from "../arrays/input.js";
import { sameShape } from "../arrays/shape.js";
import type { ArrayInput, FloatArray, NdArray } from "../arrays/types.js";
import { convolveOn } from "../convolve/plain.js";
import type { ConvolveOptions } from "../convolve/types.js";
import { sumsToZero, totalsOf } from "../engine/problem/taps.js";
import { changeByTaps, labelledAs, treatmentIn } from "../labels/convolved.js";
import type { ResultFor } from "../labels/types.js";
import { type ConvolveFftOptions, type FftCall, fftCallOf } from "./convolve-fft-options.js";
import { validityOf, withGapsAsZero } from "./gaps.js";
import { pad, rollCentreToStart } from "./padding.js";
import { multiply, powerOfTwoAtLeast, spectrumOf } from "./spectrum.js";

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
  const call = fftCallOf(data, kernel, options);
  if (call.returnFft) return spectrumProduct(call);
  const result = convolved(call);
  const { shape } = call.samples;
  if (!sameShape(result.shape, shape)) return result;
  const treatment = treatmentIn(options, [
    "boundary",
    "fillValue",
    "normalizeKernel",
    "interpolateNan",
    "ignoreEdgeZeros",
    "minWt",
  ]);
  return labelledAs(data, shape, result, (labels) =>
    changeByTaps("convolveFft", labels, call.kernel.shape, [...shape.keys()], treatment),
  );
}

function convolved(call: FftCall): NdArray {
  if (call.padding === undefined || !call.crop) return convolveFrame(call, periodOf(call), undefined);

  // The data's centre, floor(n / 2), stays the result's, so that data and kernel may change places.
  const { samples, padding } = call;
  const shape = samples.shape.map((length, axis) => Math.max(length, call.kernel.shape[axis]));
  const corner = shape.map((length, axis) => (length >> 1) - (samples.shape[axis] >> 1));
  const frame = sameShape(shape, samples.shape) ? samples : pad(samples, shape, corner, padding);
  return convolveFrame(call, frame, padding);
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
): NdArray {
  const run = (data: ArrayInput, options: ConvolveOptions) =>
    convolveOn(backend.name, data, kernel, {
      ...engine,
      boundary: padding === undefined ? "wrap" : "fill",
      ...options,
    });
  if (minWt === undefined) return run(frame, { fillValue: padding });

  const totals = totalsOf(kernel.data);
  const ratio = { fillValue: padding, nanTreatment: "renormalize" } as const;
  if (!totals.isSigned) {
    // With taps of one sign, the convolved weight is the coverage.
    const { data, shape, coverage } = run(frame, { ...ratio, minCoverage: minWt, coverage: minWt === 0 });
    for (let i = 0; coverage && i < data.length; i++) {
      if (Number.isNaN(data[i]) && coverage.data[i] === 0) data[i] = 0;
    }
    return { data, shape };
  }

  // With both signs it is sum_valid(k) / sum(k), which coverage, being a share of |k|, cannot tell.
  const result = run(frame, ratio);
  const sums = run(validityOf(frame), { fillValue: Number.isNaN(padding) ? 0 : 1 }).data;
  const isRoundOff = (sum: number) => sumsToZero({ ...totals, sum });
  sums.forEach((sum, i) => {
    if (minWt === 0 && isRoundOff(sum)) result.data[i] = 0;
    else if (sum / totals.sum < minWt && !isRoundOff(sum - minWt * totals.sum)) result.data[i] = Number.NaN;
  });
  return result;
}
