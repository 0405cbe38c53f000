// The cost model, in nanoseconds on one core. Only its ratios choose a method; test/bench/auto.js checks the choices.
import { sizeOf } from "../arrays/shape.js";
import type { Backend } from "../backend/wasm.js";
import { chainOf, factoringOf } from "../fft/factoring.js";

/** One instruction of an FFT. */
const INSTRUCTION = 0.06;
/** Instructions to read, multiply and write one point of an FFT, besides its stages; and to start a row. */
const POINT = 16;
const FFT_ROW = 200;
/** A single row is copied in and out by a stage of its own. */
const LONE_ROW = 16;
/** What a point costs on top, for each doubling of a transform that does not fit the cache. */
const STAGE_MISS = 0.8;
/** Copying a sample in and looking at it, or finishing an output and copying it out. */
const SAMPLE = 1;
/** What that costs on top, once a tile's planes no longer fit the second-level cache. */
const CACHE_MISS = 0.7;
/** Samples in a plane, such that the four or five planes in use stay in a 1 MB cache. */
export const CACHED_PLANE = 28000;
/** Starting the copy of one row, in samples. */
export const ROW_OVERHEAD = 400;
/** What an output costs on top if tiles cut the rows, so that fresh pages of the result are not filled at once. */
const SCATTERED = 0.7;
/** Scheduling one tile, and sending it to a worker. */
const TILE = 30000;
/** Tiles that take less than this are queued deeper, so that workers never wait for the caller. */
const QUICK_TILE = 1e6;

/** How much slower the JavaScript back end runs the loops. */
export const SLOWDOWN: Record<Backend, number> = { "wasm-simd": 1, javascript: 12 };

/** The most tiles that a thread holds at once. */
export function queueDepth(tileCost: number): number {
  return tileCost < QUICK_TILE ? 4 : 2;
}

/** A tile's samples: its outputs, and the rim that their windows reach. */
export function planeOf(tile: readonly number[], kernelShape: readonly number[]): number[] {
  return tile.map((length, axis) => length + kernelShape[axis] - 1);
}

/** The shape of one factor of a separable kernel. */
export function lineShape(kernelShape: readonly number[], axis: number): number[] {
  return kernelShape.map((length, other) => (other === axis ? length : 1));
}

/** The shape of the product of every factor but the first that has several taps. */
export function restShape(kernelShape: readonly number[]): number[] {
  const first = kernelShape.findIndex((length) => length > 1);
  return kernelShape.map((length, axis) => (axis === first ? 1 : length));
}

/** Forward, multiply and backward for a pair of blocks. A point is two samples of each. */
export function fftCost(lengths: readonly number[], backend: Backend): number {
  const axes = lengths.map((length, axis) => (axis === lengths.length - 1 ? length / 2 : length));
  const points = sizeOf(axes);
  const width = axes[axes.length - 1];
  const instructions = axes.reduce(
    (sum, length, axis) => sum + 2 * (axis === axes.length - 1 ? chainOf : factoringOf)(length).cost,
    POINT + FFT_ROW / width + (width === points ? LONE_ROW : 0),
  );
  // A point takes 64 bytes or more with its spectrum, so beyond 2^12 points it misses a shared 1 MB cache.
  const missed = STAGE_MISS * Math.max(0, Math.log2(points) - 12);
  return (100 + points * (INSTRUCTION * instructions + missed)) * SLOWDOWN[backend];
}

/** Adding one sample's taps to the sums. */
export function scatterCost(kernelShape: readonly number[], backend: Backend): number {
  const taps = sizeOf(kernelShape);
  return (3 + 2 * (taps / kernelShape[kernelShape.length - 1]) + 0.27 * taps) * Math.sqrt(SLOWDOWN[backend]);
}

/** All that a tile costs besides its sums: copying in and out, finding gaps and dividing. */
export function transferCost(
  tile: readonly number[],
  kernelShape: readonly number[],
  outShape: readonly number[],
): number {
  const last = tile.length - 1;
  const plane = planeOf(tile, kernelShape);
  // Whole rows are copied many at a time.
  const overhead = tile[last] >= outShape[last] ? ROW_OVERHEAD / 16 : ROW_OVERHEAD;
  const handled = (box: readonly number[]) => sizeOf(box) * (1 + overhead / box[last]);
  const missed = Math.max(0, 1 - CACHED_PLANE / sizeOf(plane));
  const isScattered = last > 0 && tile[last] < outShape[last];
  return (
    TILE +
    (SAMPLE + CACHE_MISS * missed) * (handled(plane) + handled(tile)) +
    (isScattered ? SCATTERED * sizeOf(tile) : 0)
  );
}
