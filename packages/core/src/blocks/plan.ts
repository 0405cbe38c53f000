import type { Labels } from "../labels/types.js";
import type { SmoothTarget } from "../smooth/beams/types.js";
import { KERNEL_OPTIONS } from "../smooth/options/settings.js";
import type { SmoothOptions } from "../smooth/options/types.js";
import { planSmooth } from "../smooth/plan.js";
import { planSmoothTo, TARGET_OPTIONS } from "../smooth/smooth-to.js";
import type { Smoothing } from "../smooth/stages/smoothing.js";
import { ArgumentError } from "../validation/errors.js";
import { option, say } from "../validation/messages.js";
import { checkOptions } from "../validation/options.js";

/** The plan of `smooth`, or with a target under `to` that of `smoothTo`. */
export function planSmoothing(labels: Labels, { to, ...options }: SmoothOptions & { to?: SmoothTarget }): Smoothing {
  if (to === undefined) return planSmooth(labels, options);
  checkOptions("to", to, TARGET_OPTIONS);
  const kernel = KERNEL_OPTIONS.find((name) => options[name] !== undefined);
  if (kernel)
    throw new ArgumentError(
      kernel,
      options[kernel],
      say`cannot go with ${option("to")}, which finds the kernel`,
      "leave one out",
    );
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return planSmoothTo(labels, { ...Object.fromEntries(given), ...to });
}
