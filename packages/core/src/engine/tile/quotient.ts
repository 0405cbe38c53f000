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
export function divide(space: Workspace, top: Sum, bottom: Sum, others: Sum[], largestWeight?: number): Weighting {
  const { arena, plan } = space;
  const { sum: total, magnitude, smallest, isSigned } = bottom.filter.totals;
  const tolerance = toleranceOf(space);
  const list = space.scratch.list("doubts");
  const isWithinTotal = !isSigned && largestWeight === undefined;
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

  const floor = plan.typical * magnitude;
  const weight = largestWeight ?? 1;
  const keepDoubts = (count: number) => {
    const { f64, i32 } = arena;
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const position = i32[2 * list + i];
      const above = Math.abs(f64[top.address + position]);
      const below = Math.abs(f64[bottom.address + position]);
      if (
        bottom.error > tolerance * below ||
        gainOver(total, below, tolerance) * (top.error + (above / below) * bottom.error) >
          Math.max(floor, above / weight)
      )
        i32[2 * list + kept++] = position;
    }
    return kept;
  };
  const safe = safeDivisor(space, bottom.filter.totals, top.error, bottom.error, weight);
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
 * A quotient's error is |total| · (topError + |top / bottom| · bottomError) / |bottom|. It is allowed the tolerance times
 * the larger of a floor and |top| / weight, which is at most the window's sum(|k x|). Above the divisor that this gives,
 * each term takes at most half of the allowance whatever `top` is.
 */
export function safeDivisor(
  space: Workspace,
  { sum: total, magnitude }: TapTotals,
  topError: number,
  bottomError: number,
  weight = 1,
): number {
  const tolerance = toleranceOf(space);
  const floor = space.plan.typical * magnitude;
  return Math.max(
    topError && 2 * gainOver(total, floor / topError, tolerance),
    bottomError && bottomError * Math.sqrt(2 * gainOver(total, bottomError / weight, tolerance)),
    bottomError / tolerance,
  );
}

/** Sums scale as the kernel does, so they are divided by each other before they are multiplied, lest they leave the range. */
function gainOver(total: number, divisor: number, tolerance: number): number {
  return Math.abs(total) / divisor / tolerance;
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
