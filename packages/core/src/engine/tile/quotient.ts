// Divides one sum by another. A small divisor magnifies round-off, so this is where most repairs are asked for.

import type { Address } from "../backends/common/address.js";
import type { TapTotals } from "../problem/taps.js";
import { filterOf } from "./filters.js";
import { repair, toleranceOf } from "./repair.js";
import type { Sum } from "./sums.js";
import { sumWindows } from "./windows.js";
import type { Workspace } from "./workspace.js";

/** How the values allowed for missing samples. Variance and coverage follow from the same sums. */
export interface Weighting {
  /** The sum that each window was divided by. */
  divisor: Sum;
  /** A divisor no larger than this is zero but for round-off. */
  empty: number;
  /** For a signed kernel that interpolates: sum_missing(k) at a position. The divisor is then sum_valid(|k|). */
  missingSum?: (position: number) => number;
}

/** Writes total · top / bottom, after repairing these sums and `others` wherever the quotient is in doubt. */
export function divide(space: Workspace, top: Sum, bottom: Sum, others: Sum[], isWeighted = false): Weighting {
  const { arena, plan } = space;
  const { sum: total, magnitude, smallest, isSigned } = bottom.filter.totals;
  const tolerance = toleranceOf(space);
  const list = space.scratch.list("doubts");
  const isWithinTotal = !isSigned && !isWeighted;
  // A window that holds any valid sample sums to at least the smallest tap.
  const empty = isWithinTotal && 2 * bottom.error < smallest ? bottom.error : 0;
  const divideRows = (zero: number, safe: number) =>
    arena.routines.divideRows(
      top.address,
      bottom.address,
      space.outputs[0],
      ...space.outputRows,
      total,
      zero,
      safe,
      list,
      isWithinTotal,
    );

  const typicalTop = plan.typical * (magnitude / Math.abs(total));
  const keepDoubts = (count: number) => {
    const { f64, i32 } = arena;
    const [leastTop, leastBottom] = [top.error / (tolerance / 2), bottom.error / (tolerance / 2)];
    const [tops, bottoms] = [top.address, bottom.address];
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const position = i32[2 * list + i];
      const below = Math.abs(f64[bottoms + position]);
      if (below < leastBottom || (Math.abs(f64[tops + position]) < leastTop && typicalTop * below < leastTop))
        i32[2 * list + kept++] = position;
    }
    return kept;
  };
  const safe = safeDivisor(space, bottom.filter.totals, top.error, bottom.error);
  // Without `empty`, a computed zero may hide a small sum, so it is a doubt like any other.
  const doubts = keepDoubts(divideRows(empty === 0 && bottom.error > 0 ? -1 : empty, safe));
  if (doubts > 0) {
    const summed = repair(space, [top, bottom, ...others], doubts, keepDoubts);
    if (isSigned) clearCancelled(space, bottom, list, summed);
    divideRows(empty, 0);
  }
  return { divisor: bottom, empty };
}

/**
 * A quotient's error is gain · (topError + |top / bottom| · bottomError), where gain = |total / bottom|. It is allowed the
 * tolerance times the larger of the typical magnitude's sum and the quotient itself, and each term may take half of that.
 * Above the divisor that this gives, they do so whatever `top` is.
 */
export function safeDivisor(space: Workspace, totals: TapTotals, topError: number, bottomError: number): number {
  const typicalTop = space.plan.typical * (totals.magnitude / Math.abs(totals.sum));
  return Math.max(topError && topError / typicalTop, bottomError) / (toleranceOf(space) / 2);
}

/** Makes a sum of taps exactly zero at the listed positions where it is only the round-off of their cancelling. */
function clearCancelled(space: Workspace, valid: Sum, list: Address, count: number): void {
  const { arena } = space;
  const { address } = valid.signal();
  space.scratch.borrow("sums", (sizes) => {
    sumWindows(space, filterOf(space, "absolute"), [{ source: address, target: sizes }], count);
    const { f64 } = arena;
    for (const position of arena.integers(list, count)) {
      if (Math.abs(f64[valid.address + position]) <= 16 * Number.EPSILON * f64[sizes + position])
        f64[valid.address + position] = 0;
    }
  });
}
