import type { ArrayInput, NdArray } from "../../arrays/types.js";
import type { Boundary } from "../../engine/problem/options.js";
import type { ResultFor } from "../../labels/types.js";

/** A number of samples, or text with a unit: "60 arcsec", "0.5 km/s", "13 months". 0 leaves its axis alone. */
export type Width = number | string;

/** An ellipse on the sky. The position angle of its major axis is in degrees, from north through east. */
export interface SkyEllipse {
  major: string;
  minor: string;
  angle?: number;
}

/** How the mean is taken, whatever its kernel. */
export interface MeanOptions {
  /** Names or numbers. By default, the axes that the width's unit fits. */
  axes?: string | number | readonly (string | number)[];
  /** What one sample covers, as text with a unit or a number in the axis's unit. By default the median step. */
  step?: Width | readonly Width[];
  /** "keep" (default): gaps stay gaps. "fill": they take the mean too. "barrier": nothing crosses a gap. */
  gaps?: "keep" | "fill" | "barrier";
  /** One rule, or one for each of `axes`. By default "ignore", and "wrap" for a longitude that goes all the way round. */
  boundary?: Boundary | readonly Boundary[];
  /** Each sample's weight. An array of the trailing axes serves every plane. */
  weights?: ArrayInput;
  /** Each sample's variance, or one number for all. The result gains a `variance`, propagated for independent samples. */
  variance?: ArrayInput | number;
  /** Non-zero means missing. An array of the trailing axes serves every plane. */
  mask?: ArrayInput;
  /** Leaves out samples more than this many robust standard deviations from the result, and marks them in `clipped`. */
  clip?: number;
  /** Along one axis: fits a polynomial of this order to each window, in place of a mean. */
  order?: number;
  /** Gives this derivative of the polynomial, per unit of the axis (per day for dates). */
  derivative?: number;
  /** Outputs are NaN where less than this share of the kernel fell on valid samples. Default 0. */
  minCoverage?: number;
  /** True adds a `coverage` array to the result: the share of the kernel that fell on valid samples. */
  coverage?: boolean;
  /** The most threads to use, the calling one included. Default: one for each core. */
  threads?: number;
  /** Called now and then with the share of the work done, and last with 1. */
  onProgress?: (done: number) => void;
}

/** Exactly one of `fwhm`, `sigma`, `box`, `resolvingPower` and `kernel` is given. A list has a width for each of `axes`. */
export interface SmoothOptions extends MeanOptions {
  /** A Gaussian of this full width at half maximum. */
  fwhm?: Width | readonly Width[] | SkyEllipse;
  /** A Gaussian of this standard deviation. */
  sigma?: Width | readonly Width[] | SkyEllipse;
  /** A running mean of this full width. A sample counts by the share of its step that is inside. */
  box?: Width | readonly Width[];
  /** A Gaussian of FWHM λ/R, along the spectral axis. */
  resolvingPower?: number;
  /** Any array, in samples. It is normalised. */
  kernel?: ArrayInput;
}

/** Labelled data gives a labelled result, and plain data a plain one. */
export type SmoothResult<Input = NdArray> = ResultFor<Input>;
