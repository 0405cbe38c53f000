// What the other nanvolve packages share with core. It is not public: any release may change it.

export { coordinateAt, onOneGrid, startOfResult } from "./arrays/coordinates.js";
export { hasGaps } from "./arrays/gaps.js";
export { toArray, toFloat64, toView, typedArrayName } from "./arrays/input.js";
export { valueOfRank } from "./arrays/rank.js";
export {
  advance,
  formatShape,
  MAX_SAMPLES,
  outerSum,
  sameShape,
  sizeOf,
  stridesOf,
} from "./arrays/shape.js";
export { breaksOf, isScattered } from "./arrays/spacing/breaks.js";
export { evenAxisOf } from "./arrays/spacing/even.js";
export { medianStep } from "./arrays/spacing/median-step.js";
export { type Block, type BlockSamples, inputRangeOf, smoothBlock } from "./blocks/block.js";
export { type BlockLayout, blockAt, chunksWithin, layOutBlocks } from "./blocks/layout.js";
export { planSmoothing } from "./blocks/plan.js";
export type { Binning } from "./calls/binning.js";
export { planCollapse } from "./calls/collapse.js";
export { planConvolve } from "./calls/convolve.js";
export { perBeamOf } from "./calls/per-beam.js";
export { planRebin, REBIN_OPTIONS } from "./calls/rebin.js";
export { validityOf } from "./compat/gaps.js";
export { INTERPOLATE_NANS_OPTIONS, planInterpolateNans } from "./compat/interpolate-nans.js";
export { pad } from "./compat/padding.js";
export { inputsOf } from "./convolve/array-arguments.js";
export { axesOf } from "./convolve/axes-argument.js";
export * from "./convolve/options.js";
export { convolveOn } from "./convolve/plain.js";
export { traceConvolve } from "./convolve/trace.js";
export { otherLoops } from "./engine/backends/wasm/runtime/build.js";
export { addressSpace } from "./engine/backends/wasm/runtime/memory.js";
export type { Inputs } from "./engine/problem/inputs.js";
export { withBlockScope } from "./engine/run/transfer/block-scope.js";
export { newResult } from "./engine/run/transfer/results.js";
export { abscissaOf } from "./fitting/series.js";
export { metresInMapUnit, projectionOfSystem, projStringOf, projStringOfCode } from "./grids/systems.js";
export { statedScaleOf } from "./kernels/pixel-scale.js";
export * from "./labels/axes.js";
export * from "./labels/beam.js";
export * from "./labels/beam-keywords.js";
export * from "./labels/calendars.js";
export { continuous } from "./labels/cells.js";
export * from "./labels/companions.js";
export { resized } from "./labels/convolved.js";
export * from "./labels/coordinate.js";
export { correlationOfBeam } from "./labels/correlation.js";
export { countedAxes, mixableAxes } from "./labels/counted-axes.js";
export * from "./labels/derive.js";
export { turnIn } from "./labels/directions.js";
export { agreementOf } from "./labels/headers.js";
export * from "./labels/input.js";
export * from "./labels/keywords.js";
export { localMatrix, pixelToSky, type SkyFrame, skyFrameOf } from "./labels/projection.js";
export { regrid } from "./labels/regrid.js";
export { checkSameGrid } from "./labels/same-grid.js";
export { gather } from "./labels/select.js";
export * from "./labels/selection.js";
export type { AuxCoord, AxisChange, AxisCut, AxisRole, Labels, Provenance } from "./labels/types.js";
export * from "./labels/units.js";
export * from "./labels/wcs-axis.js";
export type { Cut } from "./labels/wcs-cuts.js";
export * from "./labels/wcs-matrix.js";
export * from "./labels/wcs-sky.js";
export { componentsOf } from "./models/components.js";
export * from "./noise/correlation.js";
export { runEachSeries } from "./smooth/by-series.js";
export * from "./smooth/options/table.js";
export { planSmooth } from "./smooth/plan.js";
export { canBeNormalised } from "./smooth/plan-kernel.js";
export { planSmoothTo } from "./smooth/smooth-to.js";
export type { Smoothed, Smoothing } from "./smooth/stages/smoothing.js";
export { type Halo, NO_HALO, WHOLE_AXIS } from "./smooth/stages/stage.js";
export { meaningOfWidth, naturalStepOf, type WidthOnAxis } from "./smooth/widths/meaning.js";
export { doCellsDiffer } from "./smooth/widths/surface.js";
export * from "./validation/errors.js";
export { INTERRUPTION, withInterruption } from "./validation/interruption.js";
export * from "./validation/messages.js";
export * from "./validation/option-table.js";
export * from "./validation/options.js";
export { VARCONVOLVE_OPTIONS } from "./varconvolve/types.js";
export { varconvolveOn } from "./varconvolve/varconvolve.js";
export { measurementOf, varianceFactor } from "./variance/arguments.js";
