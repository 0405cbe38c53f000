// A tile of float32 data, summed in float32. Its positions count floats, so it fills only half of each buffer.

import { sizeOf } from "../../arrays/shape.js";
import type { Address } from "../backends/common/address.js";
import type { SinglePasses } from "../backends/common/passes.js";
import { directPass, tapSums } from "../methods/direct.js";
import { separableMethod } from "../methods/separable.js";
import { productOfRest } from "../plan/factorize.js";
import { HUGE, type Singles, subtractingCost } from "../plan/singles.js";
import { centreOffset, type Placement } from "../problem/geometry.js";
import { lineShape } from "../problem/shapes.js";
import { allocateLargest, markIgnoredPadding, storeColumns } from "./samples.js";
import { paddingOf } from "./slot.js";
import type { Workspace } from "./workspace.js";

/** Writes the tile's values, unless its samples need float64. The slot's input is left as it was. */
export function computeInSingles(space: Workspace, place: Placement, singles: Singles): boolean {
  const { arena, geometry, plan, scratch } = space;
  const { totals, preserveNan, kernel } = plan.problem;
  const { paddedSize, padded } = geometry;
  const { routines, sum, subtract } = space.once.get(prepare);
  const [samples, sums, divisors] = [scratch.buffer("singles"), scratch.buffer("sum"), scratch.buffer("valid")];
  const list = scratch.list("missing");
  const peak = space.once.get(allocateLargest);
  const columns = storeColumns(space, place);
  const floatsAt = (address: Address) => new Float32Array(arena.f64.buffer, 8 * address, paddedSize);
  const [, ...rows] = space.outputRows;
  const [output] = space.outputs;

  const width = padded[padded.length - 1];
  const { left, packed } = place.columns;
  routines.spreadSingles(
    space.input("values"),
    samples,
    paddedSize / width,
    width,
    left,
    packed,
    columns,
    paddingOf(plan, "values"),
  );
  markIgnoredPadding(space, place, floatsAt(samples));
  const count = routines.extractSingles(samples, paddedSize, list, peak);
  const largest = arena.f64[peak];
  if (largest * Math.max(1, totals.magnitude) > HUGE || (count > 0 && !singles.takesGaps)) return false;

  space.onPath?.("singles");
  sum({ address: samples, largest }, sums);
  if (count === 0) {
    routines.packSingles(sums, output, ...rows);
    return true;
  }
  if (preserveNan) blank(floatsAt(sums), arena.integers(list, count), centreOffset(kernel.shape, geometry.strides));
  if (subtractingCost(singles, count) < singles.passCost) {
    subtract(samples, divisors, list, count);
    const least = routines.divideSingles(sums, divisors, output, ...rows, totals.sum, totals.sum);
    if (least >= singles.leastShare * totals.sum) return true;
  }
  routines.markSingles(samples, paddedSize, 1, list, count, 0);
  sum({ address: samples, largest: 1 }, divisors);
  routines.divideSingles(sums, divisors, output, ...rows, totals.sum, 0);
  return true;
}

/** Puts NaN in the sums whose windows have one of these positions at their centre. */
function blank(sums: Float32Array, positions: Int32Array, centre: number): void {
  for (let i = 0; i < positions.length; i++) if (positions[i] >= centre) sums[positions[i] - centre] = Number.NaN;
}

function prepare({ plan, passes, geometry }: Workspace) {
  const { loops, subtracted } = plan.singles as Singles;
  const { routines, subtraction } = passes.singles as SinglePasses;
  const { kernel } = plan.problem;
  const context = { plan: { ...plan, loops }, passes };
  const vectors = plan.method === "separable" ? plan.factors?.vectors : undefined;
  const first = kernel.shape.findIndex((length) => length > 1);
  const isMixed = vectors && sizeOf(subtracted) < kernel.data.length;
  const scatter = subtraction(isMixed ? productOfRest(vectors) : kernel.data, subtracted);
  const passAfter = isMixed && tapSums(passes, vectors[first], lineShape(kernel.shape, first), plan.tile, loops[first]);
  return {
    routines,
    sum: vectors ? separableMethod(context, 1 / 2)(vectors, 0) : directPass(context, kernel.data),
    /** Writes minus the sum of each window's missing taps. */
    subtract(spare: Address, target: Address, list: Address, count: number) {
      const address = passAfter ? spare : target;
      routines.markSingles(address, geometry.paddedSize, 0, list, 0, 0);
      scatter(address, list, count);
      if (passAfter) passAfter({ address, largest: 1 }, target);
    },
  };
}
