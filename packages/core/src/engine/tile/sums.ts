// Buffers of window sums that know their own error.
import type { Address } from "../backends/common/address.js";
import { type Filter, filterOf } from "./filters.js";
import { sumOutliersApart } from "./outliers.js";
import type { Signal } from "./samples.js";
import type { TileBuffer } from "./scratch.js";
import type { Workspace } from "./workspace.js";

export interface Sum {
  readonly address: Address;
  readonly filter: Filter;
  /** What was summed. It is a function because a sum of gaps needs no buffer until it is repaired. */
  readonly signal: () => Signal;
  /** Bounds the absolute error of every entry that is still in doubt; 0 if each is as good as a direct sum. */
  error: number;
}

/** Σ k·signal over every window, in the buffer called `name`. */
export function sumOf(space: Workspace, name: TileBuffer, signal: Signal, filter: Filter): Sum {
  return sumInto(space, space.scratch.buffer(name), signal, filter);
}

export function sumInto(space: Workspace, address: Address, signal: Signal, filter: Filter): Sum {
  const sum = { address, filter, signal: () => signal, error: 0 };
  const error = sumOutliersApart(
    space,
    signal,
    filter,
    () => address,
    (faint) => fill(space, address, faint, filter),
  );
  sum.error = error ?? fill(space, address, signal, filter);
  addNonFinite(space, sum);
  return sum;
}

/** Sums a padded tile of finite samples, and gives the error. */
function fill({ arena, geometry }: Workspace, target: Address, signal: Signal, filter: Filter): number {
  if (signal.largest > 0) return filter.apply(signal, target);
  arena.f64.fill(0, target, target + geometry.span);
  return 0;
}

/** Gives Infinity or NaN to the outputs that have a sample that is not finite under a non-zero tap. */
export function addNonFinite(space: Workspace, { address, filter, signal }: Sum): void {
  const { positions = [], amounts = [] } = signal().nonFinite ?? {};
  if (positions.length === 0) return;
  // The windows count their products of +∞ and of −∞, as their sum and their difference. NaN is one of each.
  const { scratch, arena, geometry } = space;
  const count = (counts: Address, form: "support" | "sign", scoreOf: (amount: number) => number) =>
    scratch.borrow("marks", (scores) => {
      const view = space.view(scores).fill(0);
      positions.forEach((position, sample) => {
        view[position] = scoreOf(amounts[sample]);
      });
      filterOf(space, form).apply({ address: scores, largest: 2 }, counts);
    });
  scratch.borrow("sums", (both) =>
    scratch.borrow("moreSums", (balance) => {
      count(both, "support", (amount) => (Number.isNaN(amount) ? 2 : 1));
      count(balance, filter.totals.hasNegative ? "sign" : "support", (amount) => Math.sign(amount) || 0);
      const { f64 } = arena;
      geometry.forEachOutput((position) => {
        const [all, excess] = [f64[both + position], f64[balance + position]];
        if (all > 0)
          f64[address + position] = Math.abs(excess) === all ? excess * Number.POSITIVE_INFINITY : Number.NaN;
      });
    }),
  );
}
