// A Gaussian's sums, in a time that does not depend on its width.
//
// Outputs are taken in cells one sigma wide. With an output at u and a sample at e, in sigmas from the cell's centre,
//   exp(−(e − u)²/2) = exp(−u²/2) · sum over k of (u^k / k!) · e^k exp(−e²/2),
// so the samples enter only through their moments, which the cell's outputs share.
import type { Pair, Summer } from "./direct.js";
import type { Nodes, Windows } from "./nodes.js";

/** |u e| is at most 2.75, so this many terms give each tap to 1e-12 of itself. */
const TERMS = 24;
const RECIPROCALS = Float64Array.from({ length: TERMS }, (_, k) => 1 / (k + 1));

/** The inputs must be finite. */
export function gaussianSeries({ x, cells, start, end }: Nodes, { low, high }: Windows, sigma: number): Summer {
  const moments = new Float64Array(2 * TERMS);

  function add([a, b]: Pair, from: number, to: number, centre: number, scale: number, power: number): void {
    // Two samples at a time halve the traffic to the moments. An odd one out is paired with a tap of 0.
    for (let j = from; j < to; j += 2) {
      const next = Math.min(j + 1, to - 1);
      const e = (x[j] - centre) * scale;
      const f = (x[next] - centre) * scale;
      const [aj, bj, aNext, bNext] = [a[j], b[j], a[next], b[next]];
      let term = Math.exp(-0.5 * e * e) * (cells ? cells.shares[j] ** power : 1);
      let nextTerm = next > j ? Math.exp(-0.5 * f * f) * (cells ? cells.shares[next] ** power : 1) : 0;
      for (let k = 0; k < 2 * TERMS; k += 2) {
        moments[k] += term * aj + nextTerm * aNext;
        moments[k + 1] += term * bj + nextTerm * bNext;
        term *= e;
        nextTerm *= f;
      }
    }
  }

  function evaluate([sumsA, sumsB]: Pair, node: number, u: number): void {
    let factor = Math.exp(-0.5 * u * u);
    let sumA = 0;
    let sumB = 0;
    for (let k = 0; k < TERMS; k++) {
      sumA += factor * moments[2 * k];
      sumB += factor * moments[2 * k + 1];
      factor *= u * RECIPROCALS[k];
    }
    sumsA[node] += sumA;
    sumsB[node] += sumB;
  }

  return (inputs, sums, power) => {
    // A Gaussian's square is narrower but reaches as far, so it needs smaller cells.
    const scale = Math.sqrt(power) / sigma;
    for (const sum of sums) sum.fill(0);
    for (let first = start, last = start; first < end; first = ++last) {
      while (last + 1 < end && x[last + 1] - x[first] <= sigma / power) last++;
      const centre = (x[first] + x[last]) / 2;
      // Windows grow to the right on the way up the cell, and to the left on the way down.
      moments.fill(0);
      for (let node = first; node <= last; node++) {
        add(inputs, node === first ? low[last] : high[node - 1], high[node], centre, scale, power);
        evaluate(sums, node, (x[node] - centre) * scale);
      }
      moments.fill(0);
      for (let node = last - 1; node >= first; node--) {
        add(inputs, low[node], low[node + 1], centre, scale, power);
        evaluate(sums, node, (x[node] - centre) * scale);
      }
    }
  };
}
