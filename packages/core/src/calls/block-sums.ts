// Sums and means over blocks of samples, skipping gaps.
import type { View } from "../arrays/input.js";
import { advance, sizeOf, stridesOf } from "../arrays/shape.js";
import type { FloatArray, NdArray } from "../arrays/types.js";
import { defaultBackend } from "../engine/backends/choice.js";
import type { BlockSums, Blocks } from "../engine/backends/common/stack.js";
import { newResult } from "../engine/run/transfer/results.js";
import { flat } from "../smooth/stages/stage.js";

export interface BlockOptions {
  isMean: boolean;
  isFloat32: boolean;
  /** Doubles, with no stride along the axes that they do not depend on. A sample of weight 0 is a gap. */
  weights?: View;
  variance?: View;
}

/** A row of outputs that stands for fewer samples does not repay the back end's calls. */
const FEWEST = 64;
/** The back end lists the rows of samples that a row of outputs stands for. For a picture's colours, that outweighs the picture. */
const MOST_LISTED = 2 ** 20;
const ONE = Float64Array.of(1);

export function sumBlocks(values: View, blocks: Blocks, options: BlockOptions): NdArray & { variance?: FloatArray } {
  const { isMean, isFloat32, weights, variance } = options;
  const shape = values.shape.map((length, axis) => (blocks[axis] ? blocks[axis].length - 1 : length));
  // Trailing axes that are neither binned nor weighted make one long row.
  const isPlain = (axis: number) => !blocks[axis] && !weights?.stride[axis];
  let last = shape.length - 1;
  while (last > 0 && isPlain(last) && isPlain(last - 1)) last--;
  const task: BlockSums = {
    data: flat(values),
    shape: [...values.shape.slice(0, last), sizeOf(values.shape.slice(last))],
    blocks,
    weights: weights ?? { data: ONE, stride: shape.map(() => 0), offset: 0 },
    isMean,
    result: newResult(sizeOf(shape), isFloat32),
    errors: variance && { variance: flat(variance), result: newResult(sizeOf(shape), isFloat32) },
  };
  const { sumBlocks: quickly } = defaultBackend();
  const rows = shape.slice(0, last);
  const perRow = task.data.length / sizeOf(rows);
  if (quickly && !weights?.stride[last] && perRow >= FEWEST && perRow <= MOST_LISTED * task.shape[last]) quickly(task);
  else sumEachSample(task, rows);
  return { data: task.result, shape, variance: task.errors?.result };
}

function sumEachSample({ data, shape, blocks, weights, isMean, result, errors }: BlockSums, rows: number[]): void {
  const [sums, totals] = [new Float64Array(result.length), new Float64Array(result.length)];
  const squares = new Float64Array(errors ? result.length : 0);
  const last = rows.length;
  const [width, starts, step] = [shape[last], blocks[last], weights.stride[last]];
  const count = starts ? starts.length - 1 : width;
  const targets = stridesOf(rows).map((stride, axis) => targetsOf(shape[axis], blocks[axis], stride * count));
  const [w, variance] = [weights.data as Float64Array, errors?.variance];
  const index = rows.map(() => 0);
  let source = 0;
  do {
    let target = 0;
    let weight = weights.offset;
    for (let axis = 0; axis < last; axis++) {
      target += targets[axis][index[axis]];
      weight += index[axis] * weights.stride[axis];
    }
    for (let block = 0, i = 0; block < count; block++) {
      let sum = 0;
      let total = 0;
      let square = 0;
      for (const end = starts ? starts[block + 1] : block + 1; i < end; i++) {
        const value = data[source + i];
        const share = w[weight + i * step];
        if (Number.isNaN(value) || !(share > 0)) continue;
        sum += share * value;
        total += share;
        if (variance) square += share * share * variance[source + i];
      }
      sums[target + block] += sum;
      totals[target + block] += total;
      if (variance) squares[target + block] += square;
    }
    source += width;
  } while (advance(index, shape));
  for (let i = 0; i < result.length; i++) {
    const divisor = totals[i] === 0 ? Number.NaN : isMean ? totals[i] : 1;
    result[i] = sums[i] / divisor;
    if (errors) errors.result[i] = squares[i] / (divisor * divisor);
  }
}

/** For each sample of an axis, where its block is in the sums. */
function targetsOf(length: number, starts: Int32Array | undefined, stride: number): Int32Array {
  const targets = new Int32Array(length);
  for (let i = 0, block = 0; i < length; i++) {
    while (starts && starts[block + 1] <= i) block++;
    targets[i] = (starts ? block : i) * stride;
  }
  return targets;
}
