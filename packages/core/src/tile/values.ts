// A tile's output values: docs/arithmetic.md gives the formulas.
import { filterOf } from "./filters.js";
import type { Samples } from "./samples.js";
import { filterList, indexOf, listOutputs, repair, type Sum, sumOf, toleranceOf } from "./sums.js";
import { validSumOf } from "./validity.js";
import type { Workspace } from "./workspace.js";

/** How the values allowed for missing samples. Variance and coverage follow from the same sums. */
export interface Weighting {
  /** The sum that each window was divided by. */
  divisor: Sum;
  /** A divisor no larger than this is zero but for round-off. */
  empty: number;
  /** For a signed kernel that interpolates: sum_missing(k) / sum_valid(|k|) at a position. */
  missingShare?: (position: number) => number;
}

/** Writes the packed values. Returns nothing if they are plain sums. */
export function computeValues(space: Workspace, samples: Samples): Weighting | undefined {
  const { totals, nanTreatment } = space.plan.problem;
  const kernel = filterOf(space, "plain");
  const sum = sumOf(space, "sum", samples.values, kernel);
  if (totals.nonZero === 0 || (samples.missing.count === 0 && !samples.weights)) {
    packPlainSum(space, sum);
    return undefined;
  }
  if (samples.weights)
    return divide(space, sum, sumOf(space, "valid", samples.weights, kernel), [], samples.weights.largest);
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
  const tolerance = toleranceOf(space);
  const isSafe = () => sum.error <= tolerance * plan.typical * plan.problem.totals.magnitude;
  if (!isSafe()) {
    const list = space.list("doubts");
    const isDoubtful = (position: number) => sum.error > tolerance * Math.abs(arena.f64[sum.plane + position]);
    repair(space, [sum], list, () => (isSafe() ? 0 : listOutputs(space, list, isDoubtful)));
  }
  arena.routines.packRows(sum.plane, space.outputs[0], ...space.outputRows);
}

/** Writes total · top / bottom, after repairing these sums and `others` wherever the quotient is in doubt. */
function divide(space: Workspace, top: Sum, bottom: Sum, others: Sum[], largestWeight?: number): Weighting {
  const { arena, plan } = space;
  const { sum: total, magnitude, smallest, isSigned } = bottom.filter.totals;
  const tolerance = toleranceOf(space);
  const list = space.list("doubts");
  // A window that holds any valid sample sums to at least the smallest tap.
  const empty = !isSigned && largestWeight === undefined && 2 * bottom.error < smallest ? bottom.error : 0;
  const divideRows = (zero: number, safe: number) =>
    arena.routines.divideRows(top.plane, bottom.plane, space.outputs[0], ...space.outputRows, total, zero, safe, list);

  // The quotient's error is |total| · (top.error + |top / bottom| · bottom.error) / |bottom|. It is allowed the
  // tolerance times the larger of `floor` and |top| / weight, which is at most the window's sum(|k x|).
  const floor = plan.typical * magnitude;
  const weight = largestWeight ?? 1;
  const gain = Math.abs(total) / tolerance;
  let doubts = 0;
  const findDoubts = () => {
    // Above `safe`, each term takes at most half of the allowance whatever `top` is.
    const safe = Math.max(
      top.error && (2 * gain * top.error) / floor,
      Math.sqrt(2 * gain * weight * bottom.error),
      bottom.error / tolerance,
    );
    // Without `empty`, a computed zero may hide a small sum, so it is a doubt like any other.
    const count = divideRows(empty === 0 && bottom.error > 0 ? -1 : empty, safe);
    const { f64 } = arena;
    doubts = filterList(space, list, count, list, (position) => {
      const above = Math.abs(f64[top.plane + position]);
      const below = Math.abs(f64[bottom.plane + position]);
      return (
        bottom.error > tolerance * below ||
        gain * (top.error + (above / below) * bottom.error) > below * Math.max(floor, above / weight)
      );
    });
    return doubts;
  };
  if (repair(space, [top, bottom, ...others], list, findDoubts)) {
    if (isSigned) clearCancelled(space, bottom, list, doubts);
    divideRows(empty, 0);
  }
  return { divisor: bottom, empty };
}

/** Makes a sum of taps exactly zero at the listed positions where it is only the round-off of their cancelling. */
function clearCancelled(space: Workspace, valid: Sum, list: number, count: number): void {
  const { arena, plan } = space;
  const { plane } = valid.signal();
  const sizes = space.plane("counts");
  arena.routines.dotWindows(
    plane,
    indexOf(space, plane),
    sizes,
    list,
    count,
    filterOf(space, "absolute").forDots,
    ...space.rowsOf(plan.problem.kernel.shape),
  );
  const { f64 } = arena;
  for (const position of arena.integers(list, count)) {
    if (Math.abs(f64[valid.plane + position]) <= 16 * Number.EPSILON * f64[sizes + position])
      f64[valid.plane + position] = 0;
  }
}

/** out = sum_valid(k x) + sum_missing(k) · mean, where the mean is weighted by |k|. */
function interpolateSigned(space: Workspace, samples: Samples, sum: Sum, valid: Sum): Weighting {
  const { arena, geometry, plan } = space;
  const { totals } = plan.problem;
  const absolute = filterOf(space, "absolute");
  const top = sumOf(space, "absolute sum", samples.values, absolute);
  const { divisor, empty } = divide(space, top, validSumOf(space, "absolute valid", samples, absolute), [sum, valid]);
  const { f64 } = arena;
  const missingSum = (position: number) => {
    const missing = totals.sum - arena.f64[valid.plane + position];
    // Round-off must not pass for a gap: times an infinite mean, it would not be small.
    return Math.abs(missing) > 1e-13 * totals.magnitude ? missing : 0;
  };
  const [values] = space.outputs;
  geometry.forEachOutput((position, output) => {
    if (Math.abs(f64[divisor.plane + position]) <= empty) return;
    const missing = missingSum(position);
    const mean = f64[values + output] / absolute.totals.sum;
    f64[values + output] = f64[sum.plane + position] + (missing === 0 ? 0 : missing * mean);
  });
  return { divisor, empty, missingShare: (position) => missingSum(position) / arena.f64[divisor.plane + position] };
}
