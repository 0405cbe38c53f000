// One block of a large array: the samples that it needs, and its result.
import { sameShape } from "../arrays/shape.js";
import type { NdArray } from "../arrays/types.js";
import { inputsOf } from "../convolve/array-arguments.js";
import { mapCompanions } from "../labels/companions.js";
import { gather } from "../labels/select.js";
import type { Run } from "../labels/selection.js";
import type { MeanOptions } from "../smooth/options/table.js";
import type { Smoothed, Smoothing } from "../smooth/stages/smoothing.js";
import { type Halo, viewOf } from "../smooth/stages/stage.js";

/** A box of outputs. */
export interface Block {
  first: readonly number[];
  shape: readonly number[];
}

/** The samples along one axis that a block is computed from. */
export interface InputRange {
  /** On an axis that wraps, it may be below 0, and `first + count` past the end. */
  first: number;
  count: number;
  /** Where they lie in the array, in order. There are two runs across a seam. */
  runs: Run[];
}

/** The range that `count` outputs from `first` need, along an axis of this length. */
export function inputRangeOf({ samples, wraps }: Halo, length: number, first: number, count: number): InputRange {
  const [from, to] = [first - samples, first + count + samples];
  if (!wraps || to - from >= length) {
    const [start, end] = wraps ? [0, length] : [Math.max(0, from), Math.min(length, to)];
    return { first: start, count: end - start, runs: [[start, end - start]] };
  }
  const start = (from + length) % length;
  const head = Math.min(to - from, length - start);
  const runs: Run[] = [[start, head]];
  if (head < to - from) runs.push([0, to - from - head]);
  return { first: from, count: to - from, runs };
}

/** A block's samples with their halo, and those of the array options. */
export type BlockSamples = { values: NdArray } & Pick<MeanOptions, "weights" | "variance" | "mask">;

/** The result for `block`, from the samples in its input ranges. `first` has the `first` of each range. */
export function smoothBlock(
  smoothing: Pick<Smoothing, "run">,
  samples: BlockSamples,
  first: number[],
  block: Block,
): Smoothed {
  const padded = smoothing.run(inputsOf(viewOf(samples.values), samples, first), first);
  if (sameShape(padded.shape, block.shape)) return padded;
  const runs = block.shape.map((count, axis): Run[] => [[block.first[axis] - first[axis], count]]);
  return { ...cropped(padded, runs), ...mapCompanions(padded, (part) => cropped(part, runs)) };
}

function cropped(array: NdArray, runs: Run[][]): NdArray {
  const view = viewOf(array);
  const shape = runs.map(([[, count]]) => count);
  if (!sameShape(shape.slice(1), array.shape.slice(1))) return { data: gather(view, runs), shape };
  const [[[first, count]]] = runs;
  return { data: array.data.subarray(first * view.stride[0], (first + count) * view.stride[0]), shape };
}
