// Lets tests take each path through a tile, whatever it costs.

import type { Plan } from "./plan.js";
import type { ValidityCosts, ValidityPath } from "./validity-path.js";

/** How a tile's values allow for its gaps. docs/architecture.md describes each. */
export type GapPath = "plain" | "singles" | "box" | "weighted" | "corrected" | "joint" | ValidityPath["path"];

/** The plan with its costs changed so that tiles take this path wherever it is open to them. */
export function forcedOnto(plan: Plan, path: GapPath): Plan {
  const { validity } = plan.costs;
  const closed = Number.POSITIVE_INFINITY;
  const only = (wanted: GapPath, cost: number) => (path === wanted ? cost : closed);
  const forced: ValidityCosts = {
    ...validity,
    perCorrectedGap: only("corrected", 0),
    perGap: only("subtracted", validity.perGap),
    mixedPass: only("mixed", validity.mixedPass),
    sparseLeast: only("sparse", validity.sparseLeast),
    // The dense path is always open, so it is what remains.
    dense: Number.MAX_VALUE,
  };
  return { ...plan, joint: path === "joint" ? plan.joint : undefined, costs: { ...plan.costs, validity: forced } };
}
