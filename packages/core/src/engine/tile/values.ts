// A tile's output values: docs/arithmetic.md gives the formulas.

import { ROUND_OFF } from "../methods/fft.js";
import { computeWithFewGaps, hasFewGaps } from "./few-gaps.js";
import { filterOf } from "./filters.js";
import { computeJointly, suitsJointFft } from "./joint.js";
import { divide, type Weighting } from "./quotient.js";
import { repairRelative, toleranceOf } from "./repair.js";
import type { Samples } from "./samples.js";
import { type Sum, sumInto, sumOf } from "./sums.js";
import { fewInside, validSumOf } from "./validity.js";
import type { Workspace } from "./workspace.js";

/** Writes the values. Returns nothing if they are plain sums, and may do so if no other output is wanted. */
export function computeValues(space: Workspace, samples: Samples): Weighting | undefined {
  const { joint, hasPaddedOutputs, problem, typical } = space.plan;
  // This allows for a divisor of a quarter, as in a corner.
  if (!samples.weights) samples.values.harmless = (typical * toleranceOf(space)) / ROUND_OFF / 8;
  if (joint && !fewInside(space, samples) && suitsJointFft(space, samples)) return computeJointly(space, samples);
  if (hasFewGaps(space, samples)) return computeWithFewGaps(space, samples);
  const { totals, nanTreatment } = problem;
  const kernel = filterOf(space, "plain");
  if (totals.nonZero === 0 || (!samples.inside && samples.missing().count === 0 && !samples.weights)) {
    space.onPath?.("plain");
    if (hasPaddedOutputs) sumInto(space, space.outputs[0], samples.values, kernel);
    else packPlainSum(space, sumOf(space, "sum", samples.values, kernel));
    return undefined;
  }
  const sum = sumOf(space, "sum", samples.values, kernel);
  if (samples.weights) {
    space.onPath?.("weighted");
    return divide(space, sum, sumOf(space, "valid", samples.weights, kernel), [], true);
  }
  const valid = validSumOf(space, "valid", samples, kernel);
  if (!totals.isSigned) return divide(space, sum, valid, []);
  if (nanTreatment === "renormalize") {
    // Taps of both signs cancel in an order that depends on the method, so even a direct sum is in doubt near zero.
    if (!totals.isWhole) valid.error ||= totals.nonZero * Number.EPSILON * totals.magnitude;
    return divide(space, sum, valid, []);
  }
  return interpolateSigned(space, samples, sum, valid);
}

function packPlainSum(space: Workspace, sum: Sum): void {
  const { arena, plan } = space;
  repairRelative(space, sum, [], plan.typical * plan.problem.totals.magnitude);
  arena.routines.packRows(sum.address, space.outputs[0], ...space.outputRows);
}

/** out = sum_valid(k x) + sum_missing(k) · mean, where the mean is weighted by |k|. */
function interpolateSigned(space: Workspace, samples: Samples, sum: Sum, valid: Sum): Weighting {
  const { arena, geometry, plan } = space;
  const { totals } = plan.problem;
  const absolute = filterOf(space, "absolute");
  const top = sumOf(space, "absoluteSum", samples.values, absolute);
  const { divisor, empty } = divide(space, top, validSumOf(space, "absoluteValid", samples, absolute), [sum, valid]);
  const { f64 } = arena;
  const missingSum = (position: number) => {
    const missing = totals.sum - arena.f64[valid.address + position];
    // Round-off must not pass for a gap: times an infinite mean, it would not be small.
    return Math.abs(missing) > 1e-13 * totals.magnitude ? missing : 0;
  };
  const [values] = space.outputs;
  geometry.forEachOutput((position, output) => {
    if (Math.abs(f64[divisor.address + position]) <= empty) return;
    const missing = missingSum(position);
    const mean = f64[values + output] / absolute.totals.sum;
    f64[values + output] = f64[sum.address + position] + (missing === 0 ? 0 : missing * mean);
  });
  return { divisor, empty, missingSum };
}
