// Under a Gaussian or a box, the product of the two taps that a reflection lands on one sample is a factor for the sample times
// a factor for the output. So along a series, all outputs share one running sum, and the cost grows only with the width.

import type { Pairs } from "./fold-pairs.js";

/** Under fewer taps than this, the products are as quickly summed one by one. */
const FEWEST_TAPS = 200;

/** Whether the logarithms of the taps, but for the first and last, lie on a parabola. */
export function isBell(taps: Float64Array): boolean {
  if (taps.length < FEWEST_TAPS) return false;
  const [first, middle, last] = [1, taps.length >> 1, taps.length - 2];
  const slopeTo = (tap: number) => Math.log(taps[tap] / taps[middle]) / (tap - middle);
  const bend = (slopeTo(last) - slopeTo(first)) / (last - first);
  for (let tap = first, slope = slopeTo(first); tap <= last; tap++) {
    const fitted = taps[middle] * Math.exp((tap - middle) * (slope + bend * (tap - first)));
    if (!(Math.abs(fitted - taps[tap]) < 1e-12 * taps[tap] && taps[tap] > 1e-100 * taps[middle])) return false;
  }
  return true;
}

/** For each output, Σ tap · tap · variance over its pairs. Each series of them must start at a reflection. */
export function bellSums(taps: Float64Array, pairsByOutput: Pairs[][], variances: Float64Array): number[] {
  const productOf = ({ a, b }: Pairs, i: number) => taps[a - i] * taps[b + i];
  const longest = new Map<number, Pairs>();
  for (const all of pairsByOutput)
    for (const pairs of all) if (pairs.count > (longest.get(pairs.place)?.count ?? 0)) longest.set(pairs.place, pairs);
  const running = new Map<number, Float64Array>();
  for (const [place, pairs] of longest) {
    const sums = new Float64Array(pairs.count);
    for (let i = 1; i < pairs.count; i++)
      sums[i] = sums[i - 1] + (productOf(pairs, i - 1) / productOf(pairs, 0)) * variances[place + i - 1];
    running.set(place, sums);
  }
  // The last pair of a series may hold one of the kernel's ends, which need not be on the parabola.
  return pairsByOutput.map((all) =>
    all.reduce((sum, pairs) => {
      const last = pairs.count - 1;
      const before = productOf(pairs, 0) * (running.get(pairs.place) as Float64Array)[last];
      return sum + before + productOf(pairs, last) * variances[pairs.place + last];
    }, 0),
  );
}
