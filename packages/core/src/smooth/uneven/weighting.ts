// A kernel as a function of distance, for samples that lie anywhere along an axis.
import { boxOnGrid, gaussianOnGrid, type Profile, REACH, shareInBox } from "../stages/taps.js";
import type { Ruler } from "../widths/ruler.js";

/** `index` is an output's place along the whole axis. Distances are in the ruler's positions. */
export interface Weighting {
  /** Present where every output has the same Gaussian or box, for which there are quicker sums. */
  fixed?: { profile: Profile; size: number; step: number };
  isVarying: boolean;
  /** An output's window is the samples that are nearer than this. */
  reach(index: number): number;
  /** Writes the taps for the samples at `x[from]` up to `x[to]`, seen from `centre`, at the start of `taps`. */
  fill(taps: Float64Array, index: number, x: Float64Array, from: number, to: number, centre: number): void;
  /** The sum of the taps on an even grid with the ruler's step and no gap, which is a coverage of 1. */
  total(index: number): number;
}

export function weightingOf(profile: Profile, width: number | Float64Array, { step, isOnGrid }: Ruler): Weighting {
  const isBox = profile === "box";
  const shapeOf = (given: number): { size: number; reach: number } => {
    if (isBox) {
      const size = Math.max(isOnGrid ? boxOnGrid(given) : given, 1e-9 * step);
      return { size, reach: (size + step) / 2 };
    }
    if (!isOnGrid) return { size: given || Number.MIN_VALUE, reach: REACH * given || Number.MIN_VALUE };
    const { sigma, reach } = gaussianOnGrid(given);
    return { size: sigma || Number.MIN_VALUE, reach: Math.floor(reach) + 0.5 };
  };
  const totalOf = ({ size, reach }: { size: number; reach: number }) =>
    isBox ? size / step : gaussianTotal(size / step, reach / step);
  const fixed = typeof width === "number" ? shapeOf(width) : undefined;
  const shapes = fixed ? [] : Array.from(width as Float64Array, shapeOf);
  const fixedTotal = fixed && totalOf(fixed);
  return {
    fixed: fixed && { profile, size: fixed.size, step },
    isVarying: !fixed,
    reach: (index) => (fixed ?? shapes[index]).reach,
    total: (index) => fixedTotal ?? totalOf(shapes[index]),
    fill(taps, index, x, from, to, centre) {
      const { size } = fixed ?? shapes[index];
      if (isBox) for (let j = from; j < to; j++) taps[j - from] = shareInBox(x[j] - centre, size, step);
      else
        for (let j = from; j < to; j++) {
          const z = (x[j] - centre) / size;
          taps[j - from] = Math.exp(-0.5 * z * z);
        }
    },
  };
}

/** The share of a Gaussian's area within 5 sigma. */
const AREA_WITHIN_REACH = 0.9999994266968562;

function gaussianTotal(sigma: number, reach: number): number {
  // So wide a Gaussian's sum is its integral, to 1e-10.
  if (sigma > 2e4) return sigma * Math.sqrt(2 * Math.PI) * AREA_WITHIN_REACH;
  let total = 1;
  for (let n = 1; n < reach; n++) total += 2 * Math.exp(-0.5 * (n / sigma) ** 2);
  return total;
}

/** Given taps that sum to 1, on an even grid. They are flipped and centred as in `convolve`. */
export function weightingByTaps(kernel: Float64Array): Weighting {
  const middle = kernel.length >> 1;
  return {
    isVarying: false,
    reach: () => middle + 0.5,
    total: () => 1,
    fill(taps, _, x, from, to, centre) {
      for (let j = from; j < to; j++) taps[j - from] = kernel[middle - (x[j] - centre)] ?? 0;
    },
  };
}
