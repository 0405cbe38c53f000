// Chooses among the three inner loops of a direct sum. Costs are in the nanoseconds of cost.ts.
import { sizeOf } from "../arrays/shape.js";
import type { Backend } from "../backend/wasm.js";
import { isSymmetric, totalsOf } from "../convolve/kernel-argument.js";
import { SLOWDOWN } from "./cost.js";

/** One tap for one output, in the direct loop. */
const TAP = 0.082;
/** A window over more rows than this overflows the caches, and its taps are measured to cost more. */
const MOST_ROWS = 56;
/** Starting one run of taps, for one output. */
const RUN = 0.11;
/** Starting and storing one output of a pass. */
const OUTPUT = 0.15;
/** Four pairs of symmetric taps, for one output. */
const SWEEP = 0.55;
/** A square of nine taps, for one output. */
const SQUARE = 0.75;

export interface DirectLoop {
  /** "runs" takes any kernel, "pairs" a symmetric line, and "squares" a kernel whose last two axes have 3 taps or more. */
  name: "runs" | "pairs" | "squares";
  /** The loop slides along this axis, and unless that is the last, down `height` rows at a time. */
  axis: number;
  height: number;
  cost: number;
}

/** Gives the cheapest loop for one pass of these taps over any box of outputs. */
export function directLoops(
  taps: Float64Array,
  shape: readonly number[],
  backend: Backend,
): (box: readonly number[]) => DirectLoop {
  const last = shape.length - 1;
  const { nonZero, hasNegative, isSigned } = totalsOf(taps);
  const density = nonZero / taps.length;
  // With no positive tap, the other two loops would sum zeros to −0.
  const hasChoice = backend === "wasm-simd" && nonZero > 0 && (isSigned || !hasNegative);
  const folding = hasChoice && isSymmetric(taps) && taps.length >= 4 ? shape.indexOf(taps.length) : -1;
  const hasSquares = hasChoice && shape[last] >= 3 && shape[last - 1] >= 3;
  const squares = sizeOf(shape.map((length, axis) => (axis < last - 1 ? length : Math.ceil(length / 3))));
  return (box) => {
    const runs = runsLoop(shape, box, density, backend);
    let other: DirectLoop | undefined;
    if (folding >= 0) other = sweepLoop("pairs", folding, box, SWEEP * Math.ceil((taps.length >> 1) / 4));
    else if (hasSquares) other = sweepLoop("squares", last - 1, box, SQUARE * squares);
    return other && other.cost < runs.cost ? other : runs;
  };
}

/** Runs slide along the axis that needs the fewest of them, and wastes fewest outputs. */
export function runsLoop(
  shape: readonly number[],
  box: readonly number[],
  density: number,
  backend: Backend,
): DirectLoop {
  const last = box.length - 1;
  let best = last;
  // `sumTaps` takes a step of 2 to mean the last axis, so rows must be longer than that.
  for (let axis = last - 1; axis >= 0 && box[last] > 2; axis--) {
    if (box[axis] >= 4 && slidingCost(shape, box, axis, 1) < slidingCost(shape, box, best, 1)) best = axis;
  }
  return { name: "runs", axis: best, height: 4, cost: slidingCost(shape, box, best, density) * SLOWDOWN[backend] };
}

function slidingCost(kernelShape: readonly number[], box: readonly number[], axis: number, density: number): number {
  const [phases, block] = axis === box.length - 1 ? [2, 8] : [1, 4];
  const taps = sizeOf(kernelShape);
  const runs = (taps / kernelShape[axis]) * Math.min(phases, kernelShape[axis]);
  const outputs = (sizeOf(box) / box[axis]) * Math.ceil(box[axis] / block) * block;
  const tap = phases === 1 && kernelShape[axis] > MOST_ROWS ? 1.4 * TAP : TAP;
  return outputs * (OUTPUT + Math.min(runs, density * taps) * RUN + density * taps * tap);
}

function sweepLoop(
  name: "pairs" | "squares",
  axis: number,
  box: readonly number[],
  perOutput: number,
): DirectLoop | undefined {
  const last = box.length - 1;
  const cost = perOutput * sizeOf(box);
  if (axis === last) return { name, axis, height: 1, cost };
  if (box[axis] < 4 || box[last] < 2) return undefined;
  // Starting down a column costs about a row, and the last group of rows repeats some of the one before.
  const rows = (height: number) => Math.ceil(box[axis] / height) * (height + 1);
  const height = [8, 12, 16].reduce((best, next) => (next <= box[axis] && rows(next) < rows(best) ? next : best), 4);
  return { name, axis, height, cost: (cost * rows(height)) / box[axis] };
}
