// The values of a tile with many gaps, from one joint FFT.

import type { JointFft } from "../backends/common/passes.js";
import { FLUSHED, isInRange, ROUND_OFF } from "../methods/fft.js";
import { validityPath } from "../plan/validity-path.js";
import { filterOf } from "./filters.js";
import { sumOutliersApart } from "./outliers.js";
import { divide, safeDivisor, type Weighting } from "./quotient.js";
import type { Samples, Signal } from "./samples.js";
import { lazyValidity } from "./validity.js";
import type { Workspace } from "./workspace.js";

/** Whether a plan's joint FFT can take these samples, and is the quickest path. */
export function suitsJointFft({ plan }: Workspace, { values, missing, weights }: Samples): boolean {
  return (
    !weights &&
    !values.nonFinite &&
    isInRange(values.largest, plan.problem.totals) &&
    validityPath(plan.costs.validity, missing().count).path === "dense"
  );
}

/** Writes the values. The sums are stored only if a later step needs them, or some quotient is in doubt. */
export function computeJointly(space: Workspace, samples: Samples): Weighting | undefined {
  const { totals, coverage, minCoverage } = space.plan.problem;
  const [values, missing] = [samples.values, samples.missing()];
  const joint = space.once.get(prepareJointFft);
  space.onPath?.("joint");
  const bottomError = ROUND_OFF * totals.magnitude;
  const filter = filterOf(space, "plain");
  const convolve = (samples: Signal) => {
    const error = bottomError * samples.largest;
    joint.convolve(samples, missing.list, missing.count, FLUSHED * error);
    return error;
  };
  const [sums, divisors] = [() => space.scratch.buffer("sum"), () => space.scratch.buffer("valid")];
  let topError = sumOutliersApart(space, values, filter, sums, (faint) => {
    if (!isInRange(faint.largest, totals)) return undefined;
    const error = convolve(faint);
    joint.writeSums(sums(), divisors());
    return error;
  });
  if (topError === undefined) {
    topError = convolve(values);
    const needsSums = coverage || minCoverage > 0 || samples.variance;
    if (!needsSums && joint.writeQuotients(space.outputs[0]) > safeDivisor(space, totals, topError, bottomError))
      return undefined;
    joint.writeSums(sums(), divisors());
  }
  const top = { address: sums(), filter, signal: () => values, error: topError };
  const signal = lazyValidity(space, samples, joint.spareBuffer);
  const bottom = { address: divisors(), filter, signal, error: bottomError };
  return divide(space, top, bottom, []);
}

function prepareJointFft({ passes }: Workspace): JointFft {
  if (!passes.jointFft) throw new Error("the plan has no joint transform");
  return passes.jointFft();
}
