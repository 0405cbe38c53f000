import type { ArrayInput, NdArray } from "../arrays/types.js";
import { ERROR_OPTIONS, type ErrorOptions } from "../convolve/options.js";
import { aNumber, type OptionsOf, oneOf } from "../validation/option-table.js";

/**
 * A name, where the width is the "gaussian"'s sigma, the "box"'s full width or the "lorentzian"'s FWHM. Or a function from
 * a width in samples to a 1-D kernel, which is used as given, with its taps in order of ascending x.
 */
export type VaryingKernel = "gaussian" | "box" | "lorentzian" | ((width: number) => ArrayInput);

/** In x's units: one width, a function of x, a width for each sample, or FWHM = x / resolvingPower. */
export type VaryingWidth = number | ((x: number) => number) | ArrayInput | { readonly resolvingPower: number };

const MAX_OVERSAMPLE = 1000;

export const VARCONVOLVE_OPTIONS = {
  /** "warp" (default) is fast, for widths that change smoothly. "exact" also serves widths that jump or reach 0. */
  method: oneOf(["warp", "exact"], "warp is fast; exact also serves widths that jump or reach 0"),
  /** Makes the warped axis this many times finer. Default 1. */
  oversample: aNumber(
    "n",
    "make the warped axis this many times finer",
    `from 1 to ${MAX_OVERSAMPLE}`,
    (factor) => factor >= 1 && factor <= MAX_OVERSAMPLE,
  ),
  /** Default "same". */
  mode: oneOf(["same", "full", "valid"], "which outputs to keep"),
  /** Outside the data lie gaps ("ignore", a named kernel's default), zeros ("fill", a function's) or the last sample. */
  boundary: oneOf(["fill", "ignore", "extend"], "what lies past the ends; by default a named kernel ignores it"),
  /** "fill" (default): a gap takes the mean of the valid samples around it. "keep": it stays a gap. */
  gaps: oneOf(["fill", "keep"], "what becomes of gaps; by default they are filled"),
  ...ERROR_OPTIONS,
};

export interface VarconvolveOptions extends OptionsOf<typeof VARCONVOLVE_OPTIONS, ErrorOptions> {}

export interface VarconvolveResult extends NdArray {
  /** The x of each output, in the order of the input's. */
  x: Float64Array;
  /** Each output's variance, if y has one. */
  variance?: NdArray;
}
