// What is summed over a grid's cells: one plane of values, each with a weight.
import type { FloatArray } from "../../arrays/types.js";
import type { Cells } from "../../grids/cells.js";
import { Patches } from "../../grids/patches.js";

/** Each array has an entry for each cell. */
export interface Layer {
  /** A cell whose value is NaN, or whose weight is 0, takes no part. */
  values: FloatArray;
  weights: Float64Array;
  /** Whether such cells get a mean too. */
  fills: boolean;
  /** These receive the weighted mean of the values under the kernel, and the sum of its weights. Other entries are left alone. */
  means: FloatArray;
  totals?: Float64Array;
}

export const patchesOf = (cells: Cells) => new Patches(cells, cells.first);
