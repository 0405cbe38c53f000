// The cost model, in nanoseconds on one core. Only its ratios choose a method; test/bench/auto.js checks the choices.

import { sizeOf } from "../../arrays/shape.js";
import { paddedShapeOf } from "../problem/shapes.js";

/** Copying a sample in and looking at it, or finishing an output and copying it out. */
const SAMPLE = 1;
/** What that costs on top, once a tile's buffers no longer fit the second-level cache. */
const CACHE_MISS = 0.7;
/** Samples in a padded tile, such that the four or five buffers in use stay in a 1 MB cache. */
export const CACHED_TILE = 28000;
/** Starting the copy of one row, in samples. */
export const ROW_OVERHEAD = 400;
/** What an output costs on top if tiles cut the rows, so that fresh pages of the result are not filled at once. */
const SCATTERED = 0.7;
/** Scheduling one tile, and sending it to a worker. */
const TILE = 30000;
/** Tiles that take less than this are queued deeper, so that workers never wait for the caller. */
const QUICK_TILE = 1e6;

/** Nanoseconds of work that make another thread worth its messages. */
export const WORK_PER_THREAD = 1.5e6;

/** The time of so many tiles. Where threads will share them, an odd one out keeps a thread waiting. */
export function costOfTiles(count: number, tileCost: number): number {
  return (count * tileCost < 2 * WORK_PER_THREAD ? count : count + (count % 2)) * tileCost;
}

/** The most tiles that a thread holds at once. */
export function queueDepth(tileCost: number): number {
  return tileCost < QUICK_TILE ? 4 : 2;
}

/** All that a tile costs besides its sums: copying in and out, finding gaps and dividing. A sample takes `size` doubles. */
export function transferCost(
  tile: readonly number[],
  kernelShape: readonly number[],
  outShape: readonly number[],
  size = 1,
): number {
  const last = tile.length - 1;
  const padded = paddedShapeOf(tile, kernelShape);
  // Whole rows are copied many at a time.
  const overhead = tile[last] >= outShape[last] ? ROW_OVERHEAD / 16 : ROW_OVERHEAD;
  const handled = (box: readonly number[]) => sizeOf(box) * (size + overhead / box[last]);
  const missed = Math.max(0, 1 - CACHED_TILE / (size * sizeOf(padded)));
  const isScattered = last > 0 && tile[last] < outShape[last];
  return (
    TILE +
    (SAMPLE + CACHE_MISS * missed) * (handled(padded) + handled(tile)) +
    (isScattered ? SCATTERED * size * sizeOf(tile) : 0)
  );
}
