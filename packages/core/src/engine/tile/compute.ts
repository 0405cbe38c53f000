import type { Address } from "../backends/common/address.js";
import { centreOffset, fillOutside, type Placement } from "../problem/geometry.js";
import { applyCoverage } from "./coverage.js";
import { filterOf } from "./filters.js";
import { sortSamples } from "./samples.js";
import { computeInSingles } from "./singles.js";
import { sumInto } from "./sums.js";
import { computeValues } from "./values.js";
import { computeVariance } from "./variance.js";
import type { Workspace } from "./workspace.js";

/** Turns the inputs in the workspace's slot into its outputs. */
export function computeTile(space: Workspace, place: Placement): void {
  const { nanTreatment, preserveNan, minCoverage, coverage, isFloat32 } = space.plan.problem;
  if (space.plan.singles && computeInSingles(space, place, space.plan.singles)) return;
  const samples = sortSamples(space, place);
  const weighting = computeValues(space, samples);
  if (coverage || minCoverage > 0) applyCoverage(space, samples, weighting);
  if (samples.gaps !== undefined && nanTreatment === "propagate") propagateGaps(space, samples.gaps);
  if (samples.variance) computeVariance(space, place, samples.variance, samples.weights, weighting);
  zeroEdges(space, place);
  if (samples.gaps !== undefined && preserveNan) restoreGaps(space, place, samples.gaps);
  if (isFloat32) for (const output of space.outputs) space.arena.routines.narrow(output, space.geometry.outputSize);
}

function propagateGaps(space: Workspace, gaps: Address): void {
  space.scratch.borrow("sums", (touched) => {
    // Every method counts exactly, since these are sums of whole numbers.
    sumInto(space, touched, { address: gaps, largest: 1 }, filterOf(space, "support"));
    const { f64 } = space.arena;
    const [values] = space.outputs;
    space.geometry.forEachOutput((position, output) => {
      if (f64[touched + position] > 0) f64[values + output] = Number.NaN;
    });
  });
}

/** The boundary "none": 0 wherever the kernel leaves the array. */
function zeroEdges({ arena, geometry, plan, outputs }: Workspace, { first }: Placement): void {
  const { boundary, dataShape, kernel } = plan.problem;
  boundary.forEach((rule, axis) => {
    if (rule !== "none") return;
    const to = dataShape[axis] - kernel.shape[axis] + 1 - first[axis];
    for (const output of outputs)
      fillOutside(arena.doubles(output, geometry.outputSize), geometry.outputBox, axis, -first[axis], to, 0);
  });
}

function restoreGaps(space: Workspace, { first }: Placement, gaps: Address): void {
  const { arena, geometry, plan } = space;
  const { dataShape, kernel } = plan.problem;
  // A boundary's copy of a gap is not itself a sample of the data.
  dataShape.forEach((length, axis) => {
    fillOutside(space.view(gaps), geometry.padded, axis, -first[axis], length - first[axis], 0);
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
