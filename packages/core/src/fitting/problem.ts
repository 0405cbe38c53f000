import type { ParameterValues } from "../models/types.js";
import type { Patch, Space } from "./patch.js";

/** The values that one unknown may take. */
export interface Range {
  readonly low: number;
  readonly high: number;
  /** True where `low` itself is forbidden, as 0 is for a width. */
  readonly open: boolean;
}

/** Find the point within `ranges` that minimises |target - prediction|². Weights are already multiplied in. */
export interface Problem {
  readonly space: Space;
  readonly target: Patch;
  /** The norm of `target`. */
  readonly targetSize: number;
  readonly ranges: readonly Range[];
  /** It shares what it can with the `earlier` one. */
  estimate(point: readonly number[], earlier?: Estimate): Estimate;
}

/** How the prediction stands at one point. */
export interface Estimate {
  readonly point: readonly number[];
  /** The terms of the prediction. */
  readonly parts: readonly Heights[];
  /** target - prediction, over all the samples. */
  readonly residual: Patch;
  readonly chiSquare: number;
  /** The change in the prediction when the unknown `index` alone moves to `value`. */
  shift(index: number, value: number): Patch;
  /** Undefined where no formula gives it. */
  slope(index: number): Slope | undefined;
  /** Those that have been found so far, by unknown. */
  readonly derivatives: Derivative[];
}

/** A term's weighted and scaled values, at the samples where it counts, are `gain` times those of `shape`. */
export interface Heights {
  readonly gain: number;
  readonly shape: Patch;
  /** The values that `shape` is for, under the term's own names. */
  readonly values: ParameterValues;
}

/** How the prediction changes with one unknown: a column of the Jacobian. */
export interface Slope {
  /** The change in each sample over one `step`, to first order. Dividing by the step could overflow. */
  readonly change: Patch;
  /** It may be negative. */
  readonly step: number;
  readonly isLinear: boolean;
}

export interface Derivative extends Slope {
  /** The norm of `change`; 0 if the unknown has no effect. */
  readonly size: number;
}
