// An output is Σ c·x over its valid samples, with c = gain · (k + m·|k|) · w. Its variance is Σ c²·v.
// The gain restores the kernel's sum; m is the share that a signed kernel's gaps add, and otherwise 0.

import type { Address } from "../backends/common/address.js";
import type { Placement } from "../problem/geometry.js";
import { exactVariances } from "./exact-variance.js";
import { filterOf } from "./filters.js";
import { foldAtEdges } from "./fold.js";
import type { Weighting } from "./quotient.js";
import { repairRelative } from "./repair.js";
import type { Signal } from "./samples.js";
import { sumOf } from "./sums.js";
import type { Workspace } from "./workspace.js";

/** Squares of taps and weights may have underflowed in a sum below this share of the largest variance. */
const NEAR_UNDERFLOW = 1e-200;
/** That matters once the gain is this large. */
const LARGE_GAIN = 1e20;
/** A kernel further than this from 1 cannot be squared at all. */
const WIDEST_SCALE = 1e100;

/** Writes the variance of the values, which must be final. */
export function computeVariance(
  space: Workspace,
  place: Placement,
  given: Signal,
  weights: Signal | undefined,
  weighting: Weighting | undefined,
): void {
  const { arena, geometry, plan } = space;
  const { totals } = plan.problem;
  const [values] = space.outputs;
  const variance = space.outputs[plan.outputs.indexOf("variance")];
  const signal = weights ? weighted(space, given, weights) : given;
  const missingSum = weighting?.missingSum;
  const divisor = weighting?.divisor.address;
  const shareAt =
    missingSum && divisor !== undefined
      ? (position: number) => missingSum(position) / arena.f64[divisor + position]
      : undefined;
  const exactAt = exactVariances(space, place, given, weights, weighting);
  if (totals.magnitude > WIDEST_SCALE || (totals.magnitude < 1 / WIDEST_SCALE && totals.nonZero > 0)) {
    const counts = sumOf(space, "squares", { ...given, largest: 0 }, filterOf(space, "support")).address;
    geometry.forEachOutput((position, output) => {
      const result = Number.isNaN(arena.f64[values + output]) ? Number.NaN : exactAt(position);
      arena.f64[variance + output] = result + arena.f64[counts + position];
    });
    return;
  }

  // Σ (k + m·|k|)² v = (1 + m²) · Σ k² v + 2m · Σ k|k| v
  const squares = sumOf(space, "squares", signal, filterOf(space, "squared"));
  const mixed = shareAt && sumOf(space, "mixedSquares", signal, filterOf(space, "signedSquared"));
  repairRelative(space, squares, mixed ? [mixed] : [], 0, values);
  const least = NEAR_UNDERFLOW * Math.max(1, signal.largest);
  const unit = weights?.largest ?? 1;
  // The outputs hold the gains for now, or −1 where the squares cannot be trusted.
  const { f64 } = arena;
  geometry.forEachOutput((position, output) => {
    const below = divisor === undefined ? totals.magnitude : Math.abs(f64[divisor + position]) / unit;
    const isLost = f64[squares.address + position] < least && LARGE_GAIN * below < totals.magnitude;
    f64[variance + output] = isLost ? -1 : divisor === undefined || mixed ? 1 : Math.abs(totals.sum) / below;
  });
  if (mixed) addMixedTerm(space, squares.address, mixed.address, shareAt);
  foldAtEdges(space, place, signal.address, squares.address, shareAt);

  geometry.forEachOutput((position, output) => {
    const gain = arena.f64[variance + output];
    const sum = Math.max(0, arena.f64[squares.address + position]);
    const result = Number.isNaN(arena.f64[values + output])
      ? Number.NaN
      : gain < 0
        ? exactAt(position)
        : gain * sum * gain;
    arena.f64[variance + output] = result;
  });
}

/** w²·v, with the largest weight as 1. */
function weighted(space: Workspace, { address, nonFinite }: Signal, weights: Signal): Signal {
  const products = space.scratch.buffer("weightedVariance");
  const { f64 } = space.arena;
  let largest = 0;
  for (let i = 0; i < space.geometry.paddedSize; i++) {
    const share = f64[weights.address + i] / (weights.largest || 1);
    f64[products + i] = f64[address + i] * share * share;
    if (f64[products + i] > largest) largest = f64[products + i];
  }
  return { address: products, largest, nonFinite };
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
    if (Number.isFinite(sum)) f64[squares + position] = (1 + m * m) * sum + 2 * m * f64[mixed + position];
  });
}
