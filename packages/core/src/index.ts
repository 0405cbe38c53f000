export type { ArrayInput, AxisInfo, FloatArray, LabelledArray, NdArray } from "./arrays/types.js";
export { convolve, convolveAsync, explain } from "./convolve/convolve.js";
export type {
  Boundary,
  ConvolveAsyncOptions,
  ConvolveOptions,
  ConvolveResult,
  Explanation,
  Method,
  Mode,
  NanTreatment,
} from "./convolve/types.js";
export * as kernels from "./kernels/index.js";
export type { Sampling } from "./kernels/options.js";
