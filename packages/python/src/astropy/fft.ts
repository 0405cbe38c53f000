// astropy's `convolve_fft`, on the engine. It convolves cyclically in a padded frame, which is built only if it shows.
import { type ConvolveOptions, convolve, convolveFft, type NdArray, select } from "@nanvolve/core";
import { ArgumentError, call, choice, hasGaps, option, pad, say, validityOf, warn } from "@nanvolve/core/internal";
import {
  type AstropyCall,
  cannotInterpolate,
  checkRanks,
  fault,
  hasInfinity,
  LEAST_SUM,
  scaled,
  sumOf,
  unnormalisable,
} from "./rules.js";

type Call = AstropyCall<{
  /** A function stands for the number that the user's own gave. */
  normalizeKernel: boolean | (() => number);
  crop: boolean;
  returnFft: boolean;
  fftPad: boolean | null;
  psfPad: boolean | null;
  minWt: number;
  dealias: boolean;
}>;

/** astropy takes a convolved weight below this for none. */
const NO_WEIGHT = 10 * Number.EPSILON;

export function astropyConvolveFft({
  data,
  kernel,
  options,
}: Call): { values: NdArray } | { real: NdArray; imag: NdArray } {
  const interpolates = choice("nanTreatment", options.nanTreatment, ["interpolate", "fill"]) === "interpolate";
  checkRanks(data, kernel);
  const gaps: number[] = [];
  // NaN that is only interpolated needs no list.
  if (!interpolates || options.preserveNan || hasInfinity(data))
    for (let i = 0; i < data.data.length; i++) if (!Number.isFinite(data.data[i])) gaps.push(i);
  if (!interpolates && gaps.length > 0 && !Number.isFinite(options.fillValue))
    throw new ArgumentError(
      "fillValue",
      options.fillValue,
      `is ${options.fillValue}, which cannot fill the gaps`,
      "pass a finite number",
    );
  for (const gap of gaps) data.data[gap] = interpolates ? Number.NaN : options.fillValue;
  const { taps, scale } = normalised(
    { ...kernel, data: kernel.data.map((tap) => (Number.isFinite(tap) ? tap : 0)) },
    options,
    interpolates,
  );

  const { shape, isLinear } = frameOf(data.shape, kernel.shape, options);
  const outside = options.boundary === "wrap" ? 0 : options.fillValue;
  const padding = Number.isFinite(outside) ? outside : interpolates ? Number.NaN : 0;
  const corner = shape.map((length, axis) => (length >> 1) - (data.shape[axis] >> 1));
  const frame = () => pad(data, shape, corner, padding);
  const whole = scaled(taps, 1 / scale);
  if (options.returnFft) {
    const { real, imag } = convolveFft(frame(), whole, { returnFft: true, boundary: "wrap", quiet: true });
    return { real: { data: real, shape }, imag: { data: imag, shape } };
  }

  const inside = Object.fromEntries(corner.map((first, axis) => [axis, { index: [first, first + data.shape[axis]] }]));
  const run = (samples: NdArray, fillValue: number, weights: NdArray, more?: ConvolveOptions): NdArray => {
    if (isLinear) return convolve(samples, weights, { fillValue, ...more });
    return select(convolve(pad(samples, shape, corner, fillValue), weights, { boundary: "wrap", ...more }), inside);
  };
  // The ratio of two sums does not depend on the kernel's size, and astropy multiplies it by `scale`.
  const values = interpolates
    ? run(data, padding, scaled(taps, sumOf(taps) / scale), { nanTreatment: "renormalize" })
    : run(data, padding, whole);
  if (interpolates) {
    const { minWt } = options;
    const needsWeights = minWt > 0 || taps.data.some((tap) => tap < 0);
    const validity = () => ({ data: Float64Array.from(validityOf(data).data), shape: data.shape });
    const weights = needsWeights ? run(validity(), Number.isNaN(padding) ? 0 : 1, taps).data : undefined;
    if (weights || hasGaps(values))
      for (let i = 0; i < values.data.length; i++) {
        if (Number.isNaN(values.data[i]) || (weights && weights[i] < (minWt || NO_WEIGHT)))
          values.data[i] = minWt > 0 ? Number.NaN : 0;
      }
  }
  if (options.preserveNan) for (const gap of gaps) values.data[gap] = Number.NaN;
  if (options.crop) return { values };

  // Around the data astropy divides by nothing, and so gives the plain sum, or 0 if the padding has no weight.
  const around = convolve(frame(), whole, { boundary: "wrap", nanTreatment: "fill" });
  if (Number.isNaN(padding)) around.data.fill(options.minWt > 0 ? Number.NaN : 0);
  const isAround = pad({ ...data, data: new Float64Array(data.data.length) }, shape, corner, 1).data;
  const framed = pad(values, shape, corner, 0);
  return { values: { shape, data: framed.data.map((value, i) => (isAround[i] ? around.data[i] : value)) } };
}

/** The taps by which astropy weighs samples, and the factor by which it multiplies the result. */
function normalised(
  kernel: NdArray,
  options: Call["options"],
  interpolates: boolean,
): { taps: NdArray; scale: number } {
  const { normalizeKernel } = options;
  const sum = sumOf(kernel);
  if (normalizeKernel === true) {
    if (sum < LEAST_SUM) throw unnormalisable(sum);
    return { taps: scaled(kernel, sum), scale: 1 };
  }
  if (normalizeKernel) return { taps: scaled(kernel, normalizeKernel()), scale: normalizeKernel() };
  if (Math.abs(sum) >= options.normalizationZeroTol) return { taps: scaled(kernel, sum), scale: sum };
  if (interpolates) throw cannotInterpolate(sum);
  return { taps: kernel, scale: 1 };
}

/** The frame's shape, and whether it is so large that nothing wraps round onto the data. */
function frameOf(
  dataShape: number[],
  kernelShape: number[],
  options: Call["options"],
): { shape: number[]; isLinear: boolean } {
  const { boundary, psfPad, fftPad, dealias } = options;
  if (boundary === "extend")
    throw fault(
      "not-implemented",
      say`${call("convolveFft")} lacks ${option("boundary", "extend")}`,
      say`use ${call("convolve")}`,
    );
  const wraps = choice("boundary", boundary ?? "fill", ["fill", "wrap"]) === "wrap";
  for (const name of ["psfPad", "fftPad", "dealias"] as const)
    if (wraps && options[name])
      throw new ArgumentError(
        name,
        true,
        say`cannot go with ${option("boundary", "wrap")}, which takes no padding`,
        "leave it out",
      );
  if (boundary === null) warn("no-boundary", say`${call("convolveFft")} takes ${option("boundary", null)} as "fill"`);
  if (boundary === "fill" && psfPad === false)
    warn(
      "wraps-round",
      say`with ${option("psfPad", false)} the data wraps round, despite ${option("boundary", "fill")}`,
    );
  const isLinear = !wraps && (psfPad ?? true);
  const shape = dataShape.map((length, axis) => {
    const least = isLinear ? length + kernelShape[axis] : Math.max(length, kernelShape[axis]);
    const wanted = dealias ? least + Math.ceil(least / 2) : least;
    return !wraps && (fftPad ?? true) ? fastLength(wanted) : wanted;
  });
  return { shape, isLinear };
}

/** The least length from this one on that has no prime factor above 11, as SciPy pads to. */
function fastLength(least: number): number {
  let rest = least;
  for (const prime of [2, 3, 5, 7, 11]) while (rest % prime === 0) rest /= prime;
  return rest === 1 ? least : fastLength(least + 1);
}
