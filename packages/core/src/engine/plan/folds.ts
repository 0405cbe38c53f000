// Where a boundary lands several taps on one sample, the variance takes a product for each pair of them.

import { formatShape, sizeOf } from "../../arrays/shape.js";
import { ArgumentError } from "../../validation/errors.js";
import { option, say } from "../../validation/messages.js";
import { periodOf } from "../problem/narrow.js";
import type { Problem } from "../problem/problem.js";
import type { Factors } from "./factorize.js";

/** A matrix of weights lasts as long as the workspace, and one larger than this would crowd it. */
const MOST_WEIGHTS = 2 ** 23;
/** These take about half a minute. */
const MOST_PRODUCTS = 2e11;

/** Whether the variance can be summed an axis at a time, with a matrix for the outputs that fold. */
export function mayFoldLines({ problem, factors }: { problem: Problem; factors?: Factors }): boolean {
  const fits = (taps: number, axis: number) =>
    pairsAlong(problem, axis) === 0 || Math.min(taps, problem.outShape[axis]) * taps <= MOST_WEIGHTS;
  return factors !== undefined && !factors.underflows && problem.kernel.shape.every(fits);
}

/** Refuses a variance whose products would seem never to end. */
export function checkFolds(plan: { problem: Problem; factors?: Factors }): void {
  const { outShape, kernel, boundary } = plan.problem;
  const windows = outShape.map((length, axis) => length * kernel.shape[axis]);
  const products = sizeOf(windows.map((taps, axis) => taps + 2 * pairsAlong(plan.problem, axis))) - sizeOf(windows);
  if (products / 2 <= MOST_PRODUCTS || mayFoldLines(plan)) return;
  const rule = boundary.find((_, axis) => pairsAlong(plan.problem, axis) > 0);
  throw new ArgumentError(
    "variance",
    undefined,
    say`would take too long with ${option("boundary", rule)}, which lands many of the kernel's ${formatShape(kernel.shape)} taps on each sample`,
    "check the width's unit",
    say`pass ${option("boundary", "ignore")}`,
  );
}

/** Roughly how many pairs there are along one axis, over all its outputs. */
function pairsAlong({ dataShape, outShape, kernel, boundary }: Problem, axis: number): number {
  const [samples, outputs, taps, rule] = [dataShape[axis], outShape[axis], kernel.shape[axis], boundary[axis]];
  if (taps === 1 || (rule !== "extend" && periodOf(rule, samples) === 0)) return 0;
  const nearEdges = rule === "wrap" ? 0 : (Math.min(taps, outputs) * taps) / 4;
  if (rule === "extend" || taps <= samples) return nearEdges;
  return Math.max(nearEdges, (outputs * taps * (taps / samples - 1)) / 2);
}
