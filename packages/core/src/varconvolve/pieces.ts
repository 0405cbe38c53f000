// The default method: the warp wherever the samples lie smoothly, and the exact sum within reach of where they do not.
import { evenAxisOf } from "../arrays/spacing/even.js";
import type { Backend } from "../engine/backends/common/backend.js";
import { totalsOf } from "../engine/problem/taps.js";
import { joinCrowds } from "./crowds.js";
import { convolveExactly } from "./exact.js";
import type { Kernel } from "./kernel.js";
import { keepInRange } from "./range.js";
import { isSmooth, isUnresolved, roughSteps } from "./roughness.js";
import { type Extent, Spectrum } from "./spectrum.js";
import { type Survey, surveyOf } from "./survey.js";
import { convolveWarped } from "./warp.js";
import { type WarpedAxis, warpAxis } from "./warp-axis.js";

/** A piece with fewer outputs than this is summed exactly in about the time that a warp takes to set up. */
const FEWEST_WARPED = 256;
/** The samples beyond a kernel that resampling, there and back, may read. */
const STENCIL = 8;

export interface Warping {
  backend: Backend;
  kernel: Kernel;
  oversample: number;
}

/** It takes over the survey's places and the spectrum's widths, and may return its outputs in the latter. */
export function convolveInPieces(warping: Warping, spectrum: Spectrum, survey: Survey, extent: Extent): Float64Array {
  // Polynomials gain nothing on a curve that its samples do not resolve, and a short one is as quickly summed exactly.
  if (spectrum.last < FEWEST_WARPED && warping.kernel.shape && !evenAxisOf(spectrum.x) && isUnresolved(spectrum))
    return convolveExactly(spectrum, warping.kernel, extent);
  const rough = isSmooth(survey) ? [] : roughSteps(spectrum, survey);
  const joined = rough.length > 0 ? joinCrowds(spectrum, survey, extent) : undefined;
  if (!joined) return betweenSteps(warping, spectrum, survey, extent, rough);
  const rest = surveyOf(warping.backend, joined.spectrum);
  return joined.spread(betweenSteps(warping, joined.spectrum, rest, joined.extent, roughSteps(joined.spectrum, rest)));
}

function betweenSteps(
  warping: Warping,
  spectrum: Spectrum,
  survey: Survey,
  extent: Extent,
  rough: number[],
): Float64Array {
  const { backend, kernel, oversample } = warping;
  const { x, y, widths, last, boundary } = spectrum;
  const count = extent.last - extent.first + 1;
  if (rough.length === 0) {
    const axis = warpAxis(spectrum, survey, oversample);
    if (!axis) return convolveExactly(spectrum, kernel, extent);
    // Fresh memory costs as much as a pass over the data.
    return warp(warping, spectrum, axis, extent, widths.length === count ? widths : new Float64Array(count));
  }
  if (last < FEWEST_WARPED || !hasOneSum(kernel, last / survey.places[last]))
    return convolveExactly(spectrum, kernel, extent);

  const result = new Float64Array(count);
  let next = extent.first;
  const sumUpTo = (end: number) => {
    if (end > next) result.set(convolveExactly(spectrum, kernel, { first: next, last: end - 1 }), next - extent.first);
  };
  [...rough, last].forEach((end, piece) => {
    const start = piece === 0 ? 0 : rough[piece - 1] + 1;
    if (end - start < FEWEST_WARPED) return;
    const [ownX, ownY, ownWidths] = [x, y, widths].map((list) => list.subarray(start, end + 1));
    const part = new Spectrum(ownX, ownY, ownWidths, boundary);
    const axis = warpAxis(part, surveyOf(backend, part), oversample);
    if (!axis) return;
    const reach = Math.max(...kernel.reach(axis.width));
    const first = Math.max(extent.first, start === 0 ? extent.first : start + axis.sampleBelow(reach) + STENCIL);
    const inner = end === last ? extent.last : start + axis.sampleBelow(axis.place(part.last) - reach) - STENCIL;
    const final = Math.min(extent.last, inner);
    if (final < first) return;
    sumUpTo(first);
    next = final + 1;
    warp(
      warping,
      part,
      axis,
      { first: first - start, last: final - start },
      result.subarray(first - extent.first, next - extent.first),
    );
  });
  sumUpTo(extent.last + 1);
  return result;
}

function warp(
  { backend, kernel }: Warping,
  spectrum: Spectrum,
  axis: WarpedAxis,
  extent: Extent,
  result: Float64Array,
) {
  convolveWarped(backend, spectrum, axis, kernel, extent, result);
  if (!axis.resamples || evenAxisOf(spectrum.x)) return result;
  const { sum, hasNegative } = totalsOf(kernel.taps(axis.width));
  // The warped axis is nowhere coarser than the data, so the kernel spans no more of the data's samples than of its own.
  const reach = Math.max(...kernel.reach(axis.width)) + STENCIL;
  if (!hasNegative) keepInRange(result, spectrum, extent, reach, kernel.shape ? 1 : sum);
  return result;
}

/** Each piece has its own width in samples, so a kernel whose sum depends on that would leave steps between them. */
function hasOneSum(kernel: Kernel, width: number): boolean {
  if (kernel.shape) return true;
  const [narrow, wide] = [width, 2.5 * width].map((each) => totalsOf(kernel.taps(each)));
  return Math.abs(narrow.sum - wide.sum) < 1e-4 * Math.abs(narrow.sum);
}
