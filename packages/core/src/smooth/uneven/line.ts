// One line of a block: its samples by node.

import type { View } from "../../arrays/input.js";
import { rowStarts } from "../../arrays/shape.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { Nodes } from "./nodes.js";

export interface Line {
  /** w·y, w and w²·variance. All three are 0 at a gap. */
  weighted: Float64Array;
  weights: Float64Array;
  spread?: Float64Array;
}

/** Where each line along `axis` starts in a view's data, in one order for all views of a shape. */
export function lineStarts({ shape, stride, offset }: Omit<View, "data">, axis: number): number[] {
  const others = (list: number[]) => list.filter((_, other) => other !== axis);
  return rowStarts([...others(shape), 1], others(stride), offset);
}

/** Reads the block's lines, one at a time, into the same arrays. */
export function lineReader(block: Inputs, axis: number, { x, source, offset }: Nodes): (line: number) => Line {
  const count = x.length;
  const [weighted, weights] = [new Float64Array(count), new Float64Array(count)];
  const spread = block.variance && new Float64Array(count);
  const scratch = block.mask && new Float64Array(count);
  const readerOf = (view: View | undefined, padding: number) => {
    if (!view) return undefined;
    const [starts, step, { data }] = [lineStarts(view, axis), view.stride[axis], view];
    return (line: number, target: Float64Array) => {
      const start = starts[line] + (source ? 0 : offset * step);
      if (source) for (let i = 0; i < count; i++) target[i] = source[i] < 0 ? padding : data[start + source[i] * step];
      else if (step === 1) target.set(data.subarray(start, start + count));
      else for (let i = 0; i < count; i++) target[i] = data[start + i * step];
    };
  };
  const [readValues, readMask] = [readerOf(block.values, 0), readerOf(block.mask, 0)];
  const [readWeights, readVariance] = [readerOf(block.weights, 1), readerOf(block.variance, 0)];
  return (line) => {
    readValues?.(line, weighted);
    if (readWeights) readWeights(line, weights);
    else weights.fill(1);
    if (scratch) {
      readMask?.(line, scratch);
      for (let i = 0; i < count; i++) if (scratch[i] !== 0) weights[i] = 0;
    }
    weigh(weighted, weights);
    if (spread) {
      readVariance?.(line, spread);
      for (let i = 0; i < count; i++) spread[i] = weights[i] > 0 ? weights[i] * weights[i] * spread[i] : 0;
    }
    return { weighted, weights, spread };
  };
}

/** Makes gaps 0 in both arrays, and weights the values. */
function weigh(values: Float64Array, weights: Float64Array): void {
  for (let i = 0; i < values.length; i++) {
    if (weights[i] > 0 && !Number.isNaN(values[i])) values[i] *= weights[i];
    else values[i] = weights[i] = 0;
  }
}
