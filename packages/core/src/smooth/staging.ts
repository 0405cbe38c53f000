// What surrounds the mean of any kernel: absent rows, the empty sky, and a derivative's unit.

import type { Labels } from "../labels/types.js";
import { emptySkyOf, onEmptySky } from "./beams/empty-sky.js";
import type { Settings } from "./options/settings.js";
import type { SmoothOptions } from "./options/table.js";
import { rowLayoutOf } from "./stages/counted.js";
import type { Recipe } from "./stages/smoothing.js";
import type { Stage } from "./stages/stage.js";
import { isStatistic, statisticStage } from "./statistic-kinds.js";
import type { KernelForm } from "./statistics/extents.js";
import { derivativeUnit } from "./uneven/polynomial-axis.js";

/** `reaches` has the most samples that the kernel spans, for each axis along which it counts them. */
export function stagesOf(
  labels: Labels,
  options: SmoothOptions,
  settings: Settings,
  form: KernelForm,
  reaches: Map<number, number>,
  mean: (labels: Labels, settings: Settings) => Stage,
): Pick<Recipe, "stage" | "layout" | "change"> {
  const { derivative } = settings;
  const layout = rowLayoutOf(labels, reaches);
  const own = layout?.labels ?? labels;
  const spans = "spans" in form ? form.spans : undefined;
  const sky = emptySkyOf(labels, spans?.flatMap(({ axes }) => axes) ?? form.axes, options);
  const stage = isStatistic(settings)
    ? statisticStage(own, form, settings)
    : onEmptySky(own, sky, settings, (settled) => mean(own, settled));
  return { stage, layout, change: derivative > 0 ? { unit: derivativeUnit(labels, form.axes[0], derivative) } : {} };
}

export function namesOf({ axisInfo }: Labels, axes: readonly number[]): string {
  return axes.map((axis) => axisInfo[axis].name || `axis ${axis}`).join(", ");
}
