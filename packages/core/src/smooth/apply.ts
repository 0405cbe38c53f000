// Applies a smoothing to a whole array in memory, and labels the result.

import type { ArrayInput } from "../arrays/types.js";
import type { Labels } from "../labels/types.js";
import { measurementOf, resultOf } from "../variance/arguments.js";
import type { MeanOptions } from "./options/table.js";
import type { Smoothed, Smoothing } from "./stages/smoothing.js";

export function applySmoothing<Options extends MeanOptions>(
  data: ArrayInput,
  options: Options,
  plan: (labels: Labels, options: Options, isPlain: boolean) => Smoothing,
): Smoothed {
  const measurement = measurementOf(data, options ?? {});
  const { inputs, labels, isPlain } = measurement;
  const smoothing = plan(
    labels,
    inputs.variance && options?.variance === undefined ? { ...options, variance: inputs.variance } : options,
    isPlain,
  );
  const result = smoothing.run(
    inputs,
    labels.shape.map(() => 0),
    options.onProgress,
  );
  return resultOf(measurement, result, smoothing.change);
}
