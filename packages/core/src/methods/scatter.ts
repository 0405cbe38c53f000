import type { Address } from "../backend/routines.js";
import type { Workspace } from "../tile/workspace.js";

/** Adds to the sums in `target` what a finite sample of `amount` at each listed position gives. */
export type Scatter = (target: Address, list: Address, count: number, amount: number) => void;

/** Sums from the samples' side, which is quick when they are few. Only the positions below `span` are kept up. */
export function scatterOf(space: Workspace, taps: Float64Array, shape: readonly number[], span: number): Scatter {
  const stored = space.arena.storeDoubles(taps);
  const rows = space.rowsOf(shape);
  return (target, list, count, amount) =>
    space.arena.routines.scatterTaps(target, span, list, count, amount, stored, ...rows);
}
