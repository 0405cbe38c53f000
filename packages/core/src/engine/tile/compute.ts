import { sizeOf, unravel } from "../../arrays/shape.js";
import { centreOffset, fillOutside, type Placement } from "../problem/geometry.js";
import { computeBoxes } from "./boxes.js";
import { applyCoverage } from "./coverage.js";
import { filterOf } from "./filters.js";
import { type Samples, sortSamples } from "./samples.js";
import { computeInSingles } from "./singles.js";
import { sumInto } from "./sums.js";
import { computeValues } from "./values.js";
import { computeVariance } from "./variance.js";
import type { Workspace } from "./workspace.js";

/** Turns the inputs in the workspace's slot into its outputs. */
export function computeTile(space: Workspace, place: Placement): void {
  const { nanTreatment, preserveNan, minCoverage, coverage, isFloat32 } = space.plan.problem;
  if (space.plan.box) {
    computeBoxes(space, place);
    return;
  }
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

type Gaps = NonNullable<Samples["gaps"]>;

function propagateGaps(space: Workspace, { list, count }: Gaps): void {
  space.scratch.borrow("sums", (touched) => {
    space.scratch.borrow("marks", (marks) => {
      space.arena.routines.markGaps(marks, space.geometry.paddedSize, 0, list, count, 1);
      // Every method counts exactly, since these are sums of whole numbers.
      sumInto(space, touched, { address: marks, largest: 1 }, filterOf(space, "support"));
    });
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

function restoreGaps({ arena, geometry, plan, outputs }: Workspace, { first }: Placement, { list, count }: Gaps): void {
  const { dataShape, outShape, kernel } = plan.problem;
  const { rows, outputStarts, width, padded } = geometry;
  const centre = centreOffset(kernel.shape, geometry.strides);
  // A boundary's copy of a gap is not itself a sample of the data. Only a result larger than the data has outputs there.
  const isLarger = sizeOf(outShape) > sizeOf(dataShape);
  const isCopy = (position: number) =>
    unravel(position, padded).some((at, axis) => first[axis] + at < 0 || first[axis] + at >= dataShape[axis]);
  const { f64, i32 } = arena;
  outputs.forEach((target, index) => {
    if (plan.outputs[index] === "coverage") return;
    for (let row = 0, next = 2 * list, end = next + count; row < rows.length && next < end; row++) {
      const start = rows[row] + centre;
      const toOutput = target + outputStarts[row] - start;
      while (next < end && i32[next] < start) next++;
      for (; next < end && i32[next] < start + width; next++)
        if (!(isLarger && isCopy(i32[next]))) f64[i32[next] + toOutput] = Number.NaN;
    }
  });
}
