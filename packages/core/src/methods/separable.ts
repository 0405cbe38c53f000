import { lineShape } from "../plan/cost.js";
import type { Workspace } from "../tile/workspace.js";
import { tapSums } from "./direct.js";
import type { Pass } from "./method.js";

/** One direct pass along each axis. `error` bounds the sum of the taps' own errors. */
export function separablePass(space: Workspace, vectors: readonly Float64Array[], error: number): Pass {
  const { tile, problem } = space.plan;
  const box = [...space.geometry.plane];
  // Each pass drops its own rim, and the outer axes have the widest.
  const steps = vectors.flatMap((vector, axis) => {
    box[axis] = tile[axis];
    if (vector.length === 1 && vector[0] === 1 && vectors.some((other) => other.length > 1)) return [];
    return [tapSums(space, vector, lineShape(problem.kernel.shape, axis), [...box])];
  });
  const between = steps.length > 1 ? space.plane("between passes") : 0;
  return (source, target) => {
    let from = source.plane;
    steps.forEach((sum, step) => {
      const to = (steps.length - step) % 2 === 1 ? target : between;
      sum(from, to);
      from = to;
    });
    return error * source.largest;
  };
}
