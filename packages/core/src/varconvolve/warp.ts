import { type RepeatedCall, repeatedCall } from "../convolve/repeated.js";
import type { Backend } from "../engine/backends/common/backend.js";
import { zeroEnds } from "./ends.js";
import type { Kernel } from "./kernel.js";
import { resampleBack, resampleOnto, type Warped } from "./resample.js";
import type { Extent, Spectrum } from "./spectrum.js";
import type { WarpedAxis } from "./warp-axis.js";

/** About how many warped samples are worked on at a time, so that they stay in the cache. */
const STRETCH = 2 ** 15;

/** Resamples onto the warped axis, convolves there with one kernel, and resamples back into `result`. It reads no widths. */
export function convolveWarped(
  backend: Backend,
  spectrum: Spectrum,
  axis: WarpedAxis,
  kernel: Kernel,
  extent: Extent,
  result: Float64Array,
): Float64Array {
  const taps = kernel.taps(axis.width);
  const [below] = kernel.reach(axis.width);
  const isSigned = taps.some((tap) => tap < 0);
  // Far outside the data a sum is mostly round-off, which dividing would magnify.
  const isInside = extent.first >= 0 && extent.last <= spectrum.last;
  const length = axis.place(extent.last) - axis.place(extent.first) + 1;
  const stride = Math.ceil(length / Math.ceil(length / Math.max(STRETCH, 8 * taps.length)));
  const loops = backend.resampling.interpolation(stride + 7 + taps.length, stride + 8);
  const { input, output: out } = loops;
  let weights: Float64Array | undefined;
  let plain: RepeatedCall | undefined;
  let weighted: RepeatedCall | undefined;

  for (let first = extent.first; first <= extent.last; ) {
    const last = Math.min(Math.max(axis.sampleBelow(axis.place(first) + stride), first), extent.last);
    const start = Math.floor(axis.place(first)) - 2;
    const count = Math.floor(axis.place(last) - start) + 4;
    const filled = count + taps.length - 1;
    const warped: Warped = { start: start - below, values: input.subarray(0, filled), parts: new Map() };
    resampleOnto(loops, warped, spectrum, axis);
    if (isSigned) roundParts(warped);
    const divideEnds = warped.parts.size > 0 && kernel.shape && isInside ? zeroEnds(warped, taps) : undefined;
    // Every stretch is convolved at the full length. What follows a short one reaches no output that is used.
    input.fill(input[filled - 1], filled);
    if (warped.parts.size > 0 && !divideEnds) {
      weights ??= new Float64Array(input.length);
      weights.fill(1);
      for (const [index, share] of warped.parts) weights[index] = share;
      weighted ??= repeatedCall(backend, input, taps, { mode: "valid", weights, out });
      weighted.run();
    } else {
      plain ??= repeatedCall(backend, input, taps, { mode: "valid", out });
      plain.run();
    }
    const smoothed = { start, values: out.subarray(0, count) };
    divideEnds?.(smoothed.values);
    resampleBack(loops, result.subarray(first - extent.first), smoothed, axis.placesOf({ first, last }));
    first = last + 1;
  }
  weighted?.close();
  plain?.close();
  loops.close();
  return result;
}

/** The engine takes no weights with a signed kernel, so a cell that is mostly gap becomes a gap. */
function roundParts({ values, parts }: Warped): void {
  for (const [index, share] of parts) if (share < 0.5) values[index] = Number.NaN;
  parts.clear();
}
