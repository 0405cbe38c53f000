// The values of a tile whose gaps reach few of its outputs. The plain sums go straight to the outputs, and only those
// that a gap reaches are divided.

import type { Corrector } from "../backends/common/passes.js";
import { filterOf } from "./filters.js";
import { divide, safeDivisor, type Weighting } from "./quotient.js";
import type { Samples } from "./samples.js";
import { sumInto, sumOf } from "./sums.js";
import { lazyValidity, subtractionError } from "./validity.js";
import type { Workspace } from "./workspace.js";

/** Whether the plan has the loops for this path, no later step needs the sums, and it is the quickest. */
export function hasFewGaps({ plan, geometry, passes }: Workspace, { missing, weights, variance }: Samples): boolean {
  const { coverage, minCoverage } = plan.problem;
  if (!passes.corrector || weights || variance || coverage || minCoverage > 0) return false;
  const { count } = missing();
  return count > 0 && count * plan.costs.validity.perCorrectedGap < geometry.tileSize;
}

export function computeWithFewGaps(space: Workspace, samples: Samples): Weighting | undefined {
  space.onPath?.("corrected");
  const { list, count } = samples.missing();
  const filter = filterOf(space, "plain");
  const corrector = space.once.get(prepareCorrector);
  const error = subtractionError(filter.totals);
  if (corrector.subtract(list, count) <= safeDivisor(space, filter.totals, 0, error)) {
    const bottom = { address: corrector.divisors, filter, signal: lazyValidity(space, samples), error };
    return divide(space, sumOf(space, "sum", samples.values, filter), bottom, []);
  }
  sumInto(space, space.outputs[0], samples.values, filter);
  corrector.correct(space.outputs[0], list, count);
  return undefined;
}

function prepareCorrector({ passes }: Workspace): Corrector {
  if (!passes.corrector) throw new Error("the plan has no loops for few gaps");
  return passes.corrector();
}
