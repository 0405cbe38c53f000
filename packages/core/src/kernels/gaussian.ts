import { outerProduct } from "../arrays/outer-product.js";
import { checkSize } from "../arrays/shape.js";
import { MAX_TAPS } from "../engine/problem/taps.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { option, say } from "../validation/messages.js";
import { choice, numberWhere } from "../validation/options.js";
import { besselIRatios } from "./bessel.js";
import { gaussianTaps } from "./gaussian-on-grid.js";
import {
  checkKernelOptions,
  type GridOptions,
  notNegative,
  type PerAxis,
  perAxis,
  rankOf,
  SAMPLINGS,
  type Sampling,
  shapeOf,
} from "./options.js";
import { withShape } from "./resample.js";
import {
  type Field,
  type Kernel,
  samplePixel,
  sampleRadial,
  tabulate,
  tabulateMirrored,
  toUnitSum,
} from "./sampling.js";
import { tiltedTaps } from "./tilted-taps.js";

export interface GaussianOptions extends Omit<GridOptions, "sampling"> {
  /** The standard deviation, in samples. 0 leaves an axis alone. */
  sigma?: PerAxis;
  /** The full width at half maximum, in place of `sigma`. */
  fwhm?: PerAxis;
  /** The number of axes. Default: a list's length, or 1. */
  ndim?: number;
  /** Turns a 2-D kernel by this many radians, from the x axis (the last) towards the y axis. */
  theta?: number;
  /** By default "center", but a Gaussian that is too narrow for that is given taps with the variance sigma². */
  sampling?: Sampling | "discrete";
}

export const FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.LN2);

/** From this sigma up, samples at the centres miss the width by under 0.2%, and are kept since they are astropy's. */
const SAMPLED_FROM = 0.7;

/**
 * A Gaussian of any rank that sums to 1. Its default size is 8 sigma on each axis, rounded up to an odd number.
 *
 * @example
 * kernels.gaussian({ sigma: 2, ndim: 2 }); // 17 × 17
 * kernels.gaussian({ fwhm: [3, 6], theta: Math.PI / 4 }); // a tilted beam
 */
export function gaussian(options: GaussianOptions): Kernel {
  checkKernelOptions("gaussian", options, ["sigma", "fwhm", "ndim", "theta"]);
  const sigmas = sigmasOf(options);
  const theta = thetaOf(options, sigmas.length);
  const sampling = choice("sampling", options.sampling, [...SAMPLINGS, "discrete"]);
  if (sampling === "discrete") return discrete(sigmas, options);

  const aligned = theta === undefined ? sigmas : alignedSigmas(sigmas, theta);
  const isNarrow = (sigma: number) => options.sampling === undefined && sigma > 0 && sigma < SAMPLED_FROM;
  const extent = sigmas.map((sigma) => (theta === undefined ? sigma : Math.max(...sigmas)));
  const shape = shapeOf(
    options.size,
    extent.map((sigma) => (isNarrow(sigma) ? Math.max(3, 8 * sigma) : 8 * sigma)),
  );
  if (aligned) {
    const lineOf = (sigma: number, size: number) => {
      const data = isNarrow(sigma) && size % 2 === 1 ? gaussianTaps(sigma) : undefined;
      return data ? withShape({ data, shape: [data.length] }, [size]) : gaussianLine(sigma, size, sampling);
    };
    return toUnitSum(outerProduct(aligned.map((sigma, axis) => lineOf(sigma, shape[axis]))));
  }
  if (!sigmas.some(isNarrow) || shape.some((size) => size % 2 === 0))
    return toUnitSum(tilted(sigmas, theta ?? 0, shape, sampling));
  const [yy, xx] = sigmas.map((sigma) => sigma * sigma);
  const [cos, sin] = [Math.cos(theta ?? 0), Math.sin(theta ?? 0)];
  const taps = tiltedTaps(
    [xx * sin * sin + yy * cos * cos, (xx - yy) * sin * cos, xx * cos * cos + yy * sin * sin],
    false,
  );
  return options.size === undefined ? taps : toUnitSum(withShape(taps, shape));
}

