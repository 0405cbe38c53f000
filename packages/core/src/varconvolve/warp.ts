import type { Backend } from "../backend/wasm.js";
import { convolveOn } from "../convolve/convolve.js";
import type { Stretch } from "./interpolation.js";
import type { Kernel } from "./kernel.js";
import { resampleBack, resampleOnto } from "./resample.js";
import type { Span, Spectrum } from "./spectrum.js";
import type { WarpedAxis } from "./warp-axis.js";

/** About how many warped samples are worked on at a time, so that memory follows the kernel and not the data. */
const STRETCH = 2 ** 16;

/** Resamples onto the warped axis, convolves there with one kernel, and resamples back into `result`. It reads no widths. */
export function convolveWarped(
  backend: Backend,
  spectrum: Spectrum,
  axis: WarpedAxis,
  kernel: Kernel,
  span: Span,
  result: Float64Array,
): Float64Array {
  const taps = kernel.taps(axis.width);
  const [below] = kernel.reach(axis.width);
  const isSigned = taps.some((tap) => tap < 0);
  const stride = Math.max(STRETCH, 8 * taps.length);
  let [input, output] = [new Float64Array(0), new Float64Array(0)];

  for (let first = span.first; first <= span.last; ) {
    const last = Math.min(Math.max(axis.sampleBelow(axis.place(first) + stride), first), span.last);
    const start = Math.floor(axis.place(first)) - 2;
    const count = Math.floor(axis.place(last) - start) + 4;
    if (count > output.length)
      [input, output] = [new Float64Array(count + 64 + taps.length), new Float64Array(count + 64)];

    const warped: Stretch = { start: start - below, values: input.subarray(0, count + taps.length - 1) };
    resampleOnto(backend, warped, spectrum, axis);
    const weights = isSigned ? roundShares(warped) : warped.shares;
    const values = output.subarray(0, count);
    convolveOn(backend, warped.values, taps, { mode: "valid", weights, out: values });
    resampleBack(backend, result.subarray(first - span.first), { start, values }, axis.placesOf({ first, last }));
    first = last + 1;
  }
  return result;
}

/** The engine takes no weights with a signed kernel, so a cell that is mostly gap becomes a gap. */
function roundShares({ values, shares }: Stretch): undefined {
  shares?.forEach((share, i) => {
    if (share < 0.5) values[i] = Number.NaN;
  });
}
