import { totalsOf } from "../convolve/kernel-argument.js";
import { lineShape } from "../plan/cost.js";
import { slabThickness } from "../plan/tiling.js";
import type { Workspace } from "../tile/workspace.js";
import { tapSums } from "./direct.js";
import type { Pass } from "./method.js";

/** One direct pass along each axis. `error` bounds the sum of the taps' own errors. */
export function separablePass(space: Workspace, vectors: readonly Float64Array[], error: number): Pass {
  const { tile, problem, loops } = space.plan;
  const { plane, strides } = space.geometry;
  const thickness = slabThickness(tile, problem.kernel.shape, loops[0]?.height);
  const box = [...plane];
  const passes = vectors.flatMap((vector, axis) => {
    box[axis] = axis === 0 ? thickness : tile[axis];
    if (vector.length === 1 && vector[0] === 1 && vectors.some((other) => other.length > 1)) return [];
    const sum = tapSums(space, vector, lineShape(problem.kernel.shape, axis), [...box], loops[axis]);
    return [{ sum, gain: totalsOf(vector).magnitude }];
  });
  const between = ["odd", "even"].map((name) =>
    space.once(`${name} slab`, () => space.arena.allocate(thickness * strides[0])),
  );
  return (source, target) => {
    for (let first = 0; first < tile[0]; first += thickness) {
      const offset = Math.min(first, tile[0] - thickness) * strides[0];
      let from = { plane: source.plane + offset, largest: source.largest };
      for (let pass = 0; pass < passes.length; pass++) {
        const to = pass === passes.length - 1 ? target + offset : between[pass % 2];
        passes[pass].sum(from, to);
        from = { plane: to, largest: from.largest * passes[pass].gain };
      }
    }
    return error * source.largest;
  };
}
