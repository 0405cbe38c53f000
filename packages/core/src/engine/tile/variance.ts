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

  const folds = plan.tile.flatMap((_, axis) => foldAlong(space, place, axis) ?? []);
  const isFolded = !shareAt && suitsFoldingLines(space, folds);
  // Σ (k + m·|k|)² v = (1 + m²) · Σ k² v + 2m · Σ k|k| v
  const squares = isFolded
    ? foldLines(space, folds, signal)
    : sumOf(space, "squares", signal, filterOf(space, "squared"));
  const mixed = shareAt && sumOf(space, "mixedSquares", signal, filterOf(space, "signedSquared"));
  repairRelative(space, squares, mixed ? [mixed] : [], 0, values);
  const [least, unit] = [NEAR_UNDERFLOW * Math.max(1, signal.largest), weights?.largest ?? 1];
  if (divisor === undefined) arena.doubles(variance, geometry.outputSize).fill(1);
  else writeGains(space, squares.address, least, divisor, unit, !mixed, variance);
  if (mixed) addMixedTerm(space, squares.address, mixed.address, shareAt);
  if (!isFolded) foldAtEdges(space, folds, signal.address, squares.address, shareAt);
  applyGains(space, squares.address, variance, exactAt);
}

/** Writes each output's gain, or −1 where its sum of squares is under `least` and cannot be trusted. */
function writeGains(
  { arena: { f64 }, geometry, plan }: Workspace,
  squares: Address,
  least: number,
  divisor: Address,
  unit: number,
  restoresSum: boolean,
  target: Address,
): void {
  const { sum, magnitude } = plan.problem.totals;
  geometry.forEachRow((first, end, toOutput) => {
    for (let position = first; position < end; position++) {
      const below = Math.abs(f64[divisor + position]) / unit;
      const isLost = f64[squares + position] < least && LARGE_GAIN * below < magnitude;
      f64[target + toOutput + position] = isLost ? -1 : restoresSum ? Math.abs(sum) / below : 1;
    }
  });
}

/** Turns the gains in `target` into variances. */
function applyGains(
  { arena, geometry, outputs: [values] }: Workspace,
  squares: Address,
  target: Address,
  exactAt: (position: number) => number,
): void {
  geometry.forEachRow((first, end, toOutput) => {
    let { f64 } = arena;
    for (let position = first; position < end; position++) {
      const gain = f64[target + toOutput + position];
      let result = gain * Math.max(0, f64[squares + position]) * gain;
      if (Number.isNaN(f64[values + toOutput + position])) result = Number.NaN;
      else if (gain < 0) {
        result = exactAt(position);
        f64 = arena.f64;
      }
      f64[target + toOutput + position] = result;
    }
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
