import { type TapsAt, tapsFor } from "./direct.js";
import { type Nodes, type Windows, windowsOf } from "./nodes.js";
import type { Weighting } from "./weighting.js";

/** What the lines of one segment share. The windows and taps are found when first asked for. */
export interface Layout {
  nodes: Nodes;
  weighting: Weighting;
  lines: number;
  windows(): Windows;
  taps(): TapsAt;
}

export function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

export function layoutOf(nodes: Nodes, weighting: Weighting, lines: number): Layout {
  const windows = once(() => windowsOf(nodes, weighting));
  return { nodes, weighting, lines, windows, taps: once(() => tapsFor(nodes, windows(), weighting, lines)) };
}

/** Visits the outputs whose windows pass an end of the array. */
export function forEachEdge({ nodes: { start, end, own }, windows }: Layout, visit: (node: number) => void): void {
  const { low, high } = windows();
  for (let node = start; node < end; node++) if (low[node] < own[0] || high[node] > own[1]) visit(node);
}
