import type { Address } from "../backend/routines.js";
import { directLoops, runsLoop } from "../plan/direct-loop.js";
import type { Workspace } from "../tile/workspace.js";
import type { Pass, Source } from "./method.js";
import type { BoxSums } from "./rows.js";
import { runSums } from "./runs.js";
import { pairSums, squareSums } from "./sweeps.js";

export function directPass(space: Workspace, taps: Float64Array): Pass {
  const sum = tapSums(space, taps, space.plan.problem.kernel.shape, space.plan.tile);
  return (source, target) => {
    sum(source, target);
    return 0;
  };
}

/** Prepares the direct sum of a kernel of this `shape` over a `box` of outputs, by the quickest loop that suits it. */
export function tapSums(
  space: Workspace,
  taps: Float64Array,
  shape: readonly number[],
  box: readonly number[],
): (source: Source, target: Address) => void {
  const { backend } = space.plan;
  const loop = directLoops(taps, shape, backend)(box);
  if (loop.name !== "pairs") {
    const sum = (loop.name === "runs" ? runSums : squareSums)(space, taps, shape, box, loop);
    return ({ plane }, target) => sum(plane, target);
  }
  const pairs = pairSums(space, taps, box, loop);
  let runs: BoxSums | undefined;
  return ({ plane, largest }, target) => {
    // The sum of two huge samples would overflow where their products do not.
    if (largest < Number.MAX_VALUE / 4) return pairs(plane, target);
    runs ??= runSums(space, taps, shape, box, runsLoop(shape, box, 1, backend));
    runs(plane, target);
  };
}
