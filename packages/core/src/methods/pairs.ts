import type { DirectLoop } from "../plan/direct-loop.js";
import type { Workspace } from "../tile/workspace.js";
import { type BoxSums, groupStarts } from "./rows.js";

/** Prepares the direct sum of a symmetric line of taps, over a `box` of outputs at the start of a plane. */
export function pairSums(space: Workspace, taps: Float64Array, box: readonly number[], loop: DirectLoop): BoxSums {
  const { arena, geometry } = space;
  const half = taps.length >> 1;
  const weights = arena.allocate(1 + half);
  arena.f64[weights] = taps.length % 2 === 1 ? taps[half] : 0;
  arena.f64.set(taps.subarray(0, half), weights + 1);
  const starts = groupStarts(space, box, loop);
  const rows = arena.storeIntegers(starts);
  const step = geometry.strides[loop.axis];
  const width = box[box.length - 1];
  const even = loop.axis === box.length - 1 ? width : width - (width % 2);
  const { sumPairs } = arena.simd;
  return (source, target) => {
    sumPairs(source, target, rows, starts.length, even, loop.height, step, weights, taps.length);
    // A column past the end could be the next row's first, which would then be added to twice.
    if (even < width)
      sumPairs(source + width - 2, target + width - 2, rows, starts.length, 2, loop.height, step, weights, taps.length);
  };
}
