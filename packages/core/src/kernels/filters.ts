// The classic filters, which come in more than one rank.
import { outerProduct } from "../arrays/outer-product.js";
import { numberWhere } from "../validation/options.js";
import {
  checkKernelOptions,
  type GridOptions,
  notNegative,
  type PerAxis,
  perAxis,
  positive,
  rankOf,
  type Sampling,
  samplingOf,
  shapeOf,
} from "./options.js";
import { type Kernel, sampleRadial, tabulateMirrored, toUnitSum } from "./sampling.js";

export interface BoxOptions extends GridOptions {
  /** The full width, in samples. It need not be a whole number. */
  width: PerAxis;
  /** The number of axes. Default: a list's length, or 1. */
  ndim?: number;
  /** Default "integrate": each tap is the share of its pixel that the box covers. */
  sampling?: Sampling;
}

/**
 * A moving average of any rank that sums to 1. It is centred, so an even or fractional width has partial end taps.
 *
 * @example
 * kernels.box({ width: 2.5 }); // [0.3, 0.4, 0.3]
 */
export function box(options: BoxOptions): Kernel {
  checkKernelOptions("box", options, ["width", "ndim"]);
  const widths = perAxis("width", options.width, rankOf(options.ndim, [options.width, options.size]));
  const sampling = options.sampling === undefined ? "integrate" : samplingOf(options);
  const shape = shapeOf(options.size, widths);
  return toUnitSum(outerProduct(widths.map((width, axis) => boxLine(width / 2, shape[axis], sampling))));
}

function boxLine(half: number, size: number, sampling: Sampling): Kernel {
  if (sampling !== "integrate") return sampleRadial({ at: (squared) => +(squared <= half * half) }, [size], sampling);
  // In closed form, so that the inner taps are exactly equal.
  return tabulateMirrored([size], ([x]) => Math.max(0, Math.min(x + 0.5, half) - Math.max(x - 0.5, -half)));
}

export interface TrapezoidOptions extends GridOptions {
  /** The full width of the flat top, in samples; in 2-D, its diameter. 0 gives a triangle or a cone. */
  width: number;
  /** How much of the top's height the sides lose with each sample. Default 1. */
  slope?: number;
  /** 1 or 2. Default: the length of `size`, or 1. */
  ndim?: number;
}

/**
 * A flat top with straight sides that sums to 1; in 2-D it is round. Its default size is width + 2 / slope.
 *
 * @example
 * kernels.trapezoid({ width: 2, slope: 0.5 }); // [0, 1, 2, 2, 2, 1, 0] / 8
 */
export function trapezoid(options: TrapezoidOptions): Kernel {
  checkKernelOptions("trapezoid", options, ["width", "slope", "ndim"]);
  const width = notNegative("width", options.width);
  const slope = positive("slope", options.slope ?? 1);
  const rank = rankOf(options.ndim, [options.size], 2);
  const shape = shapeOf(options.size, new Array(rank).fill(width + 2 / slope));
  const foot = width / 2 + 1 / slope;
  const at = (squared: number) => Math.max(0, Math.min(1, slope * (foot - Math.sqrt(squared))));
  return toUnitSum(sampleRadial({ at, edges: [width / 2, foot] }, shape, samplingOf(options)));
}

export interface RickerOptions extends GridOptions {
  /** The standard deviation of the underlying Gaussian, in samples. */
  sigma: number;
  /** 1 or 2. Default: the length of `size`, or 1. */
  ndim?: number;
}

/**
 * The Ricker wavelet (Mexican hat): minus the Laplacian of a unit Gaussian. It picks out peaks of its own width and
 * removes a flat background. It sums to nearly 0, so do not normalise it. Its default size is 8 sigma.
 *
 * @example
 * kernels.ricker({ sigma: 2, ndim: 2 }); // 17 × 17
 */
export function ricker(options: RickerOptions): Kernel {
  checkKernelOptions("ricker", options, ["sigma", "ndim"]);
  const sigma = positive("sigma", options.sigma);
  const rank = rankOf(options.ndim, [options.size], 2);
  const shape = shapeOf(options.size, new Array(rank).fill(8 * sigma));
  const scale = 1 / ((2 * Math.PI) ** (rank / 2) * sigma ** (rank + 2));
  numberWhere("sigma", sigma, "large enough for the peak to be finite", () => rank * scale < Infinity);
  const at = (squared: number) => scale * (rank - squared / sigma ** 2) * Math.exp(-squared / (2 * sigma ** 2));
  return sampleRadial({ at }, shape, samplingOf(options));
}
