// Along one axis, the pairs of taps that a boundary lands on one sample.

import { sizeOf } from "../../arrays/shape.js";
import type { NdArray } from "../../arrays/types.js";
import { sourceIndex } from "../problem/boundary.js";
import type { Placement } from "../problem/geometry.js";
import type { Problem } from "../problem/problem.js";
import type { Workspace } from "./workspace.js";

/** One axis of one tile, on which some windows hold a sample more than once. */
export interface Fold {
  axis: number;
  /** The data's index at the padded tile's first place. Tiles that share it fold alike. */
  first: number;
  /** The outputs whose windows do. */
  outputs: number[];
  /** The places of the padded tile that `pairsAt` may name, ascending. */
  places: number[];
  /** Three numbers for each pair: two indices into `foldingKernel` along this axis, and the place of their sample. */
  pairsAt(output: number): number[];
}

export function foldAlong({ plan, geometry }: Workspace, { first, origin }: Placement, axis: number): Fold | undefined {
  const { kernel, dataShape, outShape, boundary } = plan.problem;
  const [taps, length, rule] = [kernel.shape[axis], geometry.padded[axis], boundary[axis]];
  const isInside = first[axis] >= 0 && first[axis] + length <= dataShape[axis];
  if (taps === 1 || isInside || rule === "fill" || rule === "ignore" || rule === "none") return undefined;

  // For each place, the last before it that holds the same sample, if a window can hold both.
  const previous = new Int32Array(length).fill(-1);
  const seen = new Map<number, number>();
  const places: number[] = [];
  const outputs: number[] = [];
  const count = Math.min(plan.tile[axis], outShape[axis] - origin[axis]);
  for (let at = 0, latest = -1; at < count + taps - 1; at++) {
    const sample = sourceIndex(first[axis] + at, dataShape[axis], rule);
    if (sample < taps || sample >= dataShape[axis] - taps) {
      const before = seen.get(sample) ?? -taps;
      seen.set(sample, at);
      if (at - before < taps) {
        previous[at] = before;
        latest = Math.max(latest, before);
        places.push(at);
      }
    }
    if (at >= taps - 1 && latest >= at - taps + 1) outputs.push(at - taps + 1);
  }

  const pairsAt = (output: number) => {
    const pairs: number[] = [];
    for (const at of places) {
      const tap = at - output;
      if (tap >= taps) break;
      if (previous[at] < output) continue;
      // An extended sample lies under a whole end of the window, so a tap pairs with the sum of those nearer that end.
      // An axis's only sample lies under the whole window.
      if (rule !== "extend")
        for (let to = previous[at]; to >= output; to = previous[to]) pairs.push(to - output, tap, at);
      else if (first[axis] + at <= 0 || dataShape[axis] === 1) pairs.push(taps + tap - 1, tap, at);
      else pairs.push(2 * taps + tap, tap - 1, at);
    }
    return pairs;
  };
  return outputs.length > 0 ? { axis, first: first[axis], outputs, places, pairsAt } : undefined;
}

/** The taps, flipped. Along each axis that extends, they are followed by their sums from the start, and those to the end. */
export function foldingKernel({ kernel, boundary }: Problem, taps: Float64Array): NdArray<Float64Array> {
  let data = taps.slice().reverse();
  const shape = [...kernel.shape];
  kernel.shape.forEach((length, axis) => {
    if (boundary[axis] !== "extend" || length === 1) return;
    const step = sizeOf(shape.slice(axis + 1));
    const size = length * step;
    const longer = new Float64Array(3 * data.length);
    for (let from = 0, to = 0; from < data.length; from += size, to += 3 * size) {
      for (let copy = 0; copy < 3; copy++) longer.set(data.subarray(from, from + size), to + copy * size);
      for (let i = to + size + step; i < to + 2 * size; i++) longer[i] += longer[i - step];
      for (let i = to + 3 * size - step - 1; i >= to + 2 * size; i--) longer[i] += longer[i + step];
    }
    data = longer;
    shape[axis] *= 3;
  });
  return { data, shape };
}
