import type { Address } from "../backend/routines.js";
import { type DirectLoop, isWrittenLoop, runsLoop } from "../plan/direct-loop.js";
import { sumName } from "../plan/programs.js";
import type { Workspace } from "../tile/workspace.js";
import type { Pass, Source } from "./method.js";
import { type BoxSums, storeGroups } from "./rows.js";
import { runSums } from "./runs.js";
import { pairSums, squareSums } from "./sweeps.js";

export function directPass(space: Workspace, taps: Float64Array): Pass {
  const { method, loops, problem, tile } = space.plan;
  const sum = tapSums(space, taps, problem.kernel.shape, tile, method === "direct" ? loops[0] : undefined);
  return (source, target) => {
    sum(source, target);
    return 0;
  };
}

/** Prepares the direct sum of a kernel of this `shape` over a `box` of outputs, by the plan's loop for it or by runs. */
export function tapSums(
  space: Workspace,
  taps: Float64Array,
  shape: readonly number[],
  box: readonly number[],
  loop: DirectLoop | undefined,
): (source: Source, target: Address) => void {
  let chosen: BoxSums | undefined;
  if (loop?.name === "pairs") chosen = pairSums(space, taps, box, loop);
  else if (loop?.name === "squares") chosen = squareSums(space, taps, shape, box, loop);
  else if (loop && isWrittenLoop(loop)) chosen = writtenSums(space, taps, shape, box, loop);
  let runs: BoxSums | undefined;
  return ({ plane, largest }, target) => {
    // The sum of two huge samples would overflow where their products do not.
    if (chosen && largest < Number.MAX_VALUE / 4) return chosen(plane, target);
    runs ??= runSums(space, taps, shape, box, runsLoop(shape, box, 1, space.plan.backend));
    runs(plane, target);
  };
}

function writtenSums(
  space: Workspace,
  taps: Float64Array,
  shape: readonly number[],
  box: readonly number[],
  loop: DirectLoop,
): BoxSums {
  const { arena } = space;
  const sum = space.written[sumName(shape)];
  const weights = arena.allocate(2 * taps.length);
  for (let i = 0; i < 2 * taps.length; i++) arena.f64[weights + i] = taps[taps.length - 1 - (i >> 1)];
  const unit = loop.axis === box.length - 1 ? 2 * loop.height : 2;
  const width = unit * Math.ceil(box[box.length - 1] / unit);
  const [rows, rowCount] = storeGroups(space, box, loop);
  return (source, target) => sum(8 * source, 8 * target, 8 * rows, 8 * rows + 4 * rowCount, 8 * width, 8 * weights);
}
