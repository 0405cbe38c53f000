// Simulated spectra, and comparisons of them, for the tests of varconvolve, models and fitting.
import { expect } from "vitest";
import { expectClose } from "./arrays.js";
import { normal, seeded } from "./random.js";

export const FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.LN2);

export const grid = (count, start = 0, step = 1) => Float64Array.from({ length: count }, (_, i) => start + i * step);

export const bell = (x, mean, sigma) => Math.exp(-0.5 * ((x - mean) / sigma) ** 2);

/** `truth` at each x, with normal noise. */
export function simulate(x, truth, sigma, seed = 1) {
  const random = seeded(seed);
  return x.map((at) => truth(at) + sigma * normal(random));
}

/** `expectClose` for flat arrays. */
export function expectSeries(actual, expected, tolerance) {
  expectClose({ data: actual, shape: [actual.length] }, Array.from(expected), tolerance);
}

/** Expects each named number to be within `tolerance` of its expected value, as a share of that value. */
export function expectValues(actual, expected, tolerance) {
  for (const [name, value] of Object.entries(expected)) {
    expect(Math.abs(actual[name] / value - 1), `${name} is ${actual[name]}, not ${value}`).toBeLessThan(tolerance);
  }
}
