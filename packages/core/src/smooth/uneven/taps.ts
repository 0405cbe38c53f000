import { indexOf, type Nodes, type Windows } from "./nodes.js";
import type { Weighting } from "./weighting.js";

/** The taps of an output's window. They are valid until the next call. */
type TapsAt = (node: number) => Float64Array;

/** The most taps that are kept for the next line: 32 MB. */
const MOST_KEPT_TAPS = 2 ** 22;

export function tapsFor(nodes: Nodes, windows: Windows, weighting: Weighting, lines: number): TapsAt {
  const { low, high } = windows;
  const compute = (taps: Float64Array, node: number) => {
    weighting.fill(taps, indexOf(nodes, node), nodes, low[node], high[node], nodes.x[node]);
    return taps;
  };
  const scratch = new Float64Array(windows.longest);
  if (lines === 1 || windows.count > MOST_KEPT_TAPS) return (node) => compute(scratch, node);
  const rows = new Array<Float64Array | undefined>(nodes.end);
  return (node) => (rows[node] ??= compute(new Float64Array(high[node] - low[node]), node));
}
