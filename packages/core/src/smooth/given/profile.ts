import type { Placing } from "../../kernels/resample.js";
import type { Weighting } from "../uneven/weighting.js";
import type { LineSpan } from "../widths/shapes.js";

/** A kernel whose taps are the span's width apart, and are joined by straight lines, for samples that lie anywhere. */
export function weightingByProfile(
  kernel: Float64Array,
  { step: sign, centre: origin }: Placing,
  { width, ruler }: LineSpan,
): Weighting {
  const apart = (index: number) => (typeof width === "number" ? width : width[index]);
  const farthest = Math.max(origin, kernel.length - 1 - origin) + 1;
  const sum = kernel.reduce((total, tap) => total + tap, 0);
  const tap = (i: number) => (i >= 0 && i < kernel.length ? kernel[i] : 0);
  return {
    isVarying: typeof width !== "number",
    reach: (index) => farthest * apart(index),
    total: (index) => (sum * apart(index)) / ruler.step,
    fill(taps, index, { x, cells }, from, to, centre) {
      const scale = sign / apart(index);
      for (let j = from; j < to; j++) {
        const place = origin + (centre - x[j]) * scale;
        const below = Math.floor(place);
        taps[j - from] = (tap(below) + (place - below) * (tap(below + 1) - tap(below))) * (cells ? cells.shares[j] : 1);
      }
    },
  };
}
