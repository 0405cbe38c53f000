// What `convolve` and its kin share: the labels and errors of a sum under a kernel that counts samples.
import { toFloat64 } from "../arrays/input.js";
import type { ArrayInput, NdArray } from "../arrays/types.js";
import type { ErrorOptions } from "../convolve/options.js";
import type { Inputs } from "../engine/problem/inputs.js";
import type { Boundary } from "../engine/problem/options.js";
import type { ConvolveResult } from "../engine/problem/request.js";
import { changeByTaps } from "../labels/convolved.js";
import type { Labels } from "../labels/types.js";
import { convolutionStage } from "../smooth/stages/convolution.js";
import { errorsOf } from "../smooth/stages/errors.js";
import type { PlainSums } from "../smooth/stages/noise.js";
import { type ArrayOptions, measurementOf, resultOf } from "../variance/arguments.js";

export interface TapsCall {
  /** The function's name in the history, and the words that follow the kernel there. */
  name: string;
  treatment: string[];
  kernel: ArrayInput;
  /** The data's axis for each of the kernel's. */
  axes: number[];
  /** One rule for each of the data's axes. */
  boundary: Boundary[];
}

/** A call planned from labels alone. */
export function planByTaps(
  labels: Labels,
  { name, treatment, kernel, axes, boundary }: TapsCall,
  options: ErrorOptions & { threads?: number },
) {
  const taps = toFloat64(kernel, "kernel");
  const stage = convolutionStage(taps, axes, boundary);
  const has = { variance: options.variance !== undefined && options.variance !== false };
  const errors = errorsOf(
    labels,
    { stage },
    { correlation: options.correlation, threads: options.threads, boundary, has },
  );
  return { ...errors, change: errors.changeWith(changeByTaps(name, labels, taps.shape, axes, treatment)) };
}

/** The inputs for the sums of a whole array, and the function that gives their result its labels. */
export function prepareByTaps(
  data: ArrayInput,
  options: ArrayOptions & { threads?: number },
  callFor: (shape: number[]) => TapsCall,
  sums?: PlainSums,
): { inputs: Inputs; finish(result: ConvolveResult, keepsLabels?: boolean): NdArray } {
  const measurement = measurementOf(data, options);
  const { labels, inputs } = measurement;
  const { prepare, change } = planByTaps(labels, callFor(labels.shape), { ...options, variance: inputs.variance });
  const { block, finish } = prepare(
    inputs,
    labels.shape.map(() => 0),
    sums,
  );
  return {
    inputs: block,
    finish: (result, keepsLabels = true) =>
      resultOf({ ...measurement, isPlain: measurement.isPlain || !keepsLabels }, finish(result), change),
  };
}
