import { toArray, typedArrayName } from "../arrays/input.js";
import { toSeries } from "../arrays/series.js";
import type { ArrayInput } from "../arrays/types.js";
import { backendNamed, defaultBackend } from "../engine/backends/choice.js";
import type { BackendName } from "../engine/plan/capabilities.js";
import type { Companions } from "../labels/companions.js";
import { isLabelled } from "../labels/input.js";
import type { ResultFor } from "../labels/types.js";
import { ArgumentError } from "../validation/errors.js";
import { option, say } from "../validation/messages.js";
import { checkAgainst } from "../validation/option-table.js";
import { checkAxis, checkWidths, directionOf, toWidths } from "./axis.js";
import { markBreaks } from "./breaks.js";
import { convolveExactly } from "./exact.js";
import { extentOf } from "./extent.js";
import { toKernel } from "./kernel.js";
import { historyOf, withErrorsAndLabels } from "./labels.js";
import { convolveInPieces } from "./pieces.js";
import { type Extent, Spectrum } from "./spectrum.js";
import { surveyOf, warnIfTooNarrow } from "./survey.js";
import type { VarconvolveOptions, VarconvolveResult, VaryingKernel, VaryingWidth } from "./types.js";
import { VARCONVOLVE_OPTIONS } from "./types.js";
import { varianceOf } from "./variance.js";
import { warpedVariance } from "./warped-variance.js";

/**
 * Convolves y(x) with a kernel whose width, in x's units, varies along x. x may be uneven or descending, and NaN in y is
 * a gap, as in `convolve`. It integrates a curve; to average readings, or for a width with a unit, use `smooth`.
 * @example const { x, data } = varconvolve(wavelength, flux, "gaussian", { resolvingPower: 2000 });
 */
export function varconvolve<Input extends ArrayInput>(
  x: ArrayInput,
  y: Input,
  kernel: VaryingKernel,
  width: VaryingWidth,
  options?: VarconvolveOptions,
): VarconvolveResult & ResultFor<Input>;
export function varconvolve(
  x: ArrayInput,
  y: ArrayInput,
  kernel: VaryingKernel,
  width: VaryingWidth,
  options: VarconvolveOptions = {},
): VarconvolveResult {
  // Its resampling, and its plain and weighted sums, each hold an arena.
  const { name } = defaultBackend(3);
  const hasErrors = ((y as Companions)?.variance ?? options?.variance ?? options?.correlation) !== undefined;
  if (!isLabelled(y) && !hasErrors) return varconvolveOn(name, x, y, kernel, width, options);
  checkAgainst("varconvolve", options, VARCONVOLVE_OPTIONS);
  const positions = toSeries(x, "x");
  toSeries(y, "y", positions.length);
  const checked = toKernel(kernel);
  const widths = toWidths(backendNamed(name), width, positions, checked.shape?.perFwhm ?? 1);
  const call = { x: positions, kernel: checked, widths, history: historyOf(kernel, width, options) };
  return withErrorsAndLabels(y, call, options, (variance) =>
    varconvolveOn(name, positions, y, kernel, widths, { ...options, variance }),
  );
}

