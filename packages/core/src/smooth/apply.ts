// Applies a smoothing to a whole array in memory, and labels the result.

import { toView } from "../arrays/input.js";
import type { ArrayInput } from "../arrays/types.js";
import { inputsOf } from "../convolve/array-arguments.js";
import { derive, withLabels } from "../labels/derive.js";
import { isLabelled, labelsOf } from "../labels/input.js";
import { warnOfOtherGrid } from "../labels/same-grid.js";
import type { Labels } from "../labels/types.js";
import { ARRAY_OPTIONS } from "./options/settings.js";
import type { MeanOptions } from "./options/types.js";
import type { Smoothed, Smoothing } from "./stages/smoothing.js";

export function applySmoothing(
  data: ArrayInput,
  options: MeanOptions,
  plan: (labels: Labels, isPlain: boolean) => Smoothing,
): Smoothed {
  const values = toView(data, "data");
  const labels = labelsOf(data, values.shape, "data");
  const smoothing = plan(labels, !isLabelled(data));
  for (const name of ARRAY_OPTIONS) warnOfOtherGrid(labels, options[name], name);
  const origin = values.shape.map(() => 0);
  const result = smoothing.run(inputsOf(values, options), origin, options.onProgress);
  return isLabelled(data) ? withLabels(result, derive(labels, smoothing.change)) : result;
}
