// What any kernel's stage may be wrapped in: angles, the clipping of outliers and a limit on the gaps that are filled.
import { periodOfValues } from "../labels/directions.js";
import type { Labels } from "../labels/types.js";
import { gapLimitOf, limitingStage } from "./gaps/max-gap.js";
import type { Settings } from "./options/settings.js";
import { clippingStage } from "./outliers/clip.js";
import { medianExtentsOf } from "./outliers/reach.js";
import { type Recipe, type Smoothing, smoothingOf } from "./stages/smoothing.js";
import { angleStage } from "./statistics/angles.js";
import type { KernelForm } from "./statistics/extents.js";

/** As `smoothingOf`, with all that the settings ask for. A kernel that the user gave has a `form`. */
export function treatedSmoothing(
  call: string,
  labels: Labels,
  recipe: Recipe,
  settings: Settings,
  form?: KernelForm,
): Smoothing {
  const { period, statistic, clip, maxGap, axes, boundary } = settings;
  let { stage, change } = recipe;
  const rows = recipe.layout?.labels ?? labels;
  if (period) stage = angleStage(stage, period, statistic === "std");
  if (periodOfValues(labels) && (statistic === "std" || statistic === "sum"))
    change = { ...change, isNoDirection: true };
  if (clip !== undefined)
    stage = clippingStage(stage, medianExtentsOf(rows, stage, form, recipe.widths), clip, settings, form);
  if (maxGap !== undefined) stage = limitingStage(stage, gapLimitOf(rows, maxGap, axes, boundary));
  return smoothingOf(call, labels, { ...recipe, stage: recipe.layout?.around(stage) ?? stage, change }, settings);
}
