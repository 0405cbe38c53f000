// Applies a smoothing to a whole array in memory, and labels the result.

import { toView } from "../arrays/input.js";
import type { ArrayInput, NdArray } from "../arrays/types.js";
import { inputsOf } from "../convolve/array-arguments.js";
import { derive, withLabels } from "../labels/derive.js";
import { withHeaderRules } from "../labels/headers.js";
import { isLabelled, labelsOf } from "../labels/input.js";
import { warnOfOtherGrid } from "../labels/same-grid.js";
import { COMPANIONS, type Labels } from "../labels/types.js";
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
  if (!isLabelled(data)) return result;
  const derived = derive(labels, smoothing.change);
  const labelled: Smoothed = withLabels(result, derived);
  for (const name of COMPANIONS)
    if (result[name]) labelled[name] = withLabels(result[name] as NdArray, companionLabels(derived, name));
  return labelled;
}

/** The labels of a result's variance, coverage or clipped samples. */
export function companionLabels(labels: Labels, companion: (typeof COMPANIONS)[number]): Labels {
  const unit = companion === "variance" ? squared(labels.unit) : "";
  const name = labels.name ? `${labels.name}_${companion}` : companion;
  const provenance = labels.provenance && { ...labels.provenance, unit: "changed" as const };
  return withHeaderRules({ ...labels, name, unit, provenance }, "toHeader");
}

function squared(unit: string): string {
  if (unit === "" || unit === "1") return unit;
  return /^\p{L}+$/u.test(unit) ? `${unit}^2` : `(${unit})^2`;
}
