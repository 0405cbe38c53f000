import type { LoopContext, Subtraction } from "./passes.js";
import { storeRows } from "./rows.js";

/** Subtracts from the gaps' side, which is quick when they are few. Only the positions below `span` are kept up. */
export function subtractionByScatter(
  context: LoopContext,
  taps: Float64Array,
  shape: readonly number[],
  span: number,
  lanes = 2,
): Subtraction {
  const stored = context.arena.storeLanes(taps, lanes);
  const rows = storeRows(context, shape);
  return (target, list, count) =>
    context.arena.routines.scatterTaps(target, span, list, count, -1, stored, ...rows, lanes === 4);
}
