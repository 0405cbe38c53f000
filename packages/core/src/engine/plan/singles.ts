// When float32 data may be summed in float32. docs/arithmetic.md gives the argument.

import { sizeOf } from "../../arrays/shape.js";
import type { Problem } from "../problem/problem.js";
import { restShape } from "../problem/shapes.js";
import { isSymmetric, type TapTotals, totalsOf } from "../problem/taps.js";
import type { DirectLoop } from "./capabilities.js";
import type { Factors } from "./factorize.js";
import type { FftLayout } from "./fft-layout.js";

/** How a plan's tiles are summed on four lanes. A tile whose samples do not allow it is summed in float64. */
export interface Singles {
  /** As in a strategy. */
  loops: (DirectLoop | undefined)[];
  passCost: number;
  /** Whether tiles with gaps are allowed. */
  takesGaps: boolean;
  /** Whether a variance is. It has the roundings of its own sum, and twice those of the divisor. */
  takesVariance: boolean;
  /** Subtracting from the total: the shape of the taps that each gap takes, and the cost of any pass that follows. */
  subtracted: number[];
  passAfterCost: number;
  /** A divisor found by subtraction is accurate enough if it is at least this share of the total. */
  leastShare: number;
  leastShareForVariance: number;
}

/** The relative error of one rounding, and how many of them stay within 1e-5. */
export const UNIT = 2 ** -24;
export const MOST_ROUNDINGS = 167;
/** Products this small are still far from underflow, and sums this large from overflow. */
const TINY = 2 ** -100;
export const HUGE = 2 ** 100;
/** The loops take this many outputs of a row at a time. */
const SHORTEST_ROW = 16;

/** Undefined if the sums would round too often. */
export function singlesOf(
  { kernel, totals }: Problem,
  tile: readonly number[],
  loops: Singles["loops"],
  passCost: number,
  factors: Factors | undefined,
): Singles | undefined {
  const roundingsOf = (taps: Float64Array, isLine: boolean) =>
    // A tap is rounded once, and a product once for each addition after it. A symmetric line adds pairs of samples first.
    taps.length === 1 ? 0 : 1 + (isLine && isSymmetric(taps) ? 1 + Math.ceil(taps.length / 2) : totalsOf(taps).nonZero);
  const mismatch = (factors?.mismatch ?? 0) / UNIT;
  const passes = factors?.vectors.map((vector) => roundingsOf(vector, true));
  const roundings =
    passes?.reduce((a, b) => a + b, mismatch) ?? roundingsOf(kernel.data, kernel.shape.includes(kernel.data.length));
  if (roundings > MOST_ROUNDINGS || !isInRange(totals) || factors?.underflows || tile[tile.length - 1] < SHORTEST_ROW)
    return undefined;

  const first = kernel.shape.findIndex((length) => length > 1);
  const isMixed = passes !== undefined && sizeOf(restShape(kernel.shape)) > 1;
  const subtracted = isMixed ? restShape(kernel.shape) : kernel.shape;
  // The gaps' share m of the total has this many roundings, which count m / (1 − m) times in the divisor.
  const inGaps = 3 + sizeOf(subtracted) + (isMixed ? passes[first] + mismatch : 0);
  return {
    loops,
    passCost,
    takesGaps: !totals.hasNegative && 2 * roundings + 3 <= MOST_ROUNDINGS,
    takesVariance:
      !totals.hasNegative &&
      3 * roundings + mismatch + 6 <= MOST_ROUNDINGS &&
      totals.smallest >= 1e-18 &&
      totals.magnitude <= 1e6,
    subtracted,
    passAfterCost: isMixed ? (loops[first]?.cost ?? 0) : 0,
    leastShare: inGaps / (inGaps + MOST_ROUNDINGS - roundings - 5),
    leastShareForVariance: inGaps / (inGaps + (MOST_ROUNDINGS - roundings - mismatch - 10) / 2),
  };
}

const isInRange = ({ smallest, magnitude }: TapTotals) =>
  smallest >= TINY * Math.max(1, magnitude) && magnitude <= HUGE;

/** The same for an FFT, which never subtracts. Sums of whole numbers must be exact, and so stay in float64. */
export function fftSinglesOf({ totals }: Problem, { tile, passCost }: FftLayout): Singles | undefined {
  const isNearOne = Math.abs(Math.log2(totals.magnitude)) < 40;
  if (totals.isWhole || !isNearOne || tile[tile.length - 1] < SHORTEST_ROW) return undefined;
  const takesGaps = !totals.hasNegative;
  return {
    loops: [],
    passCost,
    takesGaps,
    takesVariance: false,
    subtracted: [1],
    passAfterCost: Number.POSITIVE_INFINITY,
    leastShare: 1,
    leastShareForVariance: 1,
  };
}

/** Whether underflow is harmless beside samples of this typical magnitude. */
export function dataAllowsSingles({ totals }: Problem, typical: number, isFft: boolean): boolean {
  // An FFT's spectrum has no digits to lose below its own round-off.
  return typical * Math.min(1, isFft ? totals.magnitude * UNIT : totals.smallest) >= TINY / 2 ** 10;
}

/** Nanoseconds for a tile's divisors, by subtracting this many gaps. */
export function subtractingCost({ subtracted, passAfterCost }: Singles, gaps: number): number {
  const width = subtracted[subtracted.length - 1];
  return passAfterCost + gaps * (3 + 0.5 * (sizeOf(subtracted) / width) * Math.ceil(width / 4));
}
