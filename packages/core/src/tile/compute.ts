import type { Address } from "../backend/routines.js";
import { applyCoverage } from "./coverage.js";
import { filterOf } from "./filters.js";
import { centreOffset, fillOutside, type Place } from "./geometry.js";
import { sortSamples } from "./samples.js";
import { sumOf } from "./sums.js";
import type { Transfer } from "./transfer.js";
import { computeValues } from "./values.js";
import { computeVariance } from "./variance.js";
import type { Workspace } from "./workspace.js";

/** Takes a tile from the caller's arrays to the result, on the calling thread. */
export function computeLocally(transfer: Transfer, space: Workspace, tile: number): void {
  const place = space.geometry.placeOf(tile);
  transfer.load(place, space.parcel);
  computeTile(space, place);
  transfer.results.store(place, space.parcel);
}

/** Turns the inputs in the workspace's parcel into its outputs. */
export function computeTile(space: Workspace, place: Place): void {
  const { nanTreatment, preserveNan, minCoverage, coverage, isFloat32 } = space.plan.problem;
  const samples = sortSamples(space, place);
  const weighting = computeValues(space, samples);
  if (coverage || minCoverage > 0) applyCoverage(space, samples, weighting);
  if (samples.gaps !== undefined && nanTreatment === "propagate") propagateGaps(space, samples.gaps);
  if (samples.variance) computeVariance(space, place, samples.variance, weighting);
  zeroRim(space, place);
  if (samples.gaps !== undefined && preserveNan) restoreGaps(space, place, samples.gaps);
  if (isFloat32) for (const output of space.outputs) space.arena.routines.narrow(output, space.geometry.outputSize);
}

function propagateGaps(space: Workspace, gaps: Address): void {
  // Every method counts exactly, since these are sums of whole numbers.
  const touched = sumOf(space, "counts", { plane: gaps, largest: 1 }, filterOf(space, "support")).plane;
  const { f64 } = space.arena;
  const [values] = space.outputs;
  space.geometry.forEachOutput((position, output) => {
    if (f64[touched + position] > 0) f64[values + output] = Number.NaN;
  });
}

/** The boundary "none": 0 wherever the kernel leaves the array. */
function zeroRim({ arena, geometry, plan, outputs }: Workspace, { first }: Place): void {
  const { boundary, dataShape, kernel } = plan.problem;
  boundary.forEach((rule, axis) => {
    if (rule !== "none") return;
    const to = dataShape[axis] - kernel.shape[axis] + 1 - first[axis];
    for (const output of outputs)
      fillOutside(arena.doubles(output, geometry.outputSize), geometry.outputBox, axis, -first[axis], to, 0);
  });
}

function restoreGaps(space: Workspace, { first }: Place, gaps: Address): void {
  const { arena, geometry, plan } = space;
  const { dataShape, kernel } = plan.problem;
  // A boundary's copy of a gap is not itself a sample of the data.
  dataShape.forEach((length, axis) => {
    fillOutside(space.view(gaps), geometry.plane, axis, -first[axis], length - first[axis], 0);
  });
  const centres = gaps + centreOffset(kernel.shape, geometry.strides);
  const { f64 } = arena;
  plan.outputs.forEach((name, index) => {
    const target = space.outputs[index];
    if (name === "coverage") return;
    geometry.forEachOutput((position, output) => {
      if (f64[centres + position] !== 0) f64[target + output] = Number.NaN;
    });
  });
}
