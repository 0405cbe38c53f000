import type { Address } from "../backends/common/address.js";
import type { BoxSums, Passes, Source } from "../backends/common/passes.js";
import type { DirectLoop } from "../plan/capabilities.js";
import { totalsOf } from "../problem/taps.js";
import type { MethodContext, Pass } from "./method.js";

export function directPass({ plan, passes }: MethodContext, taps: Float64Array): Pass {
  const { method, loops, problem, tile } = plan;
  const sum = tapSums(passes, taps, problem.kernel.shape, tile, method === "direct" ? loops[0] : undefined);
  return (source, target) => {
    sum(source, target);
    return 0;
  };
}

/** Prepares the direct sum of a kernel of this `shape` over a `box` of outputs, by the plan's loop or the general one. */
export function tapSums(
  passes: Passes,
  taps: Float64Array,
  shape: readonly number[],
  box: readonly number[],
  loop: DirectLoop | undefined,
): (source: Source, target: Address) => void {
  const chosen = passes.direct(taps, shape, box, loop);
  // A loop may add samples before it multiplies, or subtract products. If they are huge, that overflows where the sum does not.
  const safe = Number.MAX_VALUE / (2 + 2 * taps.length) / Math.max(1, totalsOf(taps).magnitude);
  let general: BoxSums | undefined;
  return ({ address, largest }, target) => {
    if (largest < safe) return chosen(address, target);
    general ??= passes.direct(taps, shape, box);
    general(address, target);
  };
}
