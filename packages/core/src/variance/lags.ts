// The autocorrelation of kernels, as a table of whole lags.
import { advance, sizeOf, stridesOf } from "../arrays/shape.js";
import type { NdArray } from "../arrays/types.js";
import { convolvePlain } from "../convolve/plain.js";
import type { CorrelationTerm } from "../noise/correlation.js";
import { FWHM_PER_SIGMA, merged } from "../noise/terms.js";

/** A kernel that is known tap by tap. */
export interface Taps {
  axes: number[];
  taps: NdArray<Float64Array>;
}

/** One of the kernels that a smoothing is the convolution of. */
export type Factor = CorrelationTerm | Taps;

/** A table with an odd length along each axis, and lag 0 in its middle. */
export type Lags = NdArray<Float64Array>;

export const isTaps = (factor: Factor): factor is Taps => "taps" in factor;

/** A Gaussian's autocorrelation is below 4e-5 past this many of its sigmas. */
const REACH = 4.5;

/** The longest lag along `axis` at which the convolution of these factors is still correlated. */
export function reachOf(factors: readonly Factor[], axis: number): number {
  let [bounded, squares] = [0, 0];
  for (const factor of factors) {
    const own = factor.axes.indexOf(axis);
    if (own < 0) continue;
    if (isTaps(factor)) bounded += factor.taps.shape[own] - 1;
    else if (factor.lags) bounded += (factor.lags.length + 1) * factor.widths[own];
    else squares += 2 * (factor.widths[own] / FWHM_PER_SIGMA) ** 2;
  }
  return bounded + REACH * Math.sqrt(squares);
}

/** The autocorrelation of the factors' convolution, out to `reaches` along `axes`, which include all of theirs. */
export function lagsOf(factors: readonly Factor[], axes: readonly number[], reaches: readonly number[]): Lags {
  const terms = merged(factors.filter((factor): factor is CorrelationTerm => !isTaps(factor)));
  const parts = withoutNeedless([...terms, ...factors.filter(isTaps)], axes, reaches);
  const tables = parts.map((part) => {
    const others = parts.filter((other) => other !== part);
    const needed = axes.map((axis, own) => Math.min(reachOf([part], axis), reaches[own] + reachOf(others, axis)));
    return tabulate(needed.map(Math.floor), lagFunctionOf(part, axes));
  });
  const whole = tables.reduce(convolved, { data: Float64Array.of(1), shape: axes.map(() => 1) });
  const at = lookUpIn(whole);
  const peak = at(axes.map(() => 0)) || 1;
  return tabulate(reaches, (lag) => at(lag) / peak);
}

/** Of factors that are all but flat over the lags that are asked for, one does as well as several, which would be vast. */
function withoutNeedless(factors: Factor[], axes: readonly number[], reaches: readonly number[]): Factor[] {
  const isFlat = (factor: Factor) =>
    !isTaps(factor) && factor.axes.every((axis) => reachOf([factor], axis) > 200 * (reaches[axes.indexOf(axis)] + 500));
  return factors.filter(
    (factor, i) =>
      !isFlat(factor) || !factors.slice(0, i).some((other) => isFlat(other) && `${other.axes}` === `${factor.axes}`),
  );
}

export function tabulate(reaches: readonly number[], valueAt: (lag: number[]) => number): Lags {
  const shape = reaches.map((reach) => 2 * reach + 1);
  const data = new Float64Array(sizeOf(shape));
  const [index, lag] = [shape.map(() => 0), shape.map(() => 0)];
  // An autocorrelation is the same at opposite lags.
  for (let i = 0; 2 * i < data.length; i++, advance(index, shape)) {
    for (let own = 0; own < lag.length; own++) lag[own] = index[own] - reaches[own];
    data[i] = data[data.length - 1 - i] = valueAt(lag);
  }
  return { data, shape };
}

/** Reads a table by lag. It is 0 past its ends. */
export function lookUpIn({ data, shape }: Lags): (lag: readonly number[]) => number {
  const strides = stridesOf(shape);
  return (lag) => {
    let at = data.length >> 1;
    for (let own = 0; own < shape.length; own++) {
      if (2 * Math.abs(lag[own]) > shape[own]) return 0;
      at += lag[own] * strides[own];
    }
    return data[at];
  };
}

function convolved(a: Lags, b: Lags): Lags {
  if (a.data.length === 1 || b.data.length === 1) return a.data.length === 1 ? b : a;
  const { data, shape } = convolvePlain(a, b, { mode: "full", threads: 1 }) as Lags;
  // Plans keep lags, and a result's memory may be used again.
  return { data: data.slice(), shape };
}

function lagFunctionOf(factor: Factor, axes: readonly number[]): (lag: number[]) => number {
  const places = factor.axes.map((axis) => axes.indexOf(axis));
  if (isTaps(factor)) {
    const largest = factor.taps.data.reduce((most, tap) => Math.max(most, Math.abs(tap)), Number.MIN_VALUE);
    const [data, shape] = [factor.taps.data.map((tap) => tap / largest), factor.taps.shape];
    const at = lookUpIn(convolved({ data, shape }, { data: data.slice().reverse(), shape }));
    return (lag) => at(places.map((place) => lag[place]));
  }
  const { widths, lags, tilt = 0 } = factor;
  if (lags) {
    const values = [1, ...lags];
    return (lag) => {
      const place = Math.abs(lag[places[0]]) / widths[0];
      const below = Math.floor(place);
      return (values[below] ?? 0) * (below + 1 - place) + (values[below + 1] ?? 0) * (place - below);
    };
  }
  const [first, second = 1] = widths.map((width) => (Math.SQRT2 * width) / FWHM_PER_SIGMA);
  // An ellipse with no width at all would fall between the samples.
  const across = Math.max(1 - tilt * tilt, tilt ? Math.min(1, 0.1 / (first * second)) : 0);
  return (lag) => {
    const [u, v] = [lag[places[0]] / first, (lag[places[1]] ?? 0) / second];
    return Math.exp(-0.5 * ((u - tilt * v) ** 2 / across + v * v));
  };
}