/** `varconvolve` on a chosen back end, with no labels. It takes `variance` to be an array, of independent samples. */
export function varconvolveOn(
  backendName: BackendName,
  x: ArrayInput,
  y: ArrayInput,
  kernel: VaryingKernel,
  width: VaryingWidth,
  options: VarconvolveOptions = {},
): VarconvolveResult {
  const { method, oversample, mode, boundary, gaps } = toSettings(options, kernel);
  const positions = toSeries(x, "x");
  const samples = toArray(y, "y");
  const values = toSeries(samples, "y", positions.length);
  const isDescending = directionOf(positions) < 0;
  const checkedKernel = toKernel(kernel);
  const backend = backendNamed(backendName);
  const widths = toWidths(backend, width, positions, checkedKernel.shape?.perFwhm ?? 1);

  const turn = (array: Float64Array) => (isDescending ? array.slice().reverse() : array);
  // A "valid" output may still brush the outside while it is interpolated, and must not be dimmed by that.
  const outside = mode === "valid" ? "extend" : boundary;
  const given = new Spectrum(turn(positions), turn(values), turn(widths), outside);
  const survey = surveyOf(backend, given);
  if (!survey.isSound) {
    checkAxis(positions);
    checkWidths(widths, positions, method === "exact");
  }
  // A break is longer than the width.
  const { marked: spectrum, added } = survey.longest < 1 ? { marked: given, added: [] } : markBreaks(given);
  const extent = extentOf(spectrum, checkedKernel, mode);
  warnIfTooNarrow(given, survey);
  // The variance is counted without the gaps that mark breaks. It goes first, since the warp uses up the widths.
  const unmarked = (i: number) => i - added.filter((gap) => gap < i).length;
  const warping = { backend, kernel: checkedKernel, oversample };
  const squares = typeof options.variance === "object" && turn(toSeries(options.variance, "variance"));
  const known = squares && method === "warp" ? warpedVariance(warping, given, survey, squares) : undefined;
  const outputs = { first: unmarked(extent.first), last: unmarked(extent.last + 1) - 1 };
  const variance = squares && turn(varianceOf(given, squares, checkedKernel, outputs, known));
  const smoothed =
    method === "warp"
      ? convolveInPieces(warping, spectrum, spectrum === given ? survey : surveyOf(backend, spectrum), extent)
      : convolveExactly(spectrum, checkedKernel, extent);

  if (gaps === "keep")
    for (let i = Math.max(extent.first, 0); i <= Math.min(extent.last, spectrum.last); i++)
      if (Number.isNaN(spectrum.y[i])) smoothed[i - extent.first] = Number.NaN;
  const dropped = added.map((i) => i - extent.first).filter((i) => i >= 0 && i < smoothed.length);
  const finish = (array: Float64Array) => turn(dropped.length > 0 ? without(array, dropped) : array);
  const stored = (data: Float64Array) => ({
    data: typedArrayName(samples.data) === "Float32Array" ? new Float32Array(data) : data,
    shape: [data.length],
  });
  const data = finish(smoothed);
  const result: VarconvolveResult = {
    ...stored(data),
    x: finish(positionsOf(spectrum, extent, arrayFor(extent, survey.places))),
  };
  if (!variance) return result;
  for (let i = 0; i < data.length; i++) if (Number.isNaN(data[i])) variance[i] = Number.NaN;
  return { ...result, variance: stored(variance) };
}

function toSettings(options: VarconvolveOptions, kernel: VaryingKernel) {
  checkAgainst("varconvolve", options, VARCONVOLVE_OPTIONS);
  const { method = "warp", oversample = 1, mode = "same", gaps = "fill" } = options;
  // A function's kernel may be no mean, and "full" asks for the tails that zeros give.
  const { boundary = typeof kernel === "string" && mode !== "full" ? "ignore" : "fill" } = options;
  if (method === "exact" && oversample !== 1) {
    throw new ArgumentError(
      "oversample",
      oversample,
      say`is ${oversample}, but ${option("method", "exact")} has no warped axis to refine`,
      "drop one of the two",
    );
  }
  return { method, oversample, mode, boundary, gaps };
}

/** A copy without the entries at these ascending indices. */
function without(array: Float64Array, indices: number[]): Float64Array {
  const kept = new Float64Array(array.length - indices.length);
  [-1, ...indices].forEach((after, k) => {
    kept.set(array.subarray(after + 1, indices[k]), after + 1 - k);
  });
  return kept;
}

/** Room for an extent's outputs. Fresh memory costs as much as a pass over the data, so a `spent` array is used if it fits. */
function arrayFor({ first, last }: Extent, spent?: Float64Array): Float64Array {
  return spent?.length === last - first + 1 ? spent : new Float64Array(last - first + 1);
}

/** Writes the x of each output. */
function positionsOf(spectrum: Spectrum, { first, last }: Extent, positions: Float64Array): Float64Array {
  if (first >= 0 && last <= spectrum.last) positions.set(spectrum.x.subarray(first, last + 1));
  else for (let i = first; i <= last; i++) positions[i - first] = spectrum.position(i);
  return positions;
}
