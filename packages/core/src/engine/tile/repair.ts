// Makes sums exact at the outputs where their error bound is too wide for the accuracy promised.

import { backendNamed } from "../backends/choice.js";
import type { Address } from "../backends/common/address.js";
import { probe } from "../problem/survey.js";
import { filterOf } from "./filters.js";
import { extractAbove } from "./samples.js";
import { addNonFinite, fill, type Sum } from "./sums.js";
import type { Workspace } from "./workspace.js";

/** Samples this many times a padded tile's median would drown the rest in an FFT's round-off. */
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
  if (plan.fft && count * backendNamed(plan.backend).scatterCost(plan.problem.kernel.shape) > plan.passCost) {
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
  const list = space.scratch.list("doubts");
  repair(space, [sum, ...others], list, () => {
    const least = sum.error / toleranceOf(space);
    return listOutputs(
      space,
      list,
      (position, output) => space.arena.f64[sum.address + position] < least && matters(output),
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

/** Indexes a padded tile for `dotWindows`. The index lasts until the next one is made. */
export function indexOf(space: Workspace, address: Address): Address {
  const next = space.scratch.list("nextNonZero");
  space.arena.routines.indexNonZeros(address, space.geometry.paddedSize, next);
  return next;
}

const allocateOnePosition = ({ arena }: Workspace) => arena.allocateIntegers(1);

/** Sums the samples again with their outliers added one by one, if they are fewer than the `doubts` that they cause. */
function sumOutliersApart(space: Workspace, sum: Sum, doubts: number): boolean {
  const { address, largest: peak } = sum.signal();
  const limit = OUTLIER * medianOfNonZeros(space.view(address));
  if (peak <= limit) return false;
  const one = space.once.get(allocateOnePosition);
  const { positions, amounts, largest } = extractAbove(space.view(address), limit);
  const isWorthIt = positions.length > 0 && positions.length < doubts;
  if (isWorthIt) fill(space, sum, { address, largest });
  positions.forEach((position, outlier) => {
    space.arena.f64[address + position] = amounts[outlier];
    space.arena.i32[2 * one] = position;
    if (isWorthIt) sum.filter.scatter(sum.address, one, 1, amounts[outlier]);
  });
  if (isWorthIt) addNonFinite(space, sum);
  return isWorthIt;
}

/** From a sample of the padded tile; 0 if nearly all of it is zero, which makes every other sample an outlier. */
function medianOfNonZeros(samples: Float64Array): number {
  const magnitudes = Float64Array.from({ length: 256 }, (_, n) => Math.abs(samples[probe(n, samples.length)])).filter(
    (size) => size > 0,
  );
  return magnitudes.length < 8 ? 0 : magnitudes.sort()[magnitudes.length >> 1];
}

function recompute(space: Workspace, sum: Sum, doubts: Address, doubtCount: number): void {
  const { arena, plan } = space;
  const source = sum.signal().address;
  const { kernelRows } = space;
  let [list, count] = [doubts, doubtCount];
  // Even an empty window takes a nanosecond or two for each row, so deep holes are found with one more pass.
  if (2 * count * kernelRows[1] > plan.passCost) {
    list = space.scratch.list("occupied");
    arena.routines.markGaps(sum.address, 0, 0, doubts, doubtCount, 0);
    count = keepOccupied(space, source, doubts, doubtCount, list);
  }
  arena.routines.dotWindows(
    source,
    indexOf(space, source),
    sum.address,
    list,
    count,
    sum.filter.forDots,
    ...kernelRows,
  );
  addNonFinite(space, sum);
}

/** Like `filterList`, for the windows that have a non-zero sample under a non-zero tap. */
function keepOccupied(space: Workspace, source: Address, list: Address, count: number, kept: Address): number {
  return space.scratch.borrow("sums", (counts) => {
    space.scratch.borrow("marks", (marks) => {
      const [from, to] = [space.view(source), space.view(marks)];
      for (let i = 0; i < from.length; i++) to[i] = from[i] === 0 ? 0 : 1;
      filterOf(space, "support").apply({ address: marks, largest: 1 }, counts);
    });
    return filterList(space, list, count, kept, (position) => space.arena.f64[counts + position] > 0);
  });
}
