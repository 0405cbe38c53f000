// Sums over each output's window, tap by tap.
import { indexOf, type Nodes, type Windows } from "./nodes.js";
import type { Weighting } from "./weighting.js";

/** Two lines by node, which are summed at once. */
export type Pair = [Float64Array, Float64Array];

/** Writes sum(K^power · input) at each output's node. No sum is a difference, so a wild sample spoils only its own windows. */
export type Summer = (inputs: Pair, sums: Pair, power: 1 | 2) => void;

/** The taps of an output's window. They are valid until the next call. */
export type TapsAt = (node: number) => Float64Array;

/** The most taps that are kept for the next line: 32 MB. */
export const MOST_KEPT_TAPS = 2 ** 22;

export function tapsFor(nodes: Nodes, windows: Windows, weighting: Weighting, lines: number): TapsAt {
  const { low, high } = windows;
  const compute = (taps: Float64Array, node: number) => {
    weighting.fill(taps, indexOf(nodes, node), nodes, low[node], high[node], nodes.x[node]);
    return taps;
  };
  if (lines === 1 || windows.count > MOST_KEPT_TAPS) {
    const scratch = new Float64Array(windows.longest);
    return (node) => compute(scratch, node);
  }
  const table = new Float64Array(windows.count);
  const rows: Float64Array[] = [];
  for (let node = nodes.start, next = 0; node < nodes.end; next += high[node] - low[node], node++)
    rows.push(compute(table.subarray(next, next + high[node] - low[node]), node));
  return (node) => rows[node - nodes.start];
}

export function directSummer({ start, end }: Nodes, { low, high }: Windows, tapsAt: TapsAt): Summer {
  return ([a, b], [sumsA, sumsB], power) => {
    for (let node = start; node < end; node++) {
      const taps = tapsAt(node);
      const from = low[node];
      const count = high[node] - from;
      let sumA = 0;
      let sumB = 0;
      for (let j = 0; j < count; j++) {
        const tap = power === 1 ? taps[j] : taps[j] * taps[j];
        if (tap === 0) continue;
        sumA += tap * a[from + j];
        sumB += tap * b[from + j];
      }
      sumsA[node] = sumA;
      sumsB[node] = sumB;
    }
  };
}
