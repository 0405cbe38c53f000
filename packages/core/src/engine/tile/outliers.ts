// An FFT's round-off follows its largest sample. So where a few samples, such as stars, would leave its sums in doubt, it is
// taken without them, and their taps are added directly.

import { backendNamed } from "../backends/choice.js";
import type { Address } from "../backends/common/address.js";
import type { Filter } from "./filters.js";
import { allocateLargest, type Signal } from "./samples.js";
import { scatterSamples } from "./windows.js";
import type { Workspace } from "./workspace.js";

/** Outliers may cost this many passes. Repair would cost more. */
const MOST_PASSES = 2;

/**
 * `sumFaint` writes the sums of the other samples to the `target`, and gives their error, which this returns. If it gives
 * nothing, or the outliers are none or too many, nothing is summed.
 */
export function sumOutliersApart(
  space: Workspace,
  { address, largest, harmless }: Signal,
  filter: Filter,
  target: () => Address,
  sumFaint: (faint: Signal) => number | undefined,
): number | undefined {
  const { arena, geometry, plan, scratch } = space;
  if (!plan.fft || harmless === undefined || largest <= harmless) return undefined;
  const peak = space.once.get(allocateLargest);
  return scratch.borrow("faint", (faint) =>
    scratch.borrow("marks", (bright) => {
      const count = arena.routines.splitBands(address, faint, bright, geometry.paddedSize, harmless, peak);
      const cost = count * backendNamed(plan.backend).scatterCost(plan.problem.kernel.shape);
      const error =
        cost > MOST_PASSES * plan.passCost ? undefined : sumFaint({ address: faint, largest: arena.f64[peak] });
      if (error !== undefined) scatterSamples(space, filter, bright, target());
      return error;
    }),
  );
}
