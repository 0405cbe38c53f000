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
export { fit } from "./fitting/fit.js";
export { fitPeaks1d } from "./fitting/peaks/fit-peaks.js";
export type { FitOptions, FitPeaksOptions, FitPeaksResult, FitResult, Peak } from "./fitting/types.js";
export * as kernels from "./kernels/index.js";
export type { Sampling } from "./kernels/options.js";
export { convolveFft, type Spectrum } from "./layers/convolve-fft.js";
export type { ConvolveFftOptions } from "./layers/convolve-fft-options.js";
export { type InterpolateNansOptions, interpolateNans } from "./layers/interpolate-nans.js";
export { type NanconvOptions, nanconv } from "./layers/nanconv.js";
export { type BoxOptions, boxConvolve } from "./models/box-convolve.js";
export { type ConvolveModelsOptions, convolveModels } from "./models/convolve-models.js";
export { models } from "./models/library.js";
export type { Constraints, Model, ModelChanges, ParameterValues, Roles } from "./models/types.js";
export type { VarconvolveOptions, VarconvolveResult, VaryingKernel, VaryingWidth } from "./varconvolve/types.js";
export { varconvolve } from "./varconvolve/varconvolve.js";
