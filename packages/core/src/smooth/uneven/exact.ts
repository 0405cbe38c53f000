// Each output as an explicit combination sum(c y) of its window: a local polynomial, or a mean as one of order 0. This serves
// any kernel, and any output that quicker sums leave in doubt.

import { viewOf } from "../stages/stage.js";
import { type Line, lineReader } from "./line.js";
import { indexOf, type Nodes, sampleOf, windowsOf } from "./nodes.js";
import { PolynomialFit } from "./polynomial.js";
import { runsIn } from "./segments.js";
import { tapsFor } from "./taps.js";
import type { LineTask } from "./task.js";
import { linesOf } from "./transfer.js";
import { WideWindows } from "./wide-windows.js";

/** A fit on proxies is taken again on the nodes if it would magnify their round-off more than this. */
const MOST_MAGNIFIED = 1e4;

/** Gives a function that writes the `chosen` outputs of one line of a segment, and those that the task's edges need. */
export function exactly(task: LineTask, nodes: Nodes): (line: number, chosen: (node: number) => boolean) => void {
  const { weighting, block, result, axis, edges } = task;
  const { order = 0, derivative = 0 } = task.polynomial ?? {};
  const { source, own, x, variable = x, rate = 1 } = nodes;
  const windows = windowsOf(nodes, weighting);
  const { low, high, longest } = windows;
  const { starts, step } = linesOf(viewOf(result), axis);
  const tapsAt = tapsFor(nodes, windows, weighting, starts.length);
  const read = lineReader(block, axis, nodes);
  const fit = new PolynomialFit(order, derivative, longest);
  const runs = runsIn(nodes, task.nodes, task.wanted);
  const [products, coefficients] = [new Float64Array(longest), new Float64Array(longest)];
  const bySample = new Float64Array(source && block.variance ? result.shape[axis] : 0);
  const folds = edges === "none" ? undefined : edges;
  const wide =
    weighting.shape && variable === x
      ? new WideWindows(nodes, weighting, weighting.shape, order, longest, folds)
      : undefined;
  /** The last output, before its gain, and the sum of its taps at valid samples. */
  const found = { value: 0, variance: 0, valid: 0 };

  /** Finds the value from `count` entries of a line, from `from` on, and leaves the coefficients of their w·y. */
  function combine(
    line: Line,
    places: Float64Array,
    centre: number,
    taps: Float64Array,
    from: number,
    count: number,
    sizes?: Float64Array,
  ) {
    const { weighted, weights, valid } = line;
    const { factors } = fit;
    let value = 0;
    let covered = 0;
    for (let j = 0; j < count; j++) {
      products[j] = taps[j] * weights[from + j];
      covered += taps[j] * valid[from + j];
    }
    const isSolved = fit.solve(products, places, from, count, centre, sizes);
    for (let j = 0; j < count; j++) {
      coefficients[j] = isSolved && (products[j] > 0 || (sizes && taps[j] > 0)) ? taps[j] * factors[j] : 0;
      if (coefficients[j] !== 0) value += coefficients[j] * weighted[from + j];
    }
    found.value = isSolved ? value : Number.NaN;
    found.valid = covered;
    return isSolved;
  }

  function sumSquares({ spread }: Line, from: number, count: number): number {
    let sum = 0;
    for (let j = 0; j < count; j++) if (coefficients[j] !== 0) sum += coefficients[j] ** 2 * spread[from + j];
    return sum;
  }

  function byProxies(line: Line, node: number, isEdge: boolean): boolean {
    if (!wide || high[node] - low[node] < wide.fewest) return false;
    wide.list(node, low[node], high[node]);
    const { sums, distances, sizes, count } = wide.entries;
    for (let j = 0; j < count; j++) sizes[j] *= wide.taps[j];
    const isSolved = combine(sums, distances, 0, wide.taps, 0, count, sizes);
    if (isSolved && !(fit.magnified < MOST_MAGNIFIED)) return false;
    found.variance = isSolved && block.variance ? sumSquares(sums, 0, count) : Number.NaN;
    if (isEdge && Number.isFinite(found.variance)) found.variance += wide.products(fit, line);
    found.variance = Math.max(0, found.variance);
    return true;
  }

  function byNodes(line: Line, node: number, isEdge: boolean): void {
    const from = low[node];
    const count = high[node] - from;
    const isSolved = combine(line, variable, variable[node], tapsAt(node), from, count);
    if (!block.variance) return;
    if (source && isEdge) fold(coefficients, source.subarray(from, from + count), bySample);
    found.variance = isSolved ? sumSquares(line, from, count) : Number.NaN;
  }

  function write(line: Line, node: number, at: number, isEdge: boolean): void {
    const isKept = task.options.preserveNan && line.weights[node] === 0;
    if (isEdge && edges === "none") found.value = found.variance = found.valid = 0;
    else if (!byProxies(line, node, isEdge)) byNodes(line, node, isEdge);
    const gain = isKept ? Number.NaN : isEdge && edges === "none" ? 1 : rate ** -derivative;
    result.data[at] = gain * found.value;
    if (result.coverage) result.coverage.data[at] = found.valid / weighting.total(indexOf(nodes, node));
    if (result.variance) result.variance.data[at] = gain * found.variance * gain;
  }

  return (line, chosen) => {
    let samples: Line | undefined;
    for (const [from, to] of runs)
      for (let node = from; node < to; node++) {
        const isEdge = low[node] < own[0] || high[node] > own[1];
        if (!((isEdge && edges) || chosen(node))) continue;
        if (!samples) {
          samples = read(line);
          wide?.begin(samples);
        }
        write(samples, node, starts[line] + sampleOf(nodes, node) * step, isEdge);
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
