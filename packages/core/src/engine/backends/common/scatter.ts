import type { LoopContext, Scatter, Subtraction } from "./passes.js";
import { storeRows } from "./rows.js";

/** Sums from the samples' side, which is quick when they are few. Only the positions below `span` are kept up. */
export function scatterOf(context: LoopContext, taps: Float64Array, shape: readonly number[], span: number): Scatter {
  const stored = context.arena.storeDoubles(taps);
  const rows = storeRows(context, shape);
  return (target, list, count, amount) =>
    context.arena.routines.scatterTaps(target, span, list, count, amount, stored, ...rows);
}

export function subtractionByScatter(
  context: LoopContext,
  taps: Float64Array,
  shape: readonly number[],
  span: number,
): Subtraction {
  const scatter = scatterOf(context, taps, shape, span);
  return (target, list, count) => scatter(target, list, count, -1);
}
