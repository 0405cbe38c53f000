import type { Labels } from "../labels/types.js";
import type { SmoothOptions } from "../smooth/options/types.js";
import { planSmooth } from "../smooth/plan.js";
import type { Smoothing } from "../smooth/stages/smoothing.js";

/** The plan of `smooth`, or with a target under `to` that of `smoothTo`. */
export function planSmoothing(labels: Labels, options: SmoothOptions & { to?: unknown }): Smoothing {
  return planSmooth(labels, options);
}
