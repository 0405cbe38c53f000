import type { ArrayInput, NdArray } from "../arrays/types.js";
import type { Mode } from "../engine/problem/options.js";

/**
 * A name, where the width is the "gaussian"'s sigma, the "box"'s full width or the "lorentzian"'s FWHM. Or a function from
 * a width in samples to a 1-D kernel, which is used as given, with its taps in order of ascending x.
 */
export type VaryingKernel = "gaussian" | "box" | "lorentzian" | ((width: number) => ArrayInput);

/** In x's units: one width, a function of x, a width for each sample, or FWHM = x / resolvingPower. */
export type VaryingWidth = number | ((x: number) => number) | ArrayInput | { readonly resolvingPower: number };

export interface VarconvolveOptions {
  /** "warp" (default) is fast, for widths that change smoothly. "exact" also serves widths that jump or reach 0. */
  method?: "warp" | "exact";
  /** Makes the warped axis this many times finer. Default 1. */
  oversample?: number;
  /** Default "same". */
  mode?: Mode;
  /** What lies outside the data: zeros ("fill", the default), gaps ("ignore") or the last sample ("extend"). */
  boundary?: "fill" | "ignore" | "extend";
}

export interface VarconvolveResult extends NdArray {
  /** The x of each output, in the order of the input's. */
  x: Float64Array;
}
