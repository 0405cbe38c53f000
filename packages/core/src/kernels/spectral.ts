// Kernels for spectra. They have one axis.
import { numberWhere } from "../validation/options.js";
import { checkKernelOptions, type GridOptions, positive, type Sampling, samplingOf, shapeOf } from "./options.js";
import { type Kernel, sampleRadial, toUnitSum } from "./sampling.js";

export interface RotationalOptions extends GridOptions {
  /** The full width, in samples: twice v sin i, over the velocity of one sample. */
  width: number;
  /** The coefficient of linear limb darkening, from 0 to 1. Default 0.6. */
  epsilon?: number;
  /** Default "integrate", since the profile is steepest at its ends. */
  sampling?: Sampling;
}

/**
 * The broadening of a line by a rotating star, which sums to 1. It suits a spectrum that is even in log wavelength.
 *
 * @example
 * kernels.rotational({ width: (2 * 50) / 2.5, epsilon: 0.6 }); // v sin i of 50 km/s, on samples of 2.5 km/s
 */
export function rotational(options: RotationalOptions): Kernel {
  checkKernelOptions("rotational", options, ["width", "epsilon"]);
  const half = positive("width", options.width) / 2;
  const { epsilon = 0.6 } = options;
  numberWhere("epsilon", epsilon, "a number from 0 to 1", (share) => share >= 0 && share <= 1);
  const at = (squared: number) => {
    const chord = Math.max(0, 1 - squared / half / half);
    return 2 * (1 - epsilon) * Math.sqrt(chord) + (Math.PI / 2) * epsilon * chord;
  };
  const sampling = options.sampling === undefined ? "integrate" : samplingOf(options);
  return toUnitSum(sampleRadial({ at, edges: [half] }, shapeOf(options.size, [2 * half]), sampling));
}

export interface HannOptions extends GridOptions {
  /** The full width from zero to zero, in samples. The FWHM is half of it. */
  width: number;
}

/**
 * The Hann (Hanning) window, cos²(πx / width), which sums to 1.
 *
 * @example
 * kernels.hann({ width: 4 }); // [0.25, 0.5, 0.25], as radio spectra are smoothed with
 */
export function hann(options: HannOptions): Kernel {
  checkKernelOptions("hann", options, ["width"]);
  const width = positive("width", options.width);
  const sampling = samplingOf(options);
  const at = (squared: number) =>
    4 * squared < width * width ? 1 + Math.cos((2 * Math.PI * Math.sqrt(squared)) / width) : 0;
  // Sampled at centres, the pixels that hold the two zeros would be 0.
  const shape = shapeOf(options.size, [sampling === "center" ? Math.max(width - 1, 0) : width]);
  return toUnitSum(sampleRadial({ at, edges: [width / 2] }, shape, sampling));
}
