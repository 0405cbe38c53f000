// The values of a tile with many gaps, from one joint FFT.
import { isInRange, ROUND_OFF } from "../methods/fft.js";
import { jointFft } from "../methods/joint-fft.js";
import { validityWay } from "../plan/validity-way.js";
import { filterOf } from "./filters.js";
import { divide, safeDivisor, type Weighting } from "./quotient.js";
import type { Samples } from "./samples.js";
import { lazyValidity } from "./validity.js";
import type { Workspace } from "./workspace.js";

/** Whether a plan's joint FFT can take these samples, and is the quickest way. */
export function suitsJointFft({ plan }: Workspace, { values, missing, weights }: Samples): boolean {
  return (
    !weights &&
    !values.nonFinite &&
    isInRange(values.largest, plan.problem.totals) &&
    validityWay(plan.costs.validity, missing.count).way === "dense"
  );
}

/** Writes the values. The sums are stored only if a later step needs them, or some quotient is in doubt. */
export function computeJointly(space: Workspace, lengths: number[], samples: Samples): Weighting | undefined {
  const { totals, coverage, minCoverage } = space.plan.problem;
  const { values, missing } = samples;
  const joint = space.once("joint transform", () => jointFft(space, lengths));
  joint.convolve(values, missing.list, missing.count);
  const bottomError = ROUND_OFF * totals.magnitude;
  const topError = bottomError * values.largest;
  const needsSums = coverage || minCoverage > 0 || samples.variance;
  if (!needsSums && joint.writeQuotients(space.outputs[0]) > safeDivisor(space, totals, topError, bottomError))
    return undefined;
  const filter = filterOf(space, "plain");
  const top = { plane: space.plane("sum"), filter, signal: () => values, error: topError };
  const signal = lazyValidity(space, samples, joint.sparePlane);
  const bottom = { plane: space.plane("valid"), filter, signal, error: bottomError };
  joint.writeSums(top.plane, bottom.plane);
  return divide(space, top, bottom, []);
}
