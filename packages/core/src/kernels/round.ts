// The round 2-D kernels: apertures and point-spread functions.
import { numberWhere } from "../validation/options.js";
import { besselJ1 } from "./bessel.js";
import { checkKernelOptions, type GridOptions, notNegative, positive, samplingOf, shapeOf } from "./options.js";
import { type Kernel, type RadialProfile, sampleRadial, toUnitSum } from "./sampling.js";

interface RoundOptions extends GridOptions {
  /** These kernels are always 2-D. */
  ndim?: 2;
}

export interface TophatOptions extends RoundOptions {
  /** In samples. */
  radius: number;
}

/**
 * A flat disc that sums to 1. Its default size is its diameter.
 *
 * @example
 * kernels.tophat({ radius: 3 }); // 7 × 7
 */
export function tophat(options: TophatOptions): Kernel {
  checkKernelOptions("tophat", options, ["radius", "ndim"]);
  return annulus(0, positive("radius", options.radius), options);
}

export interface RingOptions extends RoundOptions {
  /** The inner radius, in samples. */
  radius: number;
  /** The outer radius less the inner. */
  width: number;
}

/**
 * A flat ring that sums to 1, as for a local background. Its default size is its outer diameter.
 *
 * @example
 * kernels.ring({ radius: 4, width: 2 }); // 13 × 13
 */
export function ring(options: RingOptions): Kernel {
  checkKernelOptions("ring", options, ["radius", "width", "ndim"]);
  const inner = notNegative("radius", options.radius);
  return annulus(inner, inner + positive("width", options.width), options);
}

export interface AiryOptions extends RoundOptions {
  /** The radius of the first dark ring, in samples: 1.22 λ / D. */
  radius: number;
}

const FIRST_ZERO_OF_J1 = 3.8317059702075125;

/**
 * The diffraction pattern of a round aperture, (2 J₁(u) / u)², summing to 1. Its default size is 8 radii.
 *
 * @example
 * kernels.airy({ radius: 3 }); // 25 × 25
 */
export function airy(options: AiryOptions): Kernel {
  checkKernelOptions("airy", options, ["radius", "ndim"]);
  const radius = positive("radius", options.radius);
  const at = (squared: number) => {
    const u = (FIRST_ZERO_OF_J1 * Math.sqrt(squared)) / radius;
    return u === 0 ? 1 : ((2 * besselJ1(u)) / u) ** 2;
  };
  return round({ at }, 8 * radius, options);
}

export interface MoffatOptions extends RoundOptions {
  /** The core's width, in samples. */
  gamma: number;
  /** The power: the smaller, the wider the wings. */
  alpha: number;
}

/**
 * The seeing profile (1 + r² / gamma²)^−alpha, summing to 1. Its default size is 4 times its FWHM.
 *
 * @example
 * kernels.moffat({ gamma: 3, alpha: 2.5 }); // 15 × 15
 */
export function moffat(options: MoffatOptions): Kernel {
  checkKernelOptions("moffat", options, ["gamma", "alpha", "ndim"]);
  const gamma = positive("gamma", options.gamma);
  const alpha = positive("alpha", options.alpha);
  const fwhm = 2 * gamma * Math.sqrt(2 ** (1 / alpha) - 1);
  return round({ at: (squared) => Math.exp(-alpha * Math.log1p(squared / gamma / gamma)) }, 4 * fwhm, options);
}

function annulus(inner: number, outer: number, options: RoundOptions): Kernel {
  const at = (squared: number) => +(squared >= inner * inner && squared <= outer * outer);
  return round({ at, edges: [inner, outer] }, 2 * outer, options);
}

function round(profile: RadialProfile, extent: number, options: RoundOptions): Kernel {
  numberWhere("ndim", options.ndim ?? 2, "2 for a round kernel", (n) => n === 2);
  return toUnitSum(sampleRadial(profile, shapeOf(options.size, [extent, extent]), samplingOf(options)));
}
