// The values of a tile whose gaps reach few of its outputs. The plain sums go straight to the outputs, and only those
// that a gap reaches are divided.
import { type Corrector, correctionName, correctorOf } from "../methods/correction.js";
import { filterOf } from "./filters.js";
import { divide, safeDivisor, type Weighting } from "./quotient.js";
import type { Samples } from "./samples.js";
import { sumInto, sumOf } from "./sums.js";
import { lazyValidity, subtractionError } from "./validity.js";
import type { Workspace } from "./workspace.js";

/** Starting on a gap costs as much as this many of its taps, and a tap as much as dividing this many outputs. */
const GAP = 8;
const TAP = 1.25;

/** Whether the plan has the loops for this way, no later step needs the sums, and it is the quickest. */
export function hasFewGaps({ plan, geometry, written }: Workspace, { missing, weights, variance }: Samples): boolean {
  const { kernel, coverage, minCoverage } = plan.problem;
  if (!written[correctionName] || weights || variance || coverage || minCoverage > 0) return false;
  return missing.count > 0 && missing.count * (GAP + kernel.data.length) * TAP < geometry.tileSize;
}

export function computeWithFewGaps(space: Workspace, samples: Samples): Weighting | undefined {
  const { list, count } = samples.missing;
  const filter = filterOf(space, "plain");
  const corrector = space.once<Corrector>("corrector", () => correctorOf(space));
  const error = subtractionError(filter.totals);
  if (corrector.subtract(list, count) <= safeDivisor(space, filter.totals, 0, error)) {
    const bottom = { plane: corrector.divisors, filter, signal: lazyValidity(space, samples), error };
    return divide(space, sumOf(space, "sum", samples.values, filter), bottom, []);
  }
  sumInto(space, space.outputs[0], samples.values, filter);
  corrector.correct(space.outputs[0], list, count);
  return undefined;
}
