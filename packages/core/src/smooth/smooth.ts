import type { ArrayInput } from "../arrays/types.js";
import { applySmoothing } from "./apply.js";
import type { SmoothOptions } from "./options/table.js";
import type { SmoothResult } from "./options/types.js";
import { planSmooth } from "./plan.js";

/**
 * Smooths data in its own units: each output is the weighted mean of the valid samples around it.
 *
 * The width's unit picks the axes, and a bare number counts samples. Coordinates may be uneven, edges do not dim, and gaps
 * stay gaps unless you pass `gaps: "fill"`. Labelled data gives a labelled result, which `write` and `plot` take as it is.
 *
 * @example
 * smooth([1, 2, NaN, 4, 5], { box: 3 }).data; // [1.5, 1.5, NaN, 4.5, 4.5]
 * smooth(cube, { fwhm: "0.5 km/s" }); // along the spectral axis
 * smooth(curve, { box: "1 d", clip: 3 }); // a trend that leaves out the transits
 */
export function smooth<Input extends ArrayInput>(data: Input, options: SmoothOptions): SmoothResult<Input>;
export function smooth(data: ArrayInput, options: SmoothOptions): SmoothResult {
  return applySmoothing(data, options, planSmooth);
}
