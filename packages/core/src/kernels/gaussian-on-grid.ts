// The one rule by which every Gaussian keeps its variance, however few samples it covers.
import { toUnitSum } from "./sampling.js";

/** A Gaussian reaches this many sigma. The excess keeps a sample at exactly 5 from depending on round-off. */
export const REACH = 5 * (1 + 1e-9);
/** Under this sigma, the samples of a Gaussian miss its variance by over 1e-4. */
export const NARROW = 0.8;

/** The Gaussian whose samples at whole numbers, out to `reach`, have the variance sigma². */
export function gaussianOnGrid(sigma: number): { sigma: number; reach: number } {
  if (sigma >= NARROW || !(sigma > 0)) return { sigma, reach: REACH * sigma };
  const reach = Math.max(1, Math.floor(REACH * sigma));
  // The taps are q^(n²), and q is the root of sum((n² − sigma²) q^(n²)). Newton's steps fall to it from the first guess.
  const variance = sigma * sigma;
  let q = Math.min(variance / (2 * (1 - variance)), 0.5);
  for (let round = 0; round < 8; round++) {
    let [sum, slope] = [-variance / 2, 0];
    for (let n = 1; n <= reach; n++) {
      const term = (n * n - variance) * q ** (n * n - 1);
      sum += term * q;
      slope += term * n * n;
    }
    q -= sum / slope;
    if (Math.abs(sum) <= 1e-9 * q * slope) break;
  }
  return { sigma: Math.sqrt(-0.5 / Math.log(q)), reach };
}

/** Taps that sum to 1, out to the Gaussian's reach. */
export function gaussianTaps(given: number): Float64Array {
  const { sigma, reach } = gaussianOnGrid(given);
  const radius = Math.floor(reach);
  const taps = new Float64Array(2 * radius + 1).fill(1);
  for (let n = 1; n <= radius; n++) taps[radius - n] = taps[radius + n] = Math.exp(-0.5 * (n / sigma) ** 2);
  return toUnitSum({ data: taps, shape: [taps.length] }).data;
}
