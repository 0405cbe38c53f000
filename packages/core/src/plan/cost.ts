// The cost model, in nanoseconds on one core. Only its ratios choose a method; test/bench/auto.js checks the choices.
import { sizeOf } from "../arrays/shape.js";
import type { Backend } from "../backend/wasm.js";
import { coprimeFactors, radicesOf } from "../fft/stages.js";

/** Packing, multiplying and unpacking one point of an FFT. */
const POINT = 6;
/** One point, forward and backward through a stage of each radix, and through its twiddle factors. */
const STAGE: Record<number, number> = { 2: 1, 3: 1.2, 4: 1.2, 5: 1.7, 8: 1.85 };
const TWIDDLE = 0.6;
/** What a point costs on top, for each doubling of a transform that does not fit the cache. */
const STAGE_MISS = 1.3;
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
const TILE = 40000;

/** How much slower the JavaScript back end runs the loops. */
export const SLOWDOWN: Record<Backend, number> = { "wasm-simd": 1, javascript: 12 };

/** A tile's samples: its outputs, and the rim that their windows reach. */
export function planeOf(tile: readonly number[], kernelShape: readonly number[]): number[] {
  return tile.map((length, axis) => length + kernelShape[axis] - 1);
}

/** The shape of one factor of a separable kernel. */
export function lineShape(kernelShape: readonly number[], axis: number): number[] {
  return kernelShape.map((length, other) => (other === axis ? length : 1));
}

/** Forward, multiply and backward for one group of four blocks. */
export function fftCost(lengths: readonly number[], backend: Backend): number {
  const points = sizeOf(lengths);
  let perPoint = POINT;
  for (const factor of lengths.flatMap(coprimeFactors)) {
    perPoint += radicesOf(factor).reduce((sum, radix) => sum + STAGE[radix] + TWIDDLE, -TWIDDLE);
  }
  // A point takes 48 bytes with its spectrum, so beyond 2^13 points the first stages miss a shared 1 MB cache.
  perPoint += STAGE_MISS * Math.max(0, Math.log2(points) - 13);
  return (100 + points * perPoint) * SLOWDOWN[backend];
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
