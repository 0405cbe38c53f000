import type { ArrayInput } from "../../arrays/types.js";
import type { MeanOptions, SkyEllipse, Width } from "../options/types.js";

/** The resolution that data has now. Exactly one is given. An array has an entry for each sample along the axis. */
export interface Resolution {
  /** The beam, where the data has none or a wrong one; or a list, with one for each plane. */
  beam?: string | SkyEllipse | readonly (string | SkyEllipse)[];
  /** λ/Δλ, where Δλ is a line's FWHM. */
  resolvingPower?: number | ArrayInput;
  /** A line's width. Numbers count samples. */
  fwhm?: Width | ArrayInput;
  sigma?: Width | ArrayInput;
  /** The point-spread function, on the data's pixel scale. */
  psf?: ArrayInput;
}

/** Exactly one of `beam`, `fwhm`, `resolvingPower` and `psf` is given. */
export interface SmoothTarget {
  /** A FWHM with its unit, an ellipse, or "common": the smallest beam that holds every plane's. */
  beam?: string | SkyEllipse;
  /** The FWHM that lines are to have, along one axis. */
  fwhm?: Width;
  /** The λ/Δλ that lines are to have. */
  resolvingPower?: number;
  /** The point-spread function to reach, on the data's pixel scale. */
  psf?: ArrayInput;
  /** The present resolution. Only a beam can come from the data itself. */
  from?: Resolution;
}

export interface SmoothToOptions extends SmoothTarget, MeanOptions {}
