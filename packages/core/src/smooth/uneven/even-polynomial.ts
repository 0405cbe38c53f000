// On an even axis, every window that has no gap gives its samples the same coefficients, so those outputs are a convolution.
import { sizeOf } from "../../arrays/shape.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { Boundary } from "../../engine/problem/options.js";
import { counting } from "../../labels/input.js";
import { flat } from "../stages/stage.js";
import { type Stretches, sortedNodes } from "./nodes.js";
import { PolynomialFit } from "./polynomial.js";
import type { Weighting } from "./weighting.js";

/** The kernel for a full window of this radius, on an axis whose variable moves by `step`. */
export function polynomialTaps(weighting: Weighting, radius: number, order: number, derivative: number, step: number) {
  const x = counting(2 * radius + 1);
  const taps = new Float64Array(x.length);
  weighting.fill(taps, 0, sortedNodes(x, 0), 0, x.length, radius);
  const fit = new PolynomialFit(order, derivative, x.length);
  if (!fit.solve(taps, x, 0, x.length, radius)) return undefined;
  const gain = step ** -derivative;
  for (let i = 0; i < taps.length; i++) taps[i] *= gain * fit.factors[i];
  return taps.reverse();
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
  const gaps = new Set<number>();
  for (let i = nextGap(samples, 0); i < samples.length && gaps.size < length; ) {
    const row = Math.floor(i / step);
    gaps.add(row % length);
    i = nextGap(samples, (row + 1) * step);
  }
  return Array.from(Int32Array.from(gaps).sort());
}

function nextGap(samples: Float64Array | Float32Array, from: number): number {
  let i = from;
  // One test serves four samples, since a sum is NaN if any of them is.
  while (i + 4 <= samples.length && !Number.isNaN(samples[i] + samples[i + 1] + (samples[i + 2] + samples[i + 3])))
    i += 4;
  while (i < samples.length && !Number.isNaN(samples[i])) i++;
  return i;
}
