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
  const { rows, outputStarts, width } = geometry;
  for (let row = 0; row < rows.length; row++) {
    const [sums, start] = [valid.address + rows[row], outputStarts[row]];
    if (minCoverage > 0)
      blankUnder(arena.f64, sums, values + start, width, empty, minCoverage * (1 - TIE) * totals.magnitude);
    if (isWanted) writeShares(arena.f64, sums, coverage + start, width, empty, totals.magnitude);
  }
}

function blankUnder(
  f64: Float64Array,
  sums: number,
  values: number,
  count: number,
  empty: number,
  least: number,
): void {
  for (let i = 0; i < count; i++) {
    const covered = Math.abs(f64[sums + i]);
    if (covered < least || covered <= empty) f64[values + i] = Number.NaN;
  }
}

function writeShares(
  f64: Float64Array,
  sums: number,
  shares: number,
  count: number,
  empty: number,
  full: number,
): void {
  for (let i = 0; i < count; i++) {
    const covered = Math.abs(f64[sums + i]);
    const share = covered <= empty ? 0 : covered / full;
    f64[shares + i] = share > 1 - TIE ? 1 : share;
  }
}
