import type { Workspace } from "../tile/workspace.js";
import { type BoxSums, storeGroups } from "./rows.js";

/** Prepares `base` plus the sum of a line of taps along `axis`, for a plane that is mostly zero. */
export function sparseRowSums(space: Workspace, taps: Float64Array, axis: number, base: number): BoxSums {
  const { arena, geometry, plan } = space;
  const height = plan.tile[axis];
  const rows = storeGroups(space, plan.tile, { axis, height });
  const weights = arena.allocate(1 + taps.length);
  arena.f64[weights] = 0;
  arena.f64.set(taps.slice().reverse(), weights + 1);
  const scratch = arena.allocate(2 * (height + taps.length));
  const step = geometry.strides[axis];
  return (source, target) =>
    arena.simd.sumSparseRows(
      source,
      target,
      ...rows,
      geometry.width,
      height,
      step,
      weights,
      taps.length,
      base,
      scratch,
    );
}
