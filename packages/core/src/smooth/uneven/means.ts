// The weighted mean of a line, from sums over its windows.

import { backendNamed, defaultBackend } from "../../engine/backends/choice.js";
import { directSummer, MOST_KEPT_TAPS, type Summer } from "./direct.js";
import { gaussianSeries } from "./gaussian-series.js";
import type { Layout } from "./layout.js";
import type { Line, LineResult } from "./line.js";

/** The mean window from which the series is quicker than taps that are computed afresh, and than taps that are kept. */
const SERIES_FROM = { computed: 48, kept: 400 };

/** WebAssembly never gives memory back, so a segment that a vast window makes longer than this is not copied there. */
export const MOST_COPIED = 2 ** 20;

function summerFor({ nodes, weighting: { fixed }, lines, windows, taps }: Layout): Summer {
  if (fixed?.profile === "box") {
    const { sumBoxes } = nodes.x.length > MOST_COPIED ? backendNamed("javascript") : defaultBackend();
    return (inputs, sums, power) => sumBoxes({ ...nodes, width: fixed.size, step: fixed.step }, inputs, sums, power);
  }
  const direct: Summer = (...call) => directSummer(nodes, windows(), taps())(...call);
  const { count } = windows();
  const least = lines > 1 && count <= MOST_KEPT_TAPS ? SERIES_FROM.kept : SERIES_FROM.computed;
  if (!fixed || count < least * (nodes.end - nodes.start)) return direct;
  const series = gaussianSeries(nodes, windows(), fixed.size);
  return (inputs, sums, power) => (inputs.every(isTame) ? series : direct)(inputs, sums, power);
}

/** The series multiplies a sample by up to 1e17, and would turn Infinity into NaN. */
function isTame(input: Float64Array): boolean {
  for (let i = 0; i < input.length; i++) if (!(Math.abs(input[i]) < 1e280)) return false;
  return true;
}

function divide(sums: Float64Array, totals: Float64Array): void {
  for (let i = 0; i < sums.length; i++) sums[i] /= totals[i];
}

/** The variance takes every node as independent. Where a boundary repeats a sample, the caller must correct it. */
export function meanOfLines(layout: Layout, wantsValid: boolean, isWeighted: boolean): (line: Line) => LineResult {
  const { x } = layout.nodes;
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
    divide(values, totals);
    if (validity && valid) {
      for (let i = 0; i < x.length; i++) validity[i] = weights[i] > 0 ? 1 : 0;
      sumAlone(validity, valid, 1);
    }
    if (spread) {
      variance ??= row();
      sumAlone(spread, variance, 2);
      divide(variance, totals);
      divide(variance, totals);
    }
    return { values, variance, valid };
  };
}
