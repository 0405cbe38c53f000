// Makes sums good enough at the outputs where their error bound is too wide for the accuracy promised. Such outputs
// are *doubts*. Each way to settle them is used where it costs least: see docs/architecture.md.

import type { Address } from "../backends/common/address.js";
import { faintLimit, samplesUnderDoubts, sumInBands } from "./bands.js";
import { repairInCells } from "./cells.js";
import { addNonFinite, type Sum } from "./sums.js";
import { sumWindows, windowCost } from "./windows.js";
import type { Workspace } from "./workspace.js";

/** Summing in two bands costs about this many passes, besides the bright samples. Those are allowed as much again. */
const BAND_PASSES = 1.5;

/**
 * Settles the `count` doubts in the list "doubts". Whenever errors have fallen, `keepDoubts` takes the settled ones off
 * the list, and gives its new length. Returns how many were left to be summed exactly.
 */
export function repair(
  space: Workspace,
  sums: readonly Sum[],
  doubts: number,
  keepDoubts: (count: number) => number,
): number {
  const { plan } = space;
  const inexact = sums.filter((sum) => sum.error > 0);
  const ceilings = inexact.map((sum) => (plan.fft ? sum.signal().largest : 0));
  let count = doubts;
  let perDoubt = windowCost(plan, 1);
  for (let round = 0, isWorthIt = !!plan.fft; isWorthIt && count * perDoubt > plan.passCost; round++) {
    let spent = 0;
    perDoubt = 0;
    inexact.forEach((sum, i) => {
      const seen = samplesUnderDoubts(space, sum, count);
      const cost = windowCost(plan, seen.magnitudes.length / seen.probes);
      perDoubt = Math.max(perDoubt, cost);
      if (sum.error === 0 || count * cost < 2 * BAND_PASSES * plan.passCost) return;
      const limit = faintLimit(
        seen.magnitudes,
        ceilings[i],
        (BAND_PASSES * plan.passCost) / (count * cost),
        round === 0 ? (sum.signal().harmless ?? 0) : 0,
      );
      if (limit === undefined) return;
      ceilings[i] = sumInBands(space, sum, limit, count, seen);
      spent += BAND_PASSES * plan.passCost;
    });
    if (spent === 0) break;
    const before = count;
    count = keepDoubts(count);
    // One outlier may hide the next, so bands go on while they repay themselves or cost little beside the rest.
    isWorthIt = (before - count + count / 8) * perDoubt > spent;
  }
  const left = inexact.filter((sum) => sum.error > 0);
  for (const filter of new Set(count > 0 ? left.map((sum) => sum.filter) : [])) {
    // A sum of values comes before that of their weights, as `sumWindows` needs.
    const routes = left
      .filter((sum) => sum.filter === filter)
      .map((sum) => ({ source: sum.signal().address, target: sum.address }));
    if (!repairInCells(space, filter, routes, count, count * perDoubt)) sumWindows(space, filter, routes, count);
  }
  for (const sum of inexact) addNonFinite(space, sum);
  return count;
}

/**
 * Makes a sum accurate relative to itself or to `floor`, whichever is larger. `others` are repaired with it.
 * Outputs are left alone where the tile's `values` are NaN, if those are given.
 */
export function repairRelative(space: Workspace, sum: Sum, others: readonly Sum[], floor = 0, values?: Address): void {
  const tolerance = toleranceOf(space);
  if (sum.error <= tolerance * floor) return;
  const { arena, geometry } = space;
  const list = space.scratch.list("doubts");
  const { rows, outputStarts, width } = geometry;
  const { f64, i32 } = arena;
  const least = sum.error / tolerance;
  let doubts = 0;
  for (let row = 0; row < rows.length; row++) {
    const toValue = values === undefined ? undefined : values + outputStarts[row] - rows[row];
    for (let position = rows[row], end = position + width; position < end; position++) {
      if (
        Math.abs(f64[sum.address + position]) < least &&
        (toValue === undefined || !Number.isNaN(f64[toValue + position]))
      )
        i32[2 * list + doubts++] = position;
    }
  }
  if (doubts === 0) return;
  repair(space, [sum, ...others], doubts, (count) => {
    const { f64, i32 } = arena;
    const least = sum.error / tolerance;
    let kept = 0;
    for (let i = 0; least > floor && i < count; i++) {
      const position = i32[2 * list + i];
      if (Math.abs(f64[sum.address + position]) < least) i32[2 * list + kept++] = position;
    }
    return kept;
  });
}

/** The relative error allowed to a tile's sums: half of what is promised, leaving room for the steps after them. */
export function toleranceOf({ plan }: Workspace): number {
  return plan.problem.isFloat32 ? 5e-6 : 5e-10;
}
