import { sizeOf } from "../../arrays/shape.js";
import { paddedShapeOf } from "../problem/shapes.js";
import { CACHED_TILE, ROW_OVERHEAD, transferCost } from "./cost.js";

/** No padded tile is larger than this, unless the kernel needs it. */
const LARGEST_TILE = 2 ** 19;
/** A sample costs this much more for each doubling of a padded tile beyond its share of the last-level cache. */
const CROWDING = 0.5;
const ROOMY_TILE = 2 ** 18;
/** Nanoseconds for one pass over a tile, so that threads finish together and an abort is soon seen. */
const LONGEST_PASS = 8e6;
/** Under a huge kernel it may take this long for each tap, since a smaller tile would be nearly all halo. */
const PER_TAP = 50;

/**
 * The cheapest tile for the direct or separable method, given the cost of one pass over a tile. Small tiles stay in
 * cache and share out evenly; large ones spend less on their halos, and are copied in longer runs. A sample takes `size` doubles.
 */
export function tileShape(
  outShape: readonly number[],
  kernelShape: readonly number[],
  lanes: number,
  passCost: (tile: number[]) => number,
  size = 1,
): number[] {
  const last = outShape.length - 1;
  // No pass works on the first axis's halo, so it counts for half.
  const halo = kernelShape.map(
    (length, axis) => (length - 1) / (axis === 0 ? 2 : 1) + (axis === last ? ROW_OVERHEAD : 0),
  );
  // The direct loops take 4 vectors along a row at a time, or 4 rows, or for longer kernels 8.
  const unit = kernelShape.map((length, axis) =>
    axis === last ? (4 * lanes) / size : length > 8 ? 8 : length > 1 ? 4 : 1,
  );
  const longest = Math.max(LONGEST_PASS, PER_TAP * sizeOf(kernelShape));
  let tile = [...outShape];
  let best: number[] | undefined;
  let leastCost = Number.POSITIVE_INFINITY;
  for (;;) {
    const samples = size * sizeOf(paddedShapeOf(tile, kernelShape));
    const pass = passCost(tile);
    if (samples <= Math.max(LARGEST_TILE, 4 * sizeOf(kernelShape)) && pass <= longest) {
      const count = sizeOf(outShape.map((length, axis) => Math.ceil(length / tile[axis])));
      const crowding = CROWDING * Math.max(0, Math.log2(samples / ROOMY_TILE));
      // The extra tiles stand for the time that threads wait at the start and the end.
      const cost =
        (count + 1 + Math.min(count / 8, 0.5)) *
        (pass + transferCost(tile, kernelShape, outShape, size) + crowding * (samples + size * sizeOf(tile)));
      if (cost < leastCost) [best, leastCost] = [tile, cost];
      if (samples <= CACHED_TILE) break;
    }
    // Shorten the axis whose halo matters least.
    let axis = -1;
    for (let other = 0; other <= last; other++) {
      if (tile[other] > unit[other] && (axis < 0 || halo[other] / tile[other] < halo[axis] / tile[axis])) axis = other;
    }
    if (axis < 0) break;
    tile = [...tile];
    tile[axis] = shortened(tile[axis], outShape[axis], unit[axis]);
  }
  best ??= tile;
  // Rows a multiple of 512 bytes apart would fight over the same few cache sets.
  if (sizeOf(kernelShape) > 4 * kernelShape[last] && (best[last] + kernelShape[last] - 1) % 64 === 0)
    best[last] += unit[last];
  return best;
}

/**
 * The separable passes take a slab of a tile's first axis at a time, so that what they hand each other stays in cache.
 * The last slab repeats some of the one before.
 */
export function slabThickness(tile: readonly number[], kernelShape: readonly number[], least = 1): number {
  const inEights = (length: number) => 8 * Math.ceil(length / 8);
  const fitting = inEights(CACHED_TILE / 4 / sizeOf(paddedShapeOf(tile, kernelShape).slice(1)));
  return Math.min(tile[0], Math.max(inEights(tile[0] / Math.ceil(tile[0] / fitting)), least));
}

/** Whether outputs can stay in their places in the padded tile, without much more room or much slower copies. */
export function suitsPaddedOutputs(tile: readonly number[], kernelShape: readonly number[]): boolean {
  const width = tile[tile.length - 1];
  return (
    (width === sizeOf(tile) || width >= 2 * ROW_OVERHEAD) &&
    sizeOf(paddedShapeOf(tile, kernelShape)) <= 1.25 * sizeOf(tile)
  );
}

/** A length somewhat less, in whole `unit`s, that cuts the axis into nearly equal parts. */
function shortened(length: number, total: number, unit: number): number {
  const most = Math.max(1, Math.floor((0.92 * length) / unit)) * unit;
  return Math.ceil(total / Math.ceil(total / most) / unit) * unit;
}
