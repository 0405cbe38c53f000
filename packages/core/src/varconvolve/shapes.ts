// The named kernels. The Gaussian and the box are those of `smooth`.
import { normalised, radiusOf, SIGMA_PER_FWHM, tapsOf } from "../smooth/stages/taps.js";
import { type Weighting, weightingOf } from "../smooth/uneven/weighting.js";
import type { Ruler } from "../smooth/widths/ruler.js";

export interface Shape {
  /** Its width, for a FWHM of 1. */
  readonly perFwhm: number;
  /** How far it reaches on each side, in widths. */
  readonly reach: number;
  /** Its farthest tap, and its taps, on an even grid. The width is in samples. */
  radius(width: number): number;
  taps(width: number): Float64Array;
  /** Its taps for samples that lie anywhere, each of which has a width and a cell. */
  weighting(widths: Float64Array, ruler: Required<Omit<Ruler, "isInMonths" | "seam">>): Weighting;
}

/**
 * Three taps with the variance σ² have too large a fourth moment, by σ² − 3σ⁴, and leave a line's peak too high. A sigma that
 * is wider by up to 0.5% makes up enough of that to keep a line of 3 samples within 1e-4.
 */
const forLines = (sigma: number) =>
  3 * sigma * sigma < 1 ? sigma * Math.sqrt(1 + (1 - 3 * sigma * sigma) / 100) : sigma;

/** A Lorentzian is cut at this many FWHM, where it is 1e-4 of its peak. The 0.6% of its area beyond is shared among the rest. */
const WINGS = 50 * (1 + 1e-9);
const lorentzian = (distance: number, fwhm: number) => 1 / (1 + ((2 * distance) / fwhm) ** 2);

export const SHAPES = {
  gaussian: {
    perFwhm: SIGMA_PER_FWHM,
    reach: 5,
    radius: (sigma) => radiusOf("gaussian", forLines(sigma)),
    taps: (sigma) => tapsOf("gaussian", forLines(sigma)),
    weighting(sigmas, ruler) {
      const { step, cells } = ruler;
      const widened = (sigma: number, i: number) => forLines(sigma / step / cells.shares[i]) * step * cells.shares[i];
      return weightingOf("gaussian", sigmas.map(widened), ruler);
    },
  },
  box: {
    perFwhm: 1,
    reach: 0.5,
    radius: (width) => radiusOf("box", width),
    taps: (width) => tapsOf("box", width),
    weighting: (widths, ruler) => weightingOf("box", widths, ruler),
  },
  lorentzian: {
    perFwhm: 1,
    reach: WINGS,
    radius: (fwhm) => Math.floor(WINGS * fwhm),
    taps(fwhm) {
      const radius = this.radius(fwhm);
      return normalised(
        new Float64Array(2 * radius + 1).map((_, i) => (i === radius ? 1 : lorentzian(i - radius, fwhm))),
      );
    },
    weighting: (widths, { step }) => ({
      isVarying: true,
      reach: (index) => WINGS * widths[index] || Number.MIN_VALUE,
      total: (index) => (Math.atan(2 * WINGS) * widths[index]) / step,
      fill(taps, index, { x, cells }, from, to, centre) {
        for (let j = from; j < to; j++)
          taps[j - from] = lorentzian(x[j] - centre, widths[index]) * (cells ? cells.shares[j] : 1);
      },
    }),
  },
} satisfies Record<string, Shape>;
