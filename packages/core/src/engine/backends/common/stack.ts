import type { FloatArray } from "../../../arrays/types.js";

/** Rows of `width` samples: where each starts in `data`, and its weight, which is above 0. */
export interface Stack {
  data: FloatArray;
  /** With the samples' variances, `squares` gets Σ w² v. */
  errors?: { variance: FloatArray; squares: Float64Array };
  width: number;
  starts: number[];
  weights: number[];
}

/** Adds each column's Σ w y and Σ w, over its valid samples, to `sums` and `totals` from `target` on. */
export type SumStack = (stack: Stack, sums: Float64Array, totals: Float64Array, target: number) => void;

export const sumStackInJavaScript: SumStack = ({ data, errors, width, starts, weights }, sums, totals, target) => {
  starts.forEach((start, row) => {
    for (let i = 0, weight = weights[row]; i < width; i++) {
      if (Number.isNaN(data[start + i])) continue;
      sums[target + i] += weight * data[start + i];
      totals[target + i] += weight;
      if (errors) errors.squares[target + i] += weight * weight * errors.variance[start + i];
    }
  });
};
