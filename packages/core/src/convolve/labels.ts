// What `convolve` does to labels. No sample is read.
import { toView } from "../arrays/input.js";
import type { ArrayInput } from "../arrays/types.js";
import { changeByTaps, treatmentIn } from "../labels/convolved.js";
import type { LabelChange } from "../labels/derive.js";
import type { Labels } from "../labels/types.js";
import { axesOf } from "./axes-argument.js";
import type { ConvolveOptions } from "./options.js";

const TREATMENT = [
  "normalizeKernel",
  "mode",
  "boundary",
  "fillValue",
  "nanTreatment",
  "preserveNan",
  "minCoverage",
  "mask",
  "weights",
] as const;

export function changeByConvolve(labels: Labels, kernel: ArrayInput, options: ConvolveOptions): LabelChange {
  const { shape } = toView(kernel, "kernel");
  const axes = axesOf(options.axes, shape.length, labels.shape.length);
  return changeByTaps("convolve", labels, shape, axes, treatmentIn(options, TREATMENT));
}
