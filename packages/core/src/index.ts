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
export { convolveFft, type Spectrum } from "./layers/convolve-fft.js";
export type { ConvolveFftOptions } from "./layers/convolve-fft-options.js";
export { type InterpolateNansOptions, interpolateNans } from "./layers/interpolate-nans.js";
export { type NanconvOptions, nanconv } from "./layers/nanconv.js";
