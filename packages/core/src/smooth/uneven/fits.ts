// Each output as an explicit combination sum(c y) of its window: a local polynomial, or a mean as one of order 0.

import { MOST_KEPT_TAPS } from "./direct.js";
import type { Layout } from "./layout.js";
import type { Line, LineResult } from "./line.js";
import { PolynomialFit } from "./polynomial.js";

export interface FitRequest {
  order: number;
  derivative: number;
  /** The polynomial's variable, by node. */
  x: Float64Array;
  /** Whether all whole windows with equal weights have the same coefficients, as on an even grid. */
  isUniform: boolean;
}

interface Solution {
  /** Those of w·y, which is what a line holds. */
  coefficients: Float64Array;
  isSolved: boolean;
  /** The sum of the taps that fell on valid samples. */
  valid: number;
}

/** Gives a function that writes one output of a line into `result`. */
export function fitter(layout: Layout, { order, derivative, x, isUniform }: FitRequest) {
  const { source, own, start } = layout.nodes;
  const { low, high, longest, count: allTaps } = layout.windows();
  const tapsAt = layout.taps();
  const fit = new PolynomialFit(order, derivative, longest);
  const products = new Float64Array(longest);
  const fullLength = isUniform ? 2 * Math.ceil(layout.weighting.reach(layout.nodes.first)) - 1 : -1;
  const keepsEach = layout.lines > 1 && allTaps <= MOST_KEPT_TAPS;
  /** The fits of windows whose weights are all 1: first the one that every full window shares, and then each output's own. */
  const kept: (Solution | undefined)[] = new Array(1 + (keepsEach ? layout.nodes.end - start : 0)).fill(undefined);

  function solve(weights: Float64Array, node: number): Solution {
    const { coefficients } = fit;
    const taps = tapsAt(node);
    const from = low[node];
    const count = high[node] - from;
    let valid = 0;
    for (let j = 0; j < count; j++) {
      products[j] = taps[j] * weights[from + j];
      if (weights[from + j] > 0) valid += taps[j];
    }
    const isSolved = fit.solve(products, x, from, count, x[node]);
    for (let j = 0; j < count; j++) coefficients[j] = products[j] > 0 ? coefficients[j] / weights[from + j] : 0;
    return { coefficients, isSolved, valid };
  }

  function solutionAt(weights: Float64Array, node: number): Solution {
    const count = high[node] - low[node];
    const slot = count === fullLength ? 0 : 1 + node - start;
    let isPlain = slot < kept.length;
    for (let j = low[node], end = high[node]; j < end && isPlain; j++) isPlain = weights[j] === 1;
    if (!isPlain) return solve(weights, node);
    if (!kept[slot]) {
      const solution = solve(weights, node);
      kept[slot] = { ...solution, coefficients: solution.coefficients.slice(0, count) };
    }
    return kept[slot] as Solution;
  }

  return ({ weighted, weights, spread }: Line, node: number, result: LineResult): void => {
    const from = low[node];
    const count = high[node] - from;
    let { coefficients, isSolved, valid } = solutionAt(weights, node);
    let value = 0;
    for (let j = 0; j < count; j++) if (coefficients[j] !== 0) value += coefficients[j] * weighted[from + j];
    result.values[node] = isSolved ? value : Number.NaN;
    if (result.valid) result.valid[node] = valid;
    if (!result.variance || !spread) return;
    if (source && (from < own[0] || from + count > own[1])) coefficients = folded(coefficients, source, from, count);
    let variance = 0;
    for (let j = 0; j < count; j++) if (coefficients[j] !== 0) variance += coefficients[j] ** 2 * spread[from + j];
    result.variance[node] = isSolved ? variance : Number.NaN;
  };
}

/** Adds up the coefficients of the nodes that repeat one sample, at the first of them. */
function folded(coefficients: Float64Array, source: Int32Array, from: number, count: number): Float64Array {
  const sums = new Float64Array(count);
  const places = new Map<number, number>();
  for (let j = 0; j < count; j++) {
    const place = places.get(source[from + j]) ?? j;
    places.set(source[from + j], place);
    sums[place] += coefficients[j];
  }
  return sums;
}
