// Makes sums exact at the outputs where their error bound is too wide for the accuracy promised.
import type { Address } from "../backend/routines.js";
import { scatterCost } from "../plan/cost.js";
import { probe } from "../plan/survey.js";
import { filterOf } from "./filters.js";
import { extractAbove } from "./samples.js";
import { addNonFinite, fill, type Sum } from "./sums.js";
import type { Workspace } from "./workspace.js";

/** Samples this many times a plane's median would drown the rest in an FFT's round-off. */
const OUTLIER = 1000;

/**
 * Recomputes the sums directly at the positions that `findDoubts` writes to `list`, and tells whether anything changed.
 * `findDoubts` returns their number, and is asked again if the errors could be lowered first.
 */
export function repair(space: Workspace, sums: readonly Sum[], list: Address, findDoubts: () => number): boolean {
  let count = findDoubts();
  if (count === 0) return false;
  const inexact = sums.filter((sum) => sum.error > 0);
  const { plan } = space;
  if (plan.fft && count * scatterCost(plan.problem.kernel.shape, plan.backend) > plan.passCost) {
    const improved = inexact.filter((sum) => sumOutliersApart(space, sum, count));
    if (improved.length > 0) count = findDoubts();
  }
  for (const sum of inexact) recompute(space, sum, list, count);
  return true;
}

/** Makes a sum that cannot be negative accurate relative to itself, wherever `matters`. `others` are repaired with it. */
export function repairRelative(
  space: Workspace,
  sum: Sum,
  others: readonly Sum[],
  matters: (output: number) => boolean,
): void {
  if (sum.error === 0) return;
  const list = space.list("doubts");
  repair(space, [sum, ...others], list, () => {
    const least = sum.error / toleranceOf(space);
    return listOutputs(
      space,
      list,
      (position, output) => space.arena.f64[sum.plane + position] < least && matters(output),
    );
  });
}

/** Writes the positions of the outputs that pass `test` to `list`, and returns their number. */
export function listOutputs(
  { arena, geometry }: Workspace,
  list: Address,
  test: (position: number, output: number) => boolean,
): number {
  let count = 0;
  geometry.forEachOutput((position, output) => {
    if (test(position, output)) arena.i32[2 * list + count++] = position;
  });
  return count;
}

/** Keeps the listed positions that pass `test`, in the list `kept` (which may be the same), and returns their number. */
export function filterList(
  { arena }: Workspace,
  list: Address,
  count: number,
  kept: Address,
  test: (position: number) => boolean,
): number {
  const { i32 } = arena;
  let length = 0;
  for (let i = 0; i < count; i++) if (test(i32[2 * list + i])) i32[2 * kept + length++] = i32[2 * list + i];
  return length;
}

/** The relative error allowed to a tile's sums: half of what is promised, leaving room for the steps after them. */
export function toleranceOf({ plan }: Workspace): number {
  return plan.problem.isFloat32 ? 5e-6 : 5e-10;
}

/** Indexes a plane for `dotWindows`. The index lasts until the next one is made. */
export function indexOf(space: Workspace, plane: Address): Address {
  const next = space.list("next non-zero");
  space.arena.routines.indexNonZeros(plane, space.geometry.planeSize, next);
  return next;
}

/** Sums the plane again with its outliers added one by one, if they are fewer than the `doubts` that they cause. */
function sumOutliersApart(space: Workspace, sum: Sum, doubts: number): boolean {
  const { plane, largest: peak } = sum.signal();
  const limit = OUTLIER * medianOfNonZeros(space.view(plane));
  if (peak <= limit) return false;
  const one = space.once("one position", () => space.arena.allocateIntegers(1));
  const { positions, amounts, largest } = extractAbove(space.view(plane), limit);
  const isWorthIt = positions.length > 0 && positions.length < doubts;
  if (isWorthIt) fill(space, sum, { plane, largest });
  positions.forEach((position, outlier) => {
    space.arena.f64[plane + position] = amounts[outlier];
    space.arena.i32[2 * one] = position;
    if (isWorthIt) sum.filter.scatter(sum.plane, one, 1, amounts[outlier]);
  });
  if (isWorthIt) addNonFinite(space, sum);
  return isWorthIt;
}

/** From a sample of the plane; 0 if nearly all of it is zero, which makes every other sample an outlier. */
function medianOfNonZeros(samples: Float64Array): number {
  const magnitudes = Float64Array.from({ length: 256 }, (_, n) => Math.abs(samples[probe(n, samples.length)])).filter(
    (size) => size > 0,
  );
  return magnitudes.length < 8 ? 0 : magnitudes.sort()[magnitudes.length >> 1];
}

function recompute(space: Workspace, sum: Sum, doubts: Address, doubtCount: number): void {
  const { arena, plan } = space;
  const source = sum.signal().plane;
  const kernelRows = space.rowsOf(plan.problem.kernel.shape);
  let [list, count] = [doubts, doubtCount];
  // Even an empty window takes a nanosecond or two for each row, so deep holes are found with one more pass.
  if (2 * count * kernelRows[1] > plan.passCost) {
    const occupied = countNonZeros(space, source);
    list = space.list("occupied");
    arena.routines.markGaps(sum.plane, 0, 0, doubts, doubtCount, 0);
    count = filterList(space, doubts, doubtCount, list, (position) => arena.f64[occupied + position] > 0);
  }
  arena.routines.dotWindows(source, indexOf(space, source), sum.plane, list, count, sum.filter.forDots, ...kernelRows);
  addNonFinite(space, sum);
}

/** A plane with the exact number of non-zero samples under the non-zero taps of each window. */
function countNonZeros(space: Workspace, source: Address): Address {
  const [flags, counts] = [space.plane("flags"), space.plane("counts")];
  const [from, to] = [space.view(source), space.view(flags)];
  for (let i = 0; i < from.length; i++) to[i] = from[i] === 0 ? 0 : 1;
  filterOf(space, "support").apply({ plane: flags, largest: 1 }, counts);
  return counts;
}
