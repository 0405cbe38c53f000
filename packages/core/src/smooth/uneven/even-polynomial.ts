// On an even axis, every window that has no gap gives its samples the same coefficients, so those outputs are a convolution.
import { nextGap } from "../../arrays/gaps.js";
import type { View } from "../../arrays/input.js";
import { sizeOf } from "../../arrays/shape.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { Boundary } from "../../engine/problem/options.js";
import { counting } from "../../labels/input.js";
import { flat } from "../stages/stage.js";
import type { Stretches } from "./nodes.js";
import { PolynomialFit } from "./polynomial.js";
import { linesOf } from "./transfer.js";
import type { Weighting } from "./weighting.js";

/** A polynomial whose variable moves by `step` from one sample to the next. */
export interface EvenFit {
  weighting: Weighting;
  order: number;
  derivative: number;
  step: number;
}

/** The coefficients for a window with no gap, which has so many samples before its output and after it. */
export function coefficientsOf({ weighting, order, derivative, step }: EvenFit, before: number, after: number) {
  const x = counting(before + 1 + after);
  const taps = new Float64Array(x.length);
  weighting.fill(taps, 0, { x }, 0, x.length, before);
  const fit = new PolynomialFit(order, derivative, x.length);
  const gain = fit.solve(taps, x, 0, x.length, before) ? step ** -derivative : Number.NaN;
  for (let i = 0; i < taps.length; i++) taps[i] *= gain * fit.factors[i];
  return taps;
}

/** Gives a function that writes the outputs within `radius` of one end, for lines that have no gap there. */
export function endWriter(fit: EvenFit, radius: number, isLast: boolean) {
  const rows = Array.from({ length: radius }, (_, i) =>
    isLast ? coefficientsOf(fit, radius, i) : coefficientsOf(fit, i, radius),
  );
  return (values: View, result: View, axis: number) => {
    const [{ data, starts, step }, target] = [linesOf(values, axis), linesOf(result, axis)];
    const count = values.shape[axis];
    for (let line = 0; line < starts.length; line++)
      for (let i = 0; i < radius; i++) {
        const row = rows[i];
        let sum = 0;
        for (let j = 0, at = starts[line] + (isLast ? count - row.length : 0) * step; j < row.length; j++, at += step)
          if (row[j] !== 0) sum += row[j] * data[at];
        target.data[target.starts[line] + (isLast ? count - 1 - i : i) * target.step] = sum;
      }
  };
}

/** The samples along the axis whose windows are not full in some line. */
export function brokenStretches(block: Inputs, axis: number, radius: number, boundary: Boundary): Stretches {
  const { shape } = block.values;
  const [length, step] = [shape[axis], sizeOf(shape.slice(axis + 1))];
  const gaps = gapsAlong(flat(block.values), length, step);
  const isNearEnd = gaps.length > 0 && (gaps[0] < radius || gaps[gaps.length - 1] >= length - radius);
  if (boundary === "ignore" || (boundary === "wrap" && isNearEnd)) {
    gaps.unshift(-1);
    gaps.push(length);
  }
  const stretches: Stretches = [];
  for (const gap of gaps) {
    const [from, to] = [Math.max(0, gap - radius), Math.min(length, gap + radius + 1)];
    const last = stretches[stretches.length - 1];
    if (last && from <= last[1]) last[1] = to;
    else stretches.push([from, to]);
  }
  return stretches;
}

function gapsAlong(samples: Float64Array | Float32Array, length: number, step: number): number[] {
  const gaps: number[] = [];
  const isSeen = length * step < samples.length ? new Uint8Array(length) : undefined;
  for (let i = nextGap(samples, 0); i < samples.length && gaps.length < length; ) {
    const row = Math.floor(i / step);
    if (!isSeen?.[row % length]) gaps.push(row % length);
    if (isSeen) isSeen[row % length] = 1;
    i = nextGap(samples, (row + 1) * step);
  }
  return isSeen ? gaps.sort((a, b) => a - b) : gaps;
}