function sigmasOf({ sigma, fwhm, ndim, size }: GaussianOptions): number[] {
  if (sigma !== undefined && fwhm !== undefined) {
    throw new ArgumentError(
      "fwhm",
      fwhm,
      say`is ${describe(fwhm)} and ${option("sigma")} is ${describe(sigma)}`,
      "pass only one of them",
    );
  }
  const rank = rankOf(ndim, [sigma, fwhm, size]);
  if (fwhm !== undefined) return perAxis("fwhm", fwhm, rank, notNegative).map((width) => width / FWHM_PER_SIGMA);
  if (sigma !== undefined) return perAxis("sigma", sigma, rank, notNegative);
  throw new ArgumentError("sigma", sigma, "is missing", say`pass ${option("sigma")} or ${option("fwhm")}, in samples`);
}

function thetaOf({ theta }: GaussianOptions, rank: number): number | undefined {
  if (theta === undefined) return undefined;
  if (rank === 2) return numberWhere("theta", theta, "a finite angle in radians", Number.isFinite);
  const rule = `is ${describe(theta)}, but only a 2-D kernel can be turned and this one is ${rank}-D`;
  throw new ArgumentError("theta", theta, rule, say`pass two widths, as in ${option("sigma", [2, 4])}`);
}

/** The sigmas along the array's axes, if the turn leaves the kernel separable. */
function alignedSigmas([sigmaY, sigmaX]: number[], theta: number): number[] | undefined {
  // Math.sin(Math.PI) is 1e-16, not 0.
  if (sigmaY === sigmaX || Math.abs(Math.sin(theta)) < 1e-15) return [sigmaY, sigmaX];
  return Math.abs(Math.cos(theta)) < 1e-15 ? [sigmaX, sigmaY] : undefined;
}

function gaussianLine(sigma: number, size: number, sampling: Sampling): Kernel {
  if (sigma === 0) return tabulateMirrored([size], ([x]) => +(x <= 0.5));
  return sampleRadial({ at: (squared) => Math.exp(-squared / sigma / sigma / 2) }, [size], sampling);
}

function tilted([sigmaY, sigmaX]: number[], theta: number, shape: number[], sampling: Sampling): Kernel {
  if (sigmaY === 0 || sigmaX === 0) {
    const rule = `is ${theta}, but a Gaussian with a width of 0 has no taps off its axis to turn`;
    throw new ArgumentError("theta", theta, rule, "leave it out", "give both widths");
  }
  const [cos, sin] = [Math.cos(theta), Math.sin(theta)];
  const field: Field = ([y, x]) =>
    Math.exp(-(((x * cos + y * sin) / sigmaX) ** 2 + ((y * cos - x * sin) / sigmaY) ** 2) / 2);
  // Opposite pixels share one computation, so that the kernel equals its own flip bit for bit.
  return tabulate(shape, ([y, x]) => samplePixel(field, y < 0 || (y === 0 && x < 0) ? [-y, -x] : [y, x], sampling));
}

/** The discrete analogue of the Gaussian, exp(−t) Iₙ(t), whose variance is exactly t = sigma². */
function discrete(sigmas: number[], { size, theta }: GaussianOptions): Kernel {
  if (theta !== undefined) {
    const rule = say`is ${theta}, but ${option("sampling", "discrete")} works along the axes only`;
    throw new ArgumentError("theta", theta, rule, "leave it out", say`pass ${option("sampling", "integrate")}`);
  }
  // Taps beyond 10 sigma + 20 are below 1e-21 of the peak.
  const reaches = sigmas.map((sigma) => Math.ceil(10 * sigma) + 20);
  checkSize("kernel", [Math.max(...reaches)], MAX_TAPS, "widths are in samples, so give a smaller sigma");
  const halves = sigmas.map((sigma, axis) => besselIRatios(sigma * sigma, reaches[axis]));
  const shape = shapeOf(size, halves.map(sizeThatKeepsVariance));
  if (shape.some((length) => length % 2 === 0)) {
    throw new ArgumentError(
      "size",
      size,
      say`is ${describe(size)}, but ${option("sampling", "discrete")} needs odd sizes`,
      "add 1",
    );
  }
  return toUnitSum(outerProduct(halves.map((half, axis) => tabulateMirrored([shape[axis]], ([n]) => half[n] ?? 0))));
}

/** The fewest taps that hold all but 1e-10 of the variance. At sigma 0.3, the usual 8 sigma would lose 8% of it. */
function sizeThatKeepsVariance(half: Float64Array): number {
  const total = half.reduce((sum, tap, n) => sum + tap * n * n, 0);
  let last = half.length - 1;
  for (let lost = 0; last > 0; last--) {
    lost += half[last] * last * last;
    if (lost > 1e-10 * total) break;
  }
  return 2 * last + 1;
}
