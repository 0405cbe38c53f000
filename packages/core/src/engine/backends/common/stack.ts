import type { View } from "../../../arrays/input.js";
import type { FloatArray } from "../../../arrays/types.js";

/** For each axis that is binned, where each block starts, and then the axis's length. */
export type Blocks = readonly (Int32Array | undefined)[];

/** Row-major samples in blocks. A sample that is NaN, or whose weight is not above 0, is a gap. */
export interface BlockSums {
  data: FloatArray;
  shape: number[];
  blocks: Blocks;
  weights: Omit<View, "shape">;
  /** A block gives Σ w y, over Σ w if `isMean`. One with no valid sample gives NaN. */
  isMean: boolean;
  result: FloatArray;
  /** With the samples' variances, it gives Σ w² v too, over the square of that. */
  errors?: { variance: FloatArray; result: FloatArray };
}
