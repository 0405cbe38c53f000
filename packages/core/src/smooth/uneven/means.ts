// The weighted mean of a line, from sums over its windows.
import { directSummer, MOST_KEPT_TAPS, type Summer, type TapsAt } from "./direct.js";
import { gaussianSeries } from "./gaussian-series.js";
import type { Line, LineResult } from "./line.js";
import type { Nodes, Windows } from "./nodes.js";
import { runningBox } from "./running-box.js";
import type { Weighting } from "./weighting.js";

/** What the lines of one block share. The windows and taps are found when first asked for. */
export interface Layout {
  nodes: Nodes;
  weighting: Weighting;
  lines: number;
  windows(): Windows;
  taps(): TapsAt;
}

/** The mean window from which the series is quicker than taps that are computed afresh, and than taps that are kept. */
const SERIES_FROM = { computed: 48, kept: 400 };

function summerFor({ nodes, weighting: { fixed }, lines, windows, taps }: Layout): Summer {
  if (fixed?.profile === "box") return runningBox(nodes, fixed.size, fixed.step);
  const direct: Summer = (...call) => directSummer(nodes, windows(), taps())(...call);
  const { count } = windows();
  const least = lines > 1 && count <= MOST_KEPT_TAPS ? SERIES_FROM.kept : SERIES_FROM.computed;
  if (!fixed || count < least * (nodes.end - nodes.start)) return direct;
  const series = gaussianSeries(nodes, windows(), fixed.size);
  // The series multiplies a sample by up to 1e17, and would turn Infinity into NaN.
  const isTame = (input: Float64Array) => input.every((value) => Math.abs(value) < 1e280);
  return (inputs, sums, power) => (inputs.every(isTame) ? series : direct)(inputs, sums, power);
}

/** The variance takes every node as independent. Where a boundary repeats a sample, the caller must correct it. */
export function meanOfLines(layout: Layout, wantsValid: boolean, isWeighted: boolean): (line: Line) => LineResult {
  const { x, start, end } = layout.nodes;
  const sum = summerFor(layout);
  const row = () => new Float64Array(x.length);
  const [values, totals] = [row(), row()];
  const validity = wantsValid && isWeighted ? row() : undefined;
  const valid = validity ? row() : wantsValid ? totals : undefined;
  let variance: Float64Array | undefined;
  let spare: Float64Array | undefined;
  const sumAlone = (input: Float64Array, sums: Float64Array, power: 1 | 2) => {
    spare ??= row();
    sum([input, input], [sums, spare], power);
  };
  return ({ weighted, weights, spread }) => {
    sum([weighted, weights], [values, totals], 1);
    for (let i = start; i < end; i++) values[i] /= totals[i];
    if (validity && valid) {
      for (let i = 0; i < x.length; i++) validity[i] = weights[i] > 0 ? 1 : 0;
      sumAlone(validity, valid, 1);
    }
    if (spread) {
      variance ??= row();
      sumAlone(spread, variance, 2);
      for (let i = start; i < end; i++) variance[i] = variance[i] / totals[i] / totals[i];
    }
    return { values, variance, valid };
  };
}
