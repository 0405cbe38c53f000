// One line of a block: its samples by node.

import type { View } from "../../arrays/input.js";
import { rescaleWeights } from "../../arrays/weights.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { Nodes } from "./nodes.js";
import { linesOf, transfer } from "./transfer.js";

export interface Line {
  /** w·y, w, 1 and w²·variance. All four are 0 at a gap, and the last where there is no variance. */
  weighted: Float64Array;
  weights: Float64Array;
  valid: Float64Array;
  spread: Float64Array;
}

export function newLine(count: number): Line {
  const all = new Float64Array(4 * count);
  const [weighted, weights, valid, spread] = [0, 1, 2, 3].map((part) => all.subarray(part * count, (part + 1) * count));
  return { weighted, weights, valid, spread };
}

/** Reads the block's lines, one at a time, into the same arrays. */
export function lineReader(block: Inputs, axis: number, nodes: Nodes): (line: number) => Line {
  const count = nodes.x.length;
  const found = newLine(count);
  const { weighted, weights, valid, spread } = found;
  const readerOf = (view: View | undefined, data: Float64Array, padding: number) => {
    if (!view) return () => data.fill(padding);
    const all = linesOf(view, axis);
    return (line: number) =>
      transfer({ ...all, starts: [all.starts[line]] }, { data, start: 0, isByLine: true }, nodes, 0, count, padding);
  };
  const readers = [
    readerOf(block.values, weighted, 0),
    readerOf(block.weights, weights, 1),
    readerOf(block.mask, valid, 0),
    readerOf(block.variance, spread, 0),
  ];
  return (line) => {
    for (const read of readers) read(line);
    if (block.weights) rescaleWeights(weights);
    for (let i = 0; i < count; i++) {
      if (valid[i] === 0 && weights[i] > 0 && !Number.isNaN(weighted[i])) {
        weighted[i] *= weights[i];
        spread[i] *= weights[i] * weights[i];
        valid[i] = 1;
      } else weighted[i] = weights[i] = valid[i] = spread[i] = 0;
    }
    return found;
  };
}
