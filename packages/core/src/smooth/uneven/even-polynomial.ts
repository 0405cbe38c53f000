// On an even axis, every window that has no gap gives its samples the same coefficients, so those outputs are a convolution.
import { nextGap } from "../../arrays/gaps.js";
import type { View } from "../../arrays/input.js";
import { sizeOf } from "../../arrays/shape.js";
import { convolvePlain } from "../../convolve/plain.js";
import { lazily } from "../../engine/caches/once.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { Boundary } from "../../engine/problem/options.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import { counting } from "../../labels/input.js";
import { flat, type StageOptions, viewOf } from "../stages/stage.js";
import type { Stretches } from "./nodes.js";
import { PolynomialFit } from "./polynomial.js";
import { smoothLines } from "./smooth-lines.js";
import { type LineKernel, nodesOf, taskOf } from "./task.js";
import { linesOf } from "./transfer.js";
import type { Weighting } from "./weighting.js";

/** Stretches that are nearer to each other than this are taken in one run of nodes. */
const NEAR = 2048;
/** Ends of up to this many products are summed with coefficients that are kept, in less time than the loops take to start. */
const FEW_PRODUCTS = 4096;

/** For a polynomial on an even axis: one convolution, and then the outputs whose windows are not full, unless most are not. */
export function convolvingOf(kernel: LineKernel) {
  const { axis, ruler, weighting, polynomial, boundary } = kernel;
  if (!polynomial || ruler.positions || weighting.isVarying || typeof polynomial.x !== "number") return undefined;
  const fit = { ...polynomial, weighting, step: polynomial.x };
  const radius = Math.ceil(weighting.reach(0)) - 1;
  const taps = lazily(() => coefficientsOf(fit, radius, radius).reverse());
  const [firstEnd, lastEnd] = [false, true].map((isLast) => lazily(() => endWriter(fit, radius, isLast)));
  return (block: Inputs, first: number, options: StageOptions): ConvolveResult | undefined => {
    const { values, variance } = block;
    const { coverage, threads, onProgress } = options;
    const count = values.shape[axis];
    if (block.mask || block.weights || 2 * radius >= count) return undefined;
    const stretches = brokenStretches(values, axis, radius, boundary);
    if (stretches.reduce((sum, [from, to]) => sum + to - from, 0) > 0.9 * count) return undefined;
    if (Number.isNaN(taps()[0])) return undefined;
    const result = convolvePlain(values, taps(), {
      axes: [axis],
      boundary: boundary === "ignore" ? "extend" : boundary,
      nanTreatment: "fill",
      variance,
      coverage,
      threads,
      onProgress,
    });
    const products = (sizeOf(values.shape) / count) * radius ** 2;
    if (boundary === "ignore" && !variance && !coverage && products <= FEW_PRODUCTS) {
      // An end's stretch is no longer than the radius unless it has a gap.
      if (stretches[0][1] === radius && stretches.shift()) firstEnd()(values, viewOf(result), axis);
      if (stretches.at(-1)?.[0] === count - radius && stretches.pop()) lastEnd()(values, viewOf(result), axis);
    }
    const near = boundary === "wrap" ? count : Math.max(NEAR, 2 * radius);
    for (const group of grouped(stretches, near)) {
      const [from, to] = [group[0][0], group[group.length - 1][1]];
      const [low, high] = boundary === "wrap" ? [0, count] : [Math.max(0, from - radius), Math.min(count, to + radius)];
      const all = nodesOf(kernel, first, high - low, low);
      const shift = all.start - low;
      const nodes = { ...all, start: from + shift, end: to + shift };
      const wanted: Stretches = group.map(([from, to]) => [from + shift, to + shift]);
      smoothLines({ ...taskOf(kernel, nodes, block, result, { ...options, onProgress: undefined }), wanted });
    }
    return result;
  };
}

/** Each group's stretches follow each other by less than `near`. */
function grouped(stretches: Stretches, near: number): Stretches[] {
  const groups: Stretches[] = [];
  stretches.forEach((stretch, i) => {
    if (i > 0 && stretch[0] - stretches[i - 1][1] < near) groups[groups.length - 1].push(stretch);
    else groups.push([stretch]);
  });
  return groups;
}

/** A polynomial whose variable moves by `step` from one sample to the next. */
interface EvenFit {
  weighting: Weighting;
  order: number;
  derivative: number;
  step: number;
}

/** The coefficients for a window with no gap, which has so many samples before its output and after it. */
function coefficientsOf({ weighting, order, derivative, step }: EvenFit, before: number, after: number) {
  const x = counting(before + 1 + after);
  const taps = new Float64Array(x.length);
  weighting.fill(taps, 0, { x }, 0, x.length, before);
  const fit = new PolynomialFit(order, derivative, x.length);
  const gain = fit.solve(taps, x, 0, x.length, before) ? step ** -derivative : Number.NaN;
  for (let i = 0; i < taps.length; i++) taps[i] *= gain * fit.factors[i];
  return taps;
}

/** Gives a function that writes the outputs within `radius` of one end, for lines that have no gap there. */
function endWriter(fit: EvenFit, radius: number, isLast: boolean) {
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
function brokenStretches(values: View, axis: number, radius: number, boundary: Boundary): Stretches {
  const { shape } = values;
  const [length, step] = [shape[axis], sizeOf(shape.slice(axis + 1))];
  const gaps = gapsAlong(flat(values), length, step);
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
