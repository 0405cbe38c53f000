// Inflating a sample's variance counts its neighbours even where a window does not reach them. That overstates the variance
// where a kernel with a sharp edge hangs over a corner, or where only its rim reaches the samples around a hole. There, a
// window holds in effect n = (Σ c σ)² / Σ c² σ² samples, which are at most as correlated as n samples in a compact patch.
import { nextGap } from "../arrays/gaps.js";
import { flatten, type View } from "../arrays/input.js";
import { stridesOf } from "../arrays/shape.js";
import type { Inputs } from "../engine/problem/inputs.js";
import type { ConvolveResult } from "../engine/problem/request.js";
import type { CorrelationTerm } from "../noise/correlation.js";
import { FWHM_PER_SIGMA } from "../noise/terms.js";
import { type Factor, isTaps } from "./lags.js";
import { seenThrough, separated } from "./memory.js";
import type { Overlap } from "./overlap.js";

/** Whether a kernel has negative taps, which the bound does not hold for, and whether it has sharp edges along two axes. */
export function formOf(kernel: readonly Factor[]): { isSigned: boolean; hasCorners: boolean } {
  const isSigned = kernel.some((factor) =>
    (isTaps(factor) ? factor.taps.data : factor.lags)?.some((value) => value < 0),
  );
  const terms = isSigned ? "unknown" : seenThrough([], kernel);
  const isSharp = ({ lags, widths }: CorrelationTerm) => lags && (lags.length === 0 || lags.length * widths[0] > 3);
  const isPlateau = (factor: Factor) => {
    if (!isTaps(factor) || factor.axes.length < 2) return false;
    const [first, second, third] = [1, 2, 3].map((power) => sum(factor.taps.data, power));
    // This ratio is 1 for a disc, and 3/4 for a Gaussian.
    return second * second > 0.85 * first * third;
  };
  return { isSigned, hasCorners: terms !== "unknown" && (terms.filter(isSharp).length > 1 || kernel.some(isPlateau)) };
}

function sum(values: ArrayLike<number>, power = 1): number {
  let total = 0;
  for (let i = 0; i < values.length; i++)
    total += values[i] * (power > 1 ? values[i] : 1) * (power > 2 ? values[i] : 1);
  return total;
}

export function hasGaps({ values, mask, weights }: Inputs): boolean {
  return mask !== undefined || weights !== undefined || nextGap(values.data) < values.data.length;
}

/** Each sample's σ, with the gaps of the values. One that is unknown is infinite, and so bounds nothing. */
export function errorsAt(values: View, variance: View): View {
  const isSingle = values.data instanceof Float32Array;
  const [samples, squares] = [values, variance].map((view) =>
    view.data instanceof Float32Array ? flatten(view, Float32Array) : flatten(view, Float64Array),
  );
  const data = new (isSingle ? Float32Array : Float64Array)(samples.length);
  for (let i = 0; i < data.length; i++)
    data[i] = Number.isNaN(samples[i])
      ? Number.NaN
      : squares[i] >= 0
        ? Math.sqrt(squares[i])
        : Number.POSITIVE_INFINITY;
  return { data, shape: values.shape, stride: stridesOf(values.shape), offset: 0 };
}

/** A window far from gaps and edges: its samples in effect, how many times correlation raises its variance, and its rank. */
export interface Interior {
  count: number;
  gain: number;
  rank: number;
}

/** Whether a window is so much wider than the noise is correlated that its sharp edges hardly matter. */
export const isWide = ({ gain = 1, count = 0 }: Partial<Interior>) => gain < count / 5;

/** Undefined where windows differ from place to place, or the array is too small to have one. */
export function interiorOf(
  kernel: readonly Factor[],
  overlaps: readonly Overlap[],
  shape: readonly number[],
): Interior | undefined {
  const factors = kernel.flatMap(separated);
  const varies = factors.some((factor) => !isTaps(factor) && (factor.stretch || factor.inCoords));
  const isClipped = overlaps.some(({ axes, lags }) =>
    axes.some((axis, own) => lags.shape[own] > Math.max(1, shape[axis] - 2)),
  );
  if (varies || isClipped || overlaps.some(({ gain, places }) => gain || places.some(Boolean))) return undefined;
  const countOf = (factor: Factor) => {
    if (isTaps(factor)) return sum(factor.taps.data) ** 2 / sum(factor.taps.data, 2);
    const { widths, lags, tilt = 0 } = factor;
    if (lags) return widths[0] * (1 + 2 * sum(lags));
    return Math.max(
      1,
      widths.reduce((all, width) => (all * width * 2 * Math.sqrt(Math.PI)) / FWHM_PER_SIGMA, Math.sqrt(1 - tilt ** 2)),
    );
  };
  return {
    count: factors.reduce((all, factor) => all * countOf(factor), 1),
    gain: overlaps.reduce((all, { lags }) => all * sum(lags.data), 1),
    rank: factors.flatMap(({ axes }) => axes).length,
  };
}

/** The bound is this much above the interior's own variance, so that it changes nothing there. */
const SLACK = 1.005;

/**
 * Lowers the result's variance to the bound, in place. `plain` has Σ c σ, and the variance for independent samples. With no
 * interior, the bound is that of samples that are wholly correlated.
 */
export function bounded<Result extends ConvolveResult>(
  result: Result,
  plain: ConvolveResult,
  interior: Partial<Interior>,
): Result {
  const [data, sums, independent] = [result.variance?.data ?? [], plain.data, plain.variance?.data ?? []];
  // For Gaussians, the inverse squares of the widths of a window and of ρ add up to that of their overlap.
  const { count = 0, gain = 0, rank = 2 } = interior;
  const squareOf = (n: number) => (rank === 2 ? n : n ** (2 / rank)) - 1;
  const ofNoise = count ? Math.max(0, 1 / squareOf(SLACK * gain) - 1 / squareOf(count)) : 0;
  for (let i = 0; i < data.length; i++) {
    const n = (sums[i] * sums[i]) / independent[i];
    const square = 1 + 1 / (1 / Math.max(0, squareOf(n)) + ofNoise);
    const most = independent[i] * (rank === 2 ? square : square ** (rank / 2));
    if (data[i] > most) data[i] = most;
  }
  return result;
}
