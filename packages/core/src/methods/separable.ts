import { CACHED_PLANE, lineShape } from "../plan/cost.js";
import type { Workspace } from "../tile/workspace.js";
import { tapSums } from "./direct.js";
import type { Pass } from "./method.js";

/** One direct pass along each axis. `error` bounds the sum of the taps' own errors. */
export function separablePass(space: Workspace, vectors: readonly Float64Array[], error: number): Pass {
  const { tile, problem } = space.plan;
  const { plane, strides } = space.geometry;
  // The passes take one slab of the first axis at a time, so that what they hand each other stays in cache.
  const thickness = Math.min(tile[0], 4 * Math.ceil(CACHED_PLANE / 16 / strides[0]));
  const box = [...plane];
  const passes = vectors.flatMap((vector, axis) => {
    box[axis] = axis === 0 ? thickness : tile[axis];
    if (vector.length === 1 && vector[0] === 1 && vectors.some((other) => other.length > 1)) return [];
    return [tapSums(space, vector, lineShape(problem.kernel.shape, axis), [...box])];
  });
  const between = ["odd", "even"].map((name) =>
    space.once(`${name} slab`, () => space.arena.allocate(thickness * strides[0])),
  );
  return (source, target) => {
    for (let first = 0; first < tile[0]; first += thickness) {
      const offset = Math.min(first, tile[0] - thickness) * strides[0];
      passes.forEach((sum, pass) => {
        const from = pass === 0 ? source.plane + offset : between[(pass + 1) % 2];
        sum(from, pass === passes.length - 1 ? target + offset : between[pass % 2]);
      });
    }
    return error * source.largest;
  };
}
