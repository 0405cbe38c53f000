import { positionOf } from "../arrays/shape.js";
import type { Address } from "../backend/routines.js";
import { subtractionName } from "../plan/programs.js";
import type { Workspace } from "../tile/workspace.js";
import { storePadded } from "./subtraction.js";

/** Adds to the sums in `target` what a finite sample of `amount` at each listed position gives. */
export type Scatter = (target: Address, list: Address, count: number, amount: number) => void;

/** Sums from the samples' side, which is quick when they are few. Only the positions below `span` are kept up. */
export function scatterOf(space: Workspace, taps: Float64Array, shape: readonly number[], span: number): Scatter {
  const stored = space.arena.storeDoubles(taps);
  const rows = space.rowsOf(shape);
  return (target, list, count, amount) =>
    space.arena.routines.scatterTaps(target, span, list, count, amount, stored, ...rows);
}

/** Takes a kernel's taps from the sums that the listed positions reach. */
export type Subtraction = (target: Address, list: Address, count: number) => void;

/** Like `scatterOf` with an amount of −1, but it may write as far before the target as the kernel reaches. */
export function subtractionOf(
  space: Workspace,
  taps: Float64Array,
  shape: readonly number[],
  span: number,
): Subtraction {
  const subtract = space.written[subtractionName(shape)];
  if (!subtract) {
    const scatter = scatterOf(space, taps, shape, span);
    return (target, list, count) => scatter(target, list, count, -1);
  }
  const stored = storePadded(space.arena, taps, shape);
  const reach = positionOf(
    shape.map((length) => length - 1),
    space.geometry.strides,
  );
  return (target, list, count) => subtract(8 * (target - reach), 8 * list, 8 * list + 4 * count, 8 * stored);
}
