// A tile of float32 data, summed in float32. Its positions count floats, so it fills only half of each buffer.

import { sizeOf } from "../../arrays/shape.js";
import { type Address, offsetBy } from "../backends/common/address.js";
import type { SinglePasses } from "../backends/common/passes.js";
import { directPass, tapSums } from "../methods/direct.js";
import { separableMethod } from "../methods/separable.js";
import { productOfRest } from "../plan/factorize.js";
import { HUGE, type Singles, subtractingCost } from "../plan/singles.js";
import { centreOffset, fillOutside, type Placement } from "../problem/geometry.js";
import type { InputName } from "../problem/inputs.js";
import { lineShape } from "../problem/shapes.js";
import { subtractPadding } from "./edges.js";
import { leavesPadding, markIgnoredPadding } from "./padding.js";
import { allocateLargest, type Listed, storeColumns } from "./samples.js";
import { repairQuotients, sumByFft, sumValidityByFft } from "./single-fft.js";
import { inputIn, paddingOf, travelsAsFloat32 } from "./slot.js";
import type { Workspace } from "./workspace.js";

/** The missing samples: those that are listed, and the ignored padding of a tile in this place. */
interface Missing extends Listed {
  padding?: Placement;
}

const isComplete = ({ count, padding }: Missing) => count === 0 && !padding;

/** Writes the tile's values, unless its samples need float64. The slot's input is left as it was. */
export function computeInSingles(space: Workspace, place: Placement, singles: Singles): boolean {
  const { arena, geometry, plan, scratch } = space;
  const { totals } = plan.problem;
  const { paddedSize } = geometry;
  const { routines } = space.passes.singles as SinglePasses;
  const samples = scratch.buffer("singles");
  const list = scratch.list("missing");
  const peak = space.once.get(allocateLargest);
  spread(space, place, "values", space.input("values"), samples);
  const padding = leavesPadding(space, place) ? place : undefined;
  if (!padding || paddingOf(plan, "values") !== 0)
    markIgnoredPadding(space, place, floatsAt(space, samples), padding ? 0 : Number.NaN);
  const count = routines.extractSingles(samples, paddedSize, list, peak);
  const gaps = { list, count, padding };
  const largest = arena.f64[peak];
  if (largest * Math.max(1, totals.magnitude) > HUGE || (!isComplete(gaps) && !singles.takesGaps)) return false;

  if (plan.inputs.includes("variance") && !sumVariances(space, place, gaps)) return false;
  const isDone = plan.fft
    ? byFft(space, place, samples, largest, gaps)
    : byTaps(space, singles, samples, largest, gaps);
  if (isDone) space.onPath?.("singles");
  return isDone;
}

/** Spreads an input's packed floats, which lie at the end of `source`, over a padded tile. */
function spread(space: Workspace, place: Placement, name: InputName, source: Address, target: Address): void {
  const { paddedSize, padded } = space.geometry;
  const width = padded[padded.length - 1];
  const { left, packed } = place.columns;
  const { routines } = space.passes.singles as SinglePasses;
  const columns = storeColumns(space, place);
  routines.spreadSingles(source, target, paddedSize / width, width, left, packed, columns, paddingOf(space.plan, name));
}

/** In this range, no square of a tap makes a variance overflow, or underflow so that it would show. */
const VARIANCES = { least: 1e-9, most: 1e24 };

/** Writes Σ k² v over the valid samples, unless some variance is not finite, or they are out of range. */
function sumVariances(space: Workspace, place: Placement, gaps: Listed): boolean {
  const { arena, geometry, plan, scratch } = space;
  const { routines } = space.passes.singles as SinglePasses;
  const [variances, squares] = [scratch.buffer("weightedVariance"), scratch.buffer("squares")];
  const [list, peak, sumSquares] = [
    scratch.list("doubts"),
    space.once.get(allocateLargest),
    space.once.get(prepareSquares),
  ];
  let source = space.input("variance");
  if (!travelsAsFloat32(plan, "variance")) {
    // An even number of floats ends on a double, so an odd one takes in what lies before it.
    const length = 2 * Math.ceil(inputIn(space.slot, plan, geometry, place, 1).length / 2);
    arena.routines.scale(offsetBy(source, geometry.paddedSize - length), squares, length, 1, false);
    arena.routines.narrow(squares, length);
    source = offsetBy(squares, length / 2 - geometry.paddedSize);
  }
  spread(space, place, "variance", source, variances);
  const floats = floatsAt(space, variances);
  for (const position of arena.integers(gaps.list, gaps.count)) floats[position] = 0;
  const unknown = routines.extractSingles(variances, geometry.paddedSize, list, peak);
  const largest = arena.f64[peak];
  if (unknown > 0 || !(largest >= VARIANCES.least && largest <= VARIANCES.most)) return false;
  sumSquares({ address: variances, largest }, squares);
  return true;
}

