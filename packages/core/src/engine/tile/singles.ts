// A tile of float32 data, summed in float32. Its positions count floats, so it fills only half of each buffer.

import { sizeOf } from "../../arrays/shape.js";
import type { Address } from "../backends/common/address.js";
import type { SinglePasses } from "../backends/common/passes.js";
import { directPass, tapSums } from "../methods/direct.js";
import { separableMethod } from "../methods/separable.js";
import { productOfRest } from "../plan/factorize.js";
import { HUGE, type Singles, subtractingCost } from "../plan/singles.js";
import { centreOffset, fillOutside, type Placement } from "../problem/geometry.js";
import { lineShape } from "../problem/shapes.js";
import { allocateLargest, type Listed, markIgnoredPadding, storeColumns } from "./samples.js";
import { sumByFft, sumValidityByFft } from "./single-fft.js";
import { paddingOf } from "./slot.js";
import type { Workspace } from "./workspace.js";

/** Writes the tile's values, unless its samples need float64. The slot's input is left as it was. */
export function computeInSingles(space: Workspace, place: Placement, singles: Singles): boolean {
  const { arena, geometry, plan, scratch } = space;
  const { totals } = plan.problem;
  const { paddedSize, padded } = geometry;
  const { routines } = space.passes.singles as SinglePasses;
  const samples = scratch.buffer("singles");
  const list = scratch.list("missing");
  const peak = space.once.get(allocateLargest);
  const columns = storeColumns(space, place);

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
  markIgnoredPadding(space, place, floatsAt(space, samples));
  const count = routines.extractSingles(samples, paddedSize, list, peak);
  const largest = arena.f64[peak];
  if (largest * Math.max(1, totals.magnitude) > HUGE || (count > 0 && !singles.takesGaps)) return false;

  const gaps = { list, count };
  const isDone = plan.fft
    ? byFft(space, place, samples, largest, gaps)
    : byTaps(space, singles, samples, largest, gaps);
  if (isDone) space.onPath?.("singles");
  return isDone;
}

function byTaps(space: Workspace, singles: Singles, samples: Address, largest: number, gaps: Listed): boolean {
  const { routines, sum, subtract } = space.once.get(prepare);
  const { totals } = space.plan.problem;
  const [sums, divisors] = [space.scratch.buffer("sum"), space.scratch.buffer("valid")];
  sum({ address: samples, largest }, sums);
  if (gaps.count === 0) return pack(space);
  if (subtractingCost(singles, gaps.count) < singles.passCost) {
    subtract(samples, divisors, gaps.list, gaps.count);
    if (divide(space, gaps, totals.sum) >= singles.leastShare) return true;
  }
  routines.markSingles(samples, space.geometry.paddedSize, 1, gaps.list, gaps.count, 0);
  sum({ address: samples, largest: 1 }, divisors);
  divide(space, gaps, 0);
  return true;
}

function byFft(space: Workspace, { origin }: Placement, samples: Address, largest: number, gaps: Listed): boolean {
  const { geometry, plan, scratch } = space;
  const { outShape, totals } = plan.problem;
  const leastShare = sumByFft(space, samples, largest, scratch.buffer("sum"));
  if (!(leastShare <= 1)) return false;
  if (gaps.count === 0) return pack(space);
  const divisors = scratch.buffer("valid");
  (space.passes.singles as SinglePasses).routines.markSingles(
    samples,
    geometry.paddedSize,
    1,
    gaps.list,
    gaps.count,
    0,
  );
  sumValidityByFft(space, samples, divisors);
  // Outputs that overhang the result have no say.
  outShape.forEach((length, axis) => {
    const kept = length - origin[axis];
    if (kept < plan.tile[axis]) fillOutside(floatsAt(space, divisors), geometry.padded, axis, 0, kept, totals.sum);
  });
  return divide(space, gaps, 0) >= leastShare;
}

const floatsAt = ({ arena, geometry }: Workspace, address: Address) =>
  new Float32Array(arena.f64.buffer, 8 * address, geometry.paddedSize);

function pack({ passes, scratch, outputs, outputRows: [, ...rows] }: Workspace): true {
  (passes.singles as SinglePasses).routines.packSingles(scratch.buffer("sum"), outputs[0], ...rows);
  return true;
}

/** Writes the quotients, with `base` added to each divisor. Gives the least of those, as a share of the total. */
function divide(space: Workspace, { list, count }: Listed, base: number): number {
  const { arena, geometry, passes, scratch, outputs } = space;
  const { totals, preserveNan, kernel } = space.plan.problem;
  const [sums, divisors] = [scratch.buffer("sum"), scratch.buffer("valid")];
  const [, ...rows] = space.outputRows;
  if (preserveNan)
    blank(floatsAt(space, sums), arena.integers(list, count), centreOffset(kernel.shape, geometry.strides));
  const { routines } = passes.singles as SinglePasses;
  return routines.divideSingles(sums, divisors, outputs[0], ...rows, totals.sum, base) / totals.sum;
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
