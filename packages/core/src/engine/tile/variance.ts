// An output is Σ c·x over its valid samples, with c = gain · (k + m·|k|) · w. Its variance is Σ c²·v.
// The gain restores the kernel's sum; m is the share that a signed kernel's gaps add, and otherwise 0.

import type { Address } from "../backends/common/address.js";
import type { Placement } from "../problem/geometry.js";
import { exactVariances } from "./exact-variance.js";
import { filterOf } from "./filters.js";
import { foldAtEdges } from "./fold.js";
import { foldLines, suitsFoldingLines } from "./fold-lines.js";
import { foldAlong } from "./fold-pairs.js";
import type { Weighting } from "./quotient.js";
import { repairRelative } from "./repair.js";
import { type Signal, signalOf } from "./samples.js";
import { sumOf } from "./sums.js";
import type { Workspace } from "./workspace.js";

/** Squares of taps and weights may have underflowed in a sum below this share of the largest variance. */
const NEAR_UNDERFLOW = 1e-200;
/** That matters once the gain is this large. */
const LARGE_GAIN = 1e20;
/** This marks such a sum. */
const LOST = Number.NEGATIVE_INFINITY;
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

  const folds = plan.tile.flatMap((_, axis) => foldAlong(space, place, axis) ?? []);
  const isFolded = !shareAt && suitsFoldingLines(space, folds);
  // Σ (k + m·|k|)² v = (1 + m²) · Σ k² v + 2m · Σ k|k| v
  const squares = isFolded
    ? foldLines(space, folds, signal)
    : sumOf(space, "squares", signal, filterOf(space, "squared"));
  const mixed = shareAt && sumOf(space, "mixedSquares", signal, filterOf(space, "signedSquared"));
  repairRelative(space, squares, mixed ? [mixed] : [], 0, values);
  const [least, unit] = [NEAR_UNDERFLOW * Math.max(1, signal.largest), weights?.largest ?? 1];
  const leastDivisor = totals.magnitude / LARGE_GAIN;
  if (mixed && divisor !== undefined) {
    const isLost = (position: number) =>
      arena.f64[squares.address + position] < least && Math.abs(arena.f64[divisor + position]) < leastDivisor;
    addMixedTerm(space, squares.address, mixed.address, shareAt, isLost);
  }
  if (!isFolded) foldAtEdges(space, folds, signal.address, squares.address, shareAt);
  const total = divisor === undefined || mixed ? 0 : Math.abs(totals.sum);
  const sums = [squares.address, divisor ?? squares.address] as const;
  if (
    !arena.routines.scaleVariances(
      ...sums,
      values,
      variance,
      ...space.outputRows,
      total,
      unit || 1,
      least,
      leastDivisor,
    )
  )
    return;
  geometry.forEachOutput((position, output) => {
    if (arena.f64[variance + output] !== LOST) return;
    const exact = exactAt(position);
    arena.f64[variance + output] = exact;
  });
}

/** w²·v, with the largest weight as 1. */
function weighted(space: Workspace, { address, nonFinite }: Signal, weights: Signal): Signal {
  const products = space.scratch.buffer("weightedVariance");
  const { routines } = space.arena;
  for (const source of [address, products])
    routines.multiply(source, weights.address, 1 / (weights.largest || 1), products, space.geometry.paddedSize);
  return { ...signalOf(space, products), nonFinite };
}

function addMixedTerm(
  { arena, geometry }: Workspace,
  squares: Address,
  mixed: Address,
  shareAt: (position: number) => number,
  isLost: (position: number) => boolean,
): void {
  const { f64 } = arena;
  geometry.forEachOutput((position) => {
    const sum = f64[squares + position];
    const m = shareAt(position);
    if (isLost(position)) f64[squares + position] = LOST;
    else if (Number.isFinite(sum)) f64[squares + position] = (1 + m * m) * sum + 2 * m * f64[mixed + position];
  });
}
