// Each output as an explicit combination sum(c y) of its window: a local polynomial, or a mean as one of order 0.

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

/** Gives a function that writes one output of a line into `result`. */
export function fitter(layout: Layout, { order, derivative, x, isUniform }: FitRequest) {
  const { source, own } = layout.nodes;
  const { low, high, longest } = layout.windows();
  const tapsAt = layout.taps();
  const fit = new PolynomialFit(order, derivative, longest);
  const products = new Float64Array(longest);
  /** The fit of a whole window whose weights are all 1. Its size is odd, so a window that is cut short cannot match it. */
  let whole: { coefficients: Float64Array; valid: number } | undefined;
  const fullLength = 2 * Math.ceil(layout.weighting.reach(layout.nodes.first)) - 1;

  return ({ weighted, weights, spread }: Line, node: number, result: LineResult): void => {
    const from = low[node];
    const count = high[node] - from;
    let isWhole = isUniform && count === fullLength;
    for (let j = 0; j < count && isWhole; j++) isWhole = weights[from + j] === 1;
    let { coefficients, valid } = (isWhole && whole) || { coefficients: fit.coefficients, valid: 0 };
    let isSolved = true;
    if (!(isWhole && whole)) {
      const taps = tapsAt(node);
      for (let j = 0; j < count; j++) {
        products[j] = taps[j] * weights[from + j];
        if (weights[from + j] > 0) valid += taps[j];
      }
      isSolved = fit.solve(products, x, from, count, x[node]);
      // The line holds w·y, so its coefficients are those of y over w.
      for (let j = 0; j < count; j++) coefficients[j] = products[j] > 0 ? coefficients[j] / weights[from + j] : 0;
      if (isWhole && isSolved) whole = { coefficients: coefficients.slice(0, count), valid };
    }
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
