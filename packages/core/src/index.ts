export type { ArrayInput, FloatArray, NdArray } from "./arrays/types.js";
export { collapse } from "./calls/collapse.js";
export { type CombineOptions, combine } from "./calls/combine.js";
export { convolve, convolveAsync, explain } from "./calls/convolve.js";
export { type RebinOptions, rebin } from "./calls/rebin.js";
export { convolveFft, type Spectrum } from "./compat/convolve-fft.js";
export type { ConvolveFftOptions } from "./compat/convolve-fft-options.js";
export { type InterpolateNansOptions, interpolateNans } from "./compat/interpolate-nans.js";
export { type NanconvOptions, nanconv } from "./compat/nanconv.js";
export type {
  ConvolveAsyncOptions,
  ConvolveOptions,
  Explanation,
} from "./convolve/types.js";
export type { Boundary, Method, Mode, NanTreatment } from "./engine/problem/options.js";
export type { ConvolveResult } from "./engine/problem/request.js";
export { fit } from "./fitting/fit.js";
export { fitPeaks1d } from "./fitting/peaks/fit-peaks.js";
export type { FitOptions, FitPeaksOptions, FitPeaksResult, FitResult, Peak } from "./fitting/types.js";
export * as kernels from "./kernels/index.js";
export type { Sampling } from "./kernels/options.js";
export { select } from "./labels/select.js";
export type { Selection } from "./labels/selection.js";
export type { AxisInfo, Beam, Crs, LabelledArray, Sky } from "./labels/types.js";
export { type BoxOptions, boxConvolve } from "./models/box-convolve.js";
export { type ConvolveModelsOptions, convolveModels } from "./models/convolve-models.js";
export { models } from "./models/library.js";
export type { Constraints, Model, ModelChanges, ParameterValues, Roles } from "./models/types.js";
export { commonBeam } from "./smooth/beams/common.js";
export type { SmoothTarget, SmoothToOptions } from "./smooth/beams/types.js";
export type { SkyEllipse, SmoothOptions, SmoothResult, Width } from "./smooth/options/types.js";
export { smooth } from "./smooth/smooth.js";
export { smoothTo } from "./smooth/smooth-to.js";
export type { VarconvolveOptions, VarconvolveResult, VaryingKernel, VaryingWidth } from "./varconvolve/types.js";
export { varconvolve } from "./varconvolve/varconvolve.js";
