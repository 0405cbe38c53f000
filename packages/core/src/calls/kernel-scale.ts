import { toFloat64, toView } from "../arrays/input.js";
import type { ArrayInput } from "../arrays/types.js";
import { axesOf } from "../convolve/axes-argument.js";
import { isSameScale, resampled } from "../kernels/resample.js";
import { isLabelled, labelsOf } from "../labels/input.js";
import type { Labels } from "../labels/types.js";
import { placed } from "../smooth/given/placing.js";
import { ArgumentError } from "../validation/errors.js";
import { call, say } from "../validation/messages.js";

/** The kernel in the data's samples, with the same sum. It is the one given unless the two state different scales. */
export function onScaleOf(data: ArrayInput | Labels, kernel: ArrayInput, axes?: readonly number[]): ArrayInput {
  if (!isLabelled(data) || !(isLabelled(kernel) || (kernel as { header?: unknown })?.header)) return kernel;
  const labels = data.data ? labelsOf(data, toView(data, "data").shape, "data") : data;
  const given = toFloat64(kernel, "kernel");
  if (axes === undefined && given.shape.length !== labels.shape.length) return kernel;
  const along = axesOf(axes, given.shape.length, labels.shape.length);
  const { taps, placings, span } = placed(labels, kernel, given, along, false, "kernel");
  if (!span) return isSameScale(placings) && taps === given ? kernel : resampled(taps, placings);
  const rule = "states a scale of its own, but no one row of taps has that scale all along the data";
  throw new ArgumentError(
    "kernel",
    kernel,
    rule,
    say`pass it to ${call("smooth")}`,
    "give its values alone, to count samples",
  );
}
