// The Gaussian and the box, sampled on an even grid. Widths are in samples.
import { gaussianOnGrid, gaussianTaps } from "../../kernels/gaussian-on-grid.js";

export const SIGMA_PER_FWHM = 1 / Math.sqrt(8 * Math.LN2);

/** A box's width, without the round-off of a conversion that would give it two more taps of almost nothing. */
export function boxOnGrid(width: number): number {
  return Math.abs(width - Math.round(width)) <= 1e-6 * width ? Math.round(width) : width;
}

/** The share of a sample's step that lies inside a box whose centre is `distance` away. */
export function shareInBox(distance: number, width: number, step: number): number {
  return Math.max(0, Math.min((width + step) / 2 - Math.abs(distance), width, step)) / step;
}

export type Profile = "gaussian" | "box";

/** The farthest tap that is not zero. */
export function radiusOf(profile: Profile, width: number): number {
  return profile === "box" ? Math.ceil((boxOnGrid(width) - 1) / 2) + 0 : Math.floor(gaussianOnGrid(width).reach);
}

/** Taps that sum to 1. */
export function tapsOf(profile: Profile, width: number): Float64Array {
  if (profile === "gaussian") return gaussianTaps(width);
  const radius = radiusOf(profile, width);
  const taps = new Float64Array(2 * radius + 1).fill(1);
  for (let n = 1; n <= radius; n++) taps[radius - n] = taps[radius + n] = shareInBox(n, boxOnGrid(width), 1);
  return normalised(taps);
}

/** Divides taps by their sum, in place. */
export function normalised(taps: Float64Array): Float64Array {
  let sum = 0;
  for (let i = 0; i < taps.length; i++) sum += taps[i];
  for (let i = 0; i < taps.length; i++) taps[i] /= sum;
  return taps;
}
