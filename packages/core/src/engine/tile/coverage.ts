import { filterOf } from "./filters.js";
import type { Weighting } from "./quotient.js";
import { repairRelative } from "./repair.js";
import type { Samples } from "./samples.js";
import { validSumOf } from "./validity.js";
import type { Workspace } from "./workspace.js";

/** Coverage this close to a threshold, or to 1, has reached it. Otherwise round-off would settle exact ties. */
const TIE = 1e-11;

/** Writes the coverage if it is wanted, and puts NaN in the values that have too little. */
export function applyCoverage(space: Workspace, samples: Samples, weighting: Weighting | undefined): void {
  const { arena, geometry, plan } = space;
  const { minCoverage, coverage: isWanted, totals } = plan.problem;
  const [values] = space.outputs;
  const coverage = space.outputs[plan.outputs.indexOf("coverage")];
  if (!weighting) {
    if (isWanted) arena.doubles(coverage, geometry.outputSize).fill(1);
    return;
  }
  let { divisor: valid, empty } = weighting;
  if (samples.weights || valid.filter.totals.isSigned) {
    valid = validSumOf(space, "absoluteValid", samples, filterOf(space, "absolute"));
    empty = 0;
    repairRelative(space, valid, []);
  }
  const { f64 } = arena;
  const least = minCoverage * (1 - TIE);
  const [sums, full] = [valid.address, totals.magnitude];
  geometry.forEachRow((first, end, toOutput) => {
    for (let position = first; position < end; position++) {
      const covered = Math.abs(f64[sums + position]);
      const share = covered <= empty ? 0 : covered / full;
      if (share < least) f64[values + toOutput + position] = Number.NaN;
      if (isWanted) f64[coverage + toOutput + position] = share > 1 - TIE ? 1 : share;
    }
  });
}
