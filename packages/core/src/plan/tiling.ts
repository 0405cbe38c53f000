import { sizeOf } from "../arrays/shape.js";
import { planeOf, ROW_OVERHEAD } from "./cost.js";

/** Samples in a plane, such that the three or four planes in use stay in a second-level cache. */
export const PLANE_SAMPLES = 32768;
/** A tile may outgrow the cache up to this size, rather than spend its time on the rim. */
const LARGEST_PLANE = 2 ** 19;
/** The most samples loaded for each output, at which smaller tiles stop paying. */
const MOST_OVERLAP = 1.7;
/** Multiplications in a tile: some milliseconds, so that threads finish together and an abort is soon seen. */
const MOST_WORK = 2 ** 26;

/** The tile for the direct and separable methods, which use `taps` multiplications for each output. */
export function tileShape(outShape: readonly number[], kernelShape: readonly number[], taps: number): number[] {
  const last = outShape.length - 1;
  const rim = kernelShape.map((length, axis) => length - 1 + (axis === last ? ROW_OVERHEAD : 0));
  let tile = [...outShape];
  for (;;) {
    const samples = sizeOf(planeOf(tile, kernelShape));
    const mustShrink = samples > Math.max(LARGEST_PLANE, 4 * sizeOf(kernelShape)) || sizeOf(tile) * taps > MOST_WORK;
    if (!mustShrink && samples <= PLANE_SAMPLES) break;
    // Shorten the axis whose rim matters least.
    let axis = -1;
    for (let other = 0; other <= last; other++) {
      if (tile[other] <= (other === last ? 16 : 1)) continue;
      if (axis < 0 || rim[other] / tile[other] < rim[axis] / tile[axis]) axis = other;
    }
    if (axis < 0) break;
    const smaller = [...tile];
    smaller[axis] = shortened(tile[axis], outShape[axis], axis === last ? 16 : 1);
    if (!mustShrink && sizeOf(planeOf(smaller, kernelShape)) > MOST_OVERLAP * sizeOf(smaller)) break;
    tile = smaller;
  }
  // Rows a multiple of 512 bytes apart would fight over the same few cache sets.
  if (last > 0 && (tile[last] + kernelShape[last] - 1) % 64 === 0) tile[last] += 16;
  return tile;
}

/** A length about a fifth less, in whole `unit`s, that cuts the axis into nearly equal parts. */
function shortened(length: number, total: number, unit: number): number {
  const most = Math.max(1, Math.floor((0.85 * length) / unit)) * unit;
  return Math.ceil(total / Math.ceil(total / most) / unit) * unit;
}
