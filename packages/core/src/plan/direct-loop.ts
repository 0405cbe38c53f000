// Chooses among the inner loops of a direct sum. Costs are in the nanoseconds of cost.ts.
import { sizeOf } from "../arrays/shape.js";
import type { Backend } from "../backend/wasm.js";
import { isSymmetric, totalsOf } from "../convolve/kernel-argument.js";
import { SLOWDOWN } from "./cost.js";

/** One tap for one output, in each loop. */
const TAP = { runs: 0.082, unrolled: 0.068, folded: 0.05 };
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
/** Code for more taps than this would not fit the instruction caches. */
const MOST_WRITTEN_TAPS = 260;

export interface DirectLoop {
  /**
   * "runs" takes any kernel, "pairs" a symmetric line, and "squares" a kernel whose last two axes have 3 taps or more.
   * The others are written for the plan: "unrolled" for any kernel, and "folded" for a symmetric line.
   */
  name: "runs" | "pairs" | "squares" | "unrolled" | "folded";
  /** The loop slides along this axis, over `height` rows or vectors at a time. */
  axis: number;
  height: number;
  cost: number;
}

/** Gives the cheapest loop for one pass of these taps over any box of outputs. */
export function directLoops(
  taps: Float64Array,
  shape: readonly number[],
  backend: Backend,
  mayWrite: boolean,
): (box: readonly number[]) => DirectLoop {
  const { nonZero, hasNegative, isSigned } = totalsOf(taps);
  const density = nonZero / taps.length;
  // With no positive tap, the other loops would sum zeros to −0.
  const hasChoice = backend === "wasm-simd" && nonZero > 0 && (isSigned || !hasNegative);
  const line = isSymmetric(taps) ? shape.indexOf(taps.length) : -1;
  const axes = mayWrite && taps.length <= MOST_WRITTEN_TAPS ? [...shape.keys()] : [];
  const last = shape.length - 1;
  const squares = sizeOf(shape.map((length, axis) => (axis < last - 1 ? length : Math.ceil(length / 3))));
  return (box) => {
    let best = runsLoop(shape, box, density, backend);
    if (!hasChoice) return best;
    const others = axes.map((axis) => writtenLoop(line >= 0 ? "folded" : "unrolled", shape, box, axis));
    if (line >= 0 && taps.length >= 4)
      others.push(sweepLoop("pairs", line, box, SWEEP * Math.ceil((taps.length >> 1) / 4)));
    if (shape[last] >= 3 && shape[last - 1] >= 3) others.push(sweepLoop("squares", last - 1, box, SQUARE * squares));
    for (const loop of others) if (loop && loop.cost < best.cost) best = loop;
    return best;
  };
}

export function isWrittenLoop(loop: DirectLoop | undefined): boolean {
  return loop?.name === "unrolled" || loop?.name === "folded";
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

function slidingCost(shape: readonly number[], box: readonly number[], axis: number, density: number): number {
  const taps = density * sizeOf(shape);
  const tap = axis < box.length - 1 && shape[axis] > MOST_ROWS ? 1.4 * TAP.runs : TAP.runs;
  return outputsOf(box, axis, 4) * (OUTPUT + Math.min(runCount(shape, axis), taps) * RUN + taps * tap);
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

function writtenLoop(
  name: "folded" | "unrolled",
  shape: readonly number[],
  box: readonly number[],
  axis: number,
): DirectLoop | undefined {
  const height = name === "folded" ? 4 : 8;
  const isAlong = axis === box.length - 1;
  if ((!isAlong && box[axis] < height) || shape[axis] === 1) return undefined;
  const perOutput = OUTPUT / 2 + (runCount(shape, axis) * RUN) / 3 + sizeOf(shape) * TAP[name];
  return { name, axis, height, cost: outputsOf(box, axis, height) * perOutput };
}

/** Along a row, the even and the odd taps make separate runs. */
function runCount(shape: readonly number[], axis: number): number {
  return (sizeOf(shape) / shape[axis]) * Math.min(axis === shape.length - 1 ? 2 : 1, shape[axis]);
}

/** The outputs that are computed, `height` vectors at a time. */
function outputsOf(box: readonly number[], axis: number, height: number): number {
  const block = axis === box.length - 1 ? 2 * height : height;
  return (sizeOf(box) / box[axis]) * Math.ceil(box[axis] / block) * block;
}