function byTaps(space: Workspace, singles: Singles, samples: Address, largest: number, gaps: Missing): boolean {
  const { sum, subtract } = space.once.get(prepare);
  const { totals } = space.plan.problem;
  const [sums, divisors] = [space.scratch.buffer("sum"), space.scratch.buffer("valid")];
  sum({ address: samples, largest }, sums);
  if (isComplete(gaps)) return pack(space);
  const least = space.plan.inputs.includes("variance") ? singles.leastShareForVariance : singles.leastShare;
  if (subtractingCost(singles, gaps.count) < singles.passCost) {
    subtract(samples, divisors, gaps.list, gaps.count);
    if (gaps.padding) subtractPadding(space, gaps.padding, divisors, true);
    if (divide(space, gaps, totals.sum) >= least) return true;
  }
  markValidity(space, samples, gaps);
  sum({ address: samples, largest: 1 }, divisors);
  divide(space, gaps, 0);
  return true;
}

function byFft(space: Workspace, place: Placement, samples: Address, largest: number, gaps: Missing): boolean {
  const { geometry, plan, scratch } = space;
  const { outShape, totals } = plan.problem;
  const leastShare = sumByFft(space, samples, largest, scratch.buffer("sum"));
  if (!(leastShare <= 1)) return false;
  if (isComplete(gaps)) return pack(space);
  const divisors = scratch.buffer("valid");
  markValidity(space, samples, gaps);
  sumValidityByFft(space, samples, divisors);
  // Outputs that overhang the result have no say.
  outShape.forEach((length, axis) => {
    const kept = length - place.origin[axis];
    if (kept < plan.tile[axis]) fillOutside(floatsAt(space, divisors), geometry.padded, axis, 0, kept, totals.sum);
  });
  if (divide(space, gaps, 0) >= leastShare) return true;
  spread(space, place, "values", space.input("values"), samples);
  markIgnoredPadding(space, place, floatsAt(space, samples), Number.NaN);
  return repairQuotients(space, floatsAt(space, samples), floatsAt(space, divisors), leastShare * totals.sum);
}

function markValidity(space: Workspace, target: Address, { list, count, padding }: Missing): void {
  (space.passes.singles as SinglePasses).routines.markSingles(target, space.geometry.paddedSize, 1, list, count, 0);
  if (padding) markIgnoredPadding(space, padding, floatsAt(space, target), 0);
}

const floatsAt = ({ arena, geometry }: Workspace, address: Address) =>
  new Float32Array(arena.f64.buffer, 8 * address, geometry.paddedSize);

function pack({ passes, scratch, outputs, outputRows: [, ...rows] }: Workspace): true {
  const { routines } = passes.singles as SinglePasses;
  routines.packSingles(scratch.buffer("sum"), outputs[0], ...rows);
  if (outputs.length > 1) routines.packSingles(scratch.buffer("squares"), outputs[1], ...rows);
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
  const least = routines.divideSingles(sums, divisors, outputs[0], ...rows, totals.sum, base);
  if (outputs.length > 1)
    routines.scaleSingles(scratch.buffer("squares"), divisors, outputs[0], outputs[1], ...rows, totals.sum, base);
  return least / totals.sum;
}

/** Puts NaN in the sums whose windows have one of these positions at their centre. */
function blank(sums: Float32Array, positions: Int32Array, centre: number): void {
  for (let i = 0; i < positions.length; i++) if (positions[i] >= centre) sums[positions[i] - centre] = Number.NaN;
}

function prepareSquares({ plan, passes }: Workspace) {
  const context = { plan: { ...plan, loops: (plan.singles as Singles).loops }, passes };
  const squared = (taps: Float64Array) => taps.map((tap) => tap * tap);
  const vectors = plan.method === "separable" ? plan.factors?.vectors : undefined;
  return vectors
    ? separableMethod(context, 1 / 2)(vectors.map(squared), 0)
    : directPass(context, squared(plan.problem.kernel.data));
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
