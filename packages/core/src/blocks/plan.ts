import type { Labels } from "../labels/types.js";
import type { SmoothOptions, SmoothTarget } from "../smooth/options/table.js";
import { KERNEL_OPTIONS, TARGET_OPTIONS } from "../smooth/options/table.js";
import { planSmooth } from "../smooth/plan.js";
import { planSmoothTo } from "../smooth/smooth-to.js";
import type { Smoothing } from "../smooth/stages/smoothing.js";
import { ArgumentError } from "../validation/errors.js";
import { option, say } from "../validation/messages.js";
import { checkAgainst, optionsIn } from "../validation/option-table.js";

/** The plan of `smooth`, or with a target under `to` that of `smoothTo`. */
export function planSmoothing(labels: Labels, { to, ...options }: SmoothOptions & { to?: SmoothTarget }): Smoothing {
  if (to === undefined) return planSmooth(labels, options);
  checkAgainst("to", to, TARGET_OPTIONS);
  const [kernel, width] = Object.entries(optionsIn(options, KERNEL_OPTIONS))[0] ?? [];
  if (kernel)
    throw new ArgumentError(
      kernel,
      width,
      say`cannot go with ${option("to")}, which finds the kernel`,
      "leave one out",
    );
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return planSmoothTo(labels, { ...Object.fromEntries(given), ...to });
}
