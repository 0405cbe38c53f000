import { FWHM_PER_SIGMA } from "../kernels/gaussian.js";

/** A named kernel. Lengths are in any one unit, and weights need not be normalised. */
export interface Shape {
  /** Its width, for a FWHM of 1. */
  readonly perFwhm: number;
  /** How far it reaches on each side, in widths. */
  readonly reach: number;
  /** The weight of a sample at `offset` from the centre, which stands for the cell from `from` to `to`. */
  weigh(offset: number, from: number, to: number, width: number): number;
}

export const SHAPES = {
  // Cut at 5 sigma, where it is 4e-6 of its peak. At 4 sigma, narrow lines would be off by more than 1e-4.
  gaussian: {
    perFwhm: 1 / FWHM_PER_SIGMA,
    reach: 5,
    weigh(offset, from, to, sigma) {
      const t = offset / sigma;
      return t * t > 25.000001 ? 0 : Math.exp(-0.5 * t * t) * (to - from);
    },
  },
  // The share of each cell that it covers, so that a fractional width means what it says.
  box: {
    perFwhm: 1,
    reach: 0.5,
    weigh(_, from, to, width) {
      const covered = Math.min(to, width / 2) - Math.max(from, -width / 2);
      return covered > 1e-8 * width ? covered : 0;
    },
  },
  // Cut at 50 FWHM, where it is 1e-4 of its peak. The 0.6% of its area that lies beyond is shared among the rest.
  lorentzian: {
    perFwhm: 1,
    reach: 50,
    weigh(offset, from, to, fwhm) {
      const t = (2 * offset) / fwhm;
      return t * t > 10000.001 ? 0 : (to - from) / (1 + t * t);
    },
  },
} satisfies Record<string, Shape>;

/** Whether a kernel `width` samples wide needs `matchMoments`. Below the lower limit, that would change 1e-8. */
export const isUndersampled = (shape: Shape, width: number): boolean =>
  shape === SHAPES.gaussian && width < 1 && width > 1e-4;

/**
 * Sampling a Gaussian narrower than a sample makes it narrower still: a sigma of 0.3 comes out as 0.09. This restores
 * the second and fourth moments, σ² and 3σ⁴, of `count` evenly spaced taps that sum to 1, by changing the middle five.
 */
export function matchMoments(taps: Float64Array, count: number, center: number, sigma: number): void {
  let second = sigma ** 2;
  let fourth = 3 * sigma ** 4;
  for (let i = 0; i < count; i++) {
    const squared = (i - center) * (i - center);
    second -= taps[i] * squared;
    fourth -= taps[i] * squared * squared;
  }
  const wanted = (fourth - second) / 24;
  const outer = Math.max(wanted, -taps[center - 2], -taps[center + 2]);
  // Below σ² = 1/3 the fourth moment would need negative taps. They stop at 0, and the inner ones make up for that in
  // the middle of the band that resolved lines occupy: at a period of 11 samples, where 2 - 2 cos ω is 1/3.
  const inner = second / 2 - 4 * outer + (outer - wanted) / 3;
  taps[center] -= 2 * (inner + outer);
  for (let side = -1; side <= 1; side += 2) {
    taps[center + side] += inner;
    taps[center + 2 * side] += outer;
  }
}
