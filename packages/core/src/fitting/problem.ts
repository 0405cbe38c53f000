import type { Patch } from "./patch.js";

/** The values that one unknown may take. */
export interface Range {
  readonly low: number;
  readonly high: number;
  /** True where `low` itself is forbidden, as 0 is for a width. */
  readonly open: boolean;
}

/** Find the point within `ranges` that minimises |target - prediction|². Weights are already multiplied in. */
export interface Problem {
  readonly target: Float64Array;
  /** The norm of `target`. */
  readonly targetSize: number;
  readonly ranges: readonly Range[];
  estimate(point: readonly number[]): Estimate;
}

/** How the prediction stands at one point. */
export interface Estimate {
  readonly point: readonly number[];
  /** The norm of the prediction. */
  readonly level: number;
  /** target - prediction, over all the samples. */
  readonly residual: Patch;
  readonly chiSquare: number;
  /** The change in the prediction when the unknown `index` alone moves to `value`. */
  shift(index: number, value: number): Patch;
  /** The change over one step of that unknown, to first order, where a formula gives it. */
  slope?(index: number): { change: Patch; step: number; isLinear: boolean } | undefined;
}
