// An output is Σ c·x over its valid samples, with c = gain · (k + m·|k|). Its variance is Σ c²·v.
// The gain restores the kernel's sum; m is the share that a signed kernel's gaps add, and otherwise 0.

import type { Address } from "../backends/common/address.js";
import type { Placement } from "../problem/geometry.js";
import { filterOf } from "./filters.js";
import { foldAtEdges } from "./fold.js";
import type { Weighting } from "./quotient.js";
import { repairRelative } from "./repair.js";
import type { Signal } from "./samples.js";
import { sumOf } from "./sums.js";
import type { Workspace } from "./workspace.js";

/** Writes the variance of the values, which must be final. */
export function computeVariance(
  space: Workspace,
  place: Placement,
  signal: Signal,
  weighting: Weighting | undefined,
): void {
  const { arena, geometry, plan } = space;
  const [values] = space.outputs;
  const variance = space.outputs[plan.outputs.indexOf("variance")];
  const shareAt = weighting?.missingShare;

  // Σ (k + m·|k|)² v = (1 + m²) · Σ k² v + 2m · Σ k|k| v
  const squares = sumOf(space, "squares", signal, filterOf(space, "squared"));
  const mixed = shareAt && sumOf(space, "mixedSquares", signal, filterOf(space, "signedSquared"));
  repairRelative(space, squares, mixed ? [mixed] : [], (output) => !Number.isNaN(arena.f64[values + output]));
  if (mixed) addMixedTerm(space, squares.address, mixed.address, shareAt);
  foldAtEdges(space, place, signal.address, squares.address, shareAt);

  const { f64 } = arena;
  const divisor = shareAt ? undefined : weighting?.divisor.address;
  geometry.forEachOutput((position, output) => {
    const gain = divisor === undefined ? 1 : plan.problem.totals.sum / f64[divisor + position];
    f64[variance + output] = Number.isNaN(f64[values + output])
      ? Number.NaN
      : gain * f64[squares.address + position] * gain;
  });
}

function addMixedTerm(
  { arena, geometry }: Workspace,
  squares: Address,
  mixed: Address,
  shareAt: (position: number) => number,
): void {
  const { f64 } = arena;
  geometry.forEachOutput((position) => {
    const sum = f64[squares + position];
    const m = shareAt(position);
    if (Number.isFinite(sum)) f64[squares + position] = Math.max(0, (1 + m * m) * sum + 2 * m * f64[mixed + position]);
  });
}
