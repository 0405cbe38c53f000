// Each output as an explicit combination sum(c y) of its window: a local polynomial, or a mean as one of order 0. This serves
// any kernel, and any output that quicker sums leave in doubt.

import { stridesOf } from "../../arrays/shape.js";
import { type Line, lineReader, lineStarts } from "./line.js";
import { indexOf, type Nodes, sampleOf, windowsOf } from "./nodes.js";
import { PolynomialFit } from "./polynomial.js";
import { runsIn } from "./segments.js";
import { tapsFor } from "./taps.js";
import type { LineTask } from "./task.js";

/** Gives a function that writes the `chosen` outputs of one line of a segment, and those that the task's edges need. */
export function exactly(task: LineTask, nodes: Nodes): (line: number, chosen: (node: number) => boolean) => void {
  const { weighting, block, result, axis, redoesEdges } = task;
  const { order = 0, derivative = 0 } = task.polynomial ?? {};
  const { source, own, x, variable = x, rate = 1 } = nodes;
  const windows = windowsOf(nodes, weighting);
  const { low, high, longest } = windows;
  const stride = stridesOf(result.shape);
  const starts = lineStarts({ shape: result.shape, stride, offset: 0 }, axis);
  const tapsAt = tapsFor(nodes, windows, weighting, starts.length);
  const read = lineReader(block, axis, nodes);
  const fit = new PolynomialFit(order, derivative, longest);
  const { coefficients } = fit;
  const runs = runsIn(nodes, task.nodes, task.wanted);
  const products = new Float64Array(longest);
  const bySample = new Float64Array(source && block.variance ? result.shape[axis] : 0);

  function write({ weighted, weights, spread }: Line, node: number, at: number, isEdge: boolean): void {
    const taps = tapsAt(node);
    const from = low[node];
    const count = high[node] - from;
    let valid = 0;
    for (let j = 0; j < count; j++) {
      products[j] = taps[j] * weights[from + j];
      if (weights[from + j] > 0) valid += taps[j];
    }
    const isKept = task.options.preserveNan && weights[node] === 0;
    const gain =
      !isKept && fit.solve(products, variable, from, count, variable[node]) ? rate ** -derivative : Number.NaN;
    const isZero = isEdge && redoesEdges === "zero";
    // A line holds w·y.
    let value = 0;
    for (let j = 0; j < count; j++) {
      coefficients[j] = products[j] > 0 ? coefficients[j] / weights[from + j] : 0;
      if (coefficients[j] !== 0) value += coefficients[j] * weighted[from + j];
    }
    result.data[at] = isZero && !isKept ? 0 : gain * value;
    if (result.coverage) result.coverage.data[at] = isZero ? 0 : valid / weighting.total(indexOf(nodes, node));
    if (!result.variance || !spread) return;
    if (source && isEdge) fold(coefficients, source.subarray(from, from + count), bySample);
    let variance = 0;
    for (let j = 0; j < count; j++) if (coefficients[j] !== 0) variance += coefficients[j] ** 2 * spread[from + j];
    result.variance.data[at] = isZero && !isKept ? 0 : gain * variance * gain;
  }

  return (line, chosen) => {
    let samples: Line | undefined;
    for (const [from, to] of runs)
      for (let node = from; node < to; node++) {
        const isEdge = low[node] < own[0] || high[node] > own[1];
        const sample = sampleOf(nodes, node);
        if (!((isEdge && redoesEdges) || chosen(node))) continue;
        samples ??= read(line);
        write(samples, node, starts[line] + sample * stride[axis], isEdge);
      }
  };
}

/** Adds up the coefficients of the nodes that repeat one sample, at the first of them. `sums` is all zeros, and is left so. */
function fold(coefficients: Float64Array, samples: Int32Array, sums: Float64Array): void {
  for (let j = 0; j < samples.length; j++) if (samples[j] >= 0) sums[samples[j]] += coefficients[j];
  for (let j = 0; j < samples.length; j++) {
    if (samples[j] < 0) continue;
    coefficients[j] = sums[samples[j]];
    sums[samples[j]] = 0;
  }
}
