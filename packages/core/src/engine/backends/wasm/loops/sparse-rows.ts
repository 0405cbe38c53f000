import type { BoxSums } from "../../common/passes.js";
import { storeGroups } from "../../common/rows.js";
import type { WasmContext } from "../runtime/wasm-arena.js";

/** Prepares `base` plus the sum of a line of taps along `axis`, for samples that are mostly zero. */
export function sparseRowSums(context: WasmContext, taps: Float64Array, axis: number, base: number): BoxSums {
  const { arena, geometry, plan } = context;
  const height = plan.tile[axis];
  const rows = storeGroups(context, plan.tile, { axis, height });
  const weights = arena.allocate(1 + taps.length);
  arena.f64[weights] = 0;
  arena.f64.set(taps.slice().reverse(), weights + 1);
  const scratch = arena.allocate(2 * (height + taps.length));
  const step = geometry.strides[axis];
  return (source, target) =>
    arena.routines.sumSparseRows(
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
