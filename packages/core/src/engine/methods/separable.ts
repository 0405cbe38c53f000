import { offsetBy } from "../backends/common/address.js";
import { slabThickness } from "../plan/tiling.js";
import { lineShape } from "../problem/shapes.js";
import { totalsOf } from "../problem/taps.js";
import { tapSums } from "./direct.js";
import type { MethodContext, Pass } from "./method.js";

/** One direct pass along each axis. `error` bounds the sum of the taps' own errors. A sample takes `size` doubles. */
export function separableMethod(
  { plan, passes }: MethodContext,
  size = 1,
): (vectors: readonly Float64Array[], error: number) => Pass {
  const { tile, problem, loops } = plan;
  const { padded, strides } = passes.geometry;
  const thickness = slabThickness(tile, problem.kernel.shape, loops[0]?.height);
  // Each pass hands the next one slab, and the two take turns.
  const slabs = [0, 1].map(() => passes.arena.allocate(Math.ceil(thickness * strides[0] * size)));
  return (vectors, error) => {
    const box = [...padded];
    const steps = vectors.flatMap((vector, axis) => {
      box[axis] = axis === 0 ? thickness : tile[axis];
      if (vector.length === 1 && vector[0] === 1 && vectors.some((other) => other.length > 1)) return [];
      const sum = tapSums(passes, vector, lineShape(problem.kernel.shape, axis), [...box], loops[axis]);
      return [{ sum, gain: totalsOf(vector).magnitude }];
    });
    return (source, target) => {
      for (let first = 0; first < tile[0]; first += thickness) {
        const offset = Math.min(first, tile[0] - thickness) * strides[0] * size;
        let from = { address: offsetBy(source.address, offset), largest: source.largest };
        for (let step = 0; step < steps.length; step++) {
          const to = step === steps.length - 1 ? offsetBy(target, offset) : slabs[step % 2];
          steps[step].sum(from, to);
          from = { address: to, largest: from.largest * steps[step].gain };
        }
      }
      return error * source.largest;
    };
  };
}
