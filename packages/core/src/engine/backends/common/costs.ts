// What the inner loops cost in two-lane WebAssembly SIMD, in nanoseconds. docs/architecture.md says how to recalibrate.

import { sizeOf } from "../../../arrays/shape.js";
import type { DirectLoop } from "../../plan/capabilities.js";
import { chainOf, factoringOf } from "./factoring.js";

/** One tap for one output, in the general loop. */
const TAP = 0.082;
/** A window over more rows than this overflows the caches, and each of its taps is measured to cost this much more. */
const MOST_ROWS = 56;
const MISSED_ROW = 0.033;
/** Starting one run of taps, for one output. */
export const RUN = 0.11;
/** Starting and storing one output of a pass. */
export const OUTPUT = 0.15;
/** One instruction of an FFT. */
const INSTRUCTION = 0.06;
/** Instructions to read, multiply and write one point of an FFT, besides its stages; and to start a row. */
const POINT = 16;
const FFT_ROW = 200;
/** A single row is copied in and out by a stage of its own. */
const LONE_ROW = 16;
/** What a point costs on top, for each doubling of a transform that does not fit the cache. */
const STAGE_MISS = 0.8;

/** Runs slide along the axis that needs the fewest of them, and wastes fewest outputs. */
export function runsLoop(
  shape: readonly number[],
  box: readonly number[],
  density: number,
  slowdown: number,
): DirectLoop {
  const last = box.length - 1;
  let best = last;
  // `sumTaps` takes a step of 2 to mean the last axis, so rows must be longer than that.
  for (let axis = last - 1; axis >= 0 && box[last] > 2; axis--) {
    if (box[axis] >= 4 && slidingCost(shape, box, axis, 1) < slidingCost(shape, box, best, 1)) best = axis;
  }
  return { name: "runs", axis: best, height: 4, cost: slidingCost(shape, box, best, density) * slowdown };
}

function slidingCost(shape: readonly number[], box: readonly number[], axis: number, density: number): number {
  const taps = density * sizeOf(shape);
  const tap = TAP + missCost(shape, axis);
  return outputsOf(box, axis, 4) * (OUTPUT + Math.min(runCount(shape, axis), taps) * RUN + taps * tap);
}

/** What a tap costs on top, in any loop that slides along this axis. */
export function missCost(shape: readonly number[], axis: number): number {
  return axis < shape.length - 1 && shape[axis] > MOST_ROWS ? MISSED_ROW : 0;
}

/** Forward, multiply and backward for a pair of blocks. A point is two samples of each. */
export function fftCost(lengths: readonly number[], slowdown: number): number {
  const axes = lengths.map((length, axis) => (axis === lengths.length - 1 ? length / 2 : length));
  const points = sizeOf(axes);
  const width = axes[axes.length - 1];
  const instructions = axes.reduce(
    (sum, length, axis) => sum + 2 * (axis === axes.length - 1 ? chainOf : factoringOf)(length).cost,
    POINT + FFT_ROW / width + (width === points ? LONE_ROW : 0),
  );
  // A point takes 64 bytes or more with its spectrum, so beyond 2^12 points it misses a shared 1 MB cache.
  const missed = STAGE_MISS * Math.max(0, Math.log2(points) - 12);
  return (100 + points * (INSTRUCTION * instructions + missed)) * slowdown;
}

/** Adding one sample's taps to the sums. */
export function scatterCost(kernelShape: readonly number[], slowdown: number): number {
  const taps = sizeOf(kernelShape);
  return (3 + 2 * (taps / kernelShape[kernelShape.length - 1]) + 0.27 * taps) * Math.sqrt(slowdown);
}

/** Along a row, the taps under each lane make a separate run. */
export function runCount(shape: readonly number[], axis: number, lanes = 2): number {
  return (sizeOf(shape) / shape[axis]) * Math.min(axis === shape.length - 1 ? lanes : 1, shape[axis]);
}

/** The outputs that are computed, `height` vectors at a time. */
export function outputsOf(box: readonly number[], axis: number, height: number, lanes = 2): number {
  const block = axis === box.length - 1 ? lanes * height : height;
  return (sizeOf(box) / box[axis]) * Math.ceil(box[axis] / block) * block;
}
