// Sums over blocks of samples, skipping gaps.
import { toArray, type View } from "../arrays/input.js";
import { advance, sizeOf, stridesOf } from "../arrays/shape.js";
import type { FloatArray } from "../arrays/types.js";
import { defaultBackend } from "../engine/backends/choice.js";

/** For each axis that is binned, where each block starts, and then the axis's length. */
export type Blocks = readonly (Int32Array | undefined)[];

/** For each block, Σ w y, Σ w and Σ w² v over its valid samples. A sample of weight 0 is a gap. */
export interface BlockSums {
  shape: number[];
  sums: Float64Array;
  totals: Float64Array;
  squares?: Float64Array;
}

/** A row's place in the samples, in their weights, and in the sums. */
interface Row {
  source: number;
  weight: number;
  target: number;
}

const MOST_STACKED = 4096;
const UNWEIGHTED = Float64Array.of(1);

/** `weights` holds doubles, and has no stride along the axes that they do not depend on. */
export function sumBlocks(values: View, blocks: Blocks, weights?: View, variance?: View): BlockSums {
  const { data } = toArray(values, "array");
  const spread = variance && toArray(variance, "variance").data;
  const shape = values.shape.map((length, axis) => (blocks[axis] ? blocks[axis].length - 1 : length));
  const [sums, totals] = [new Float64Array(sizeOf(shape)), new Float64Array(sizeOf(shape))];
  const squares = spread && new Float64Array(sums.length);
  const errors = spread && squares && { variance: spread, squares };
  const w = (weights?.data ?? UNWEIGHTED) as Float64Array;
  // Trailing axes that are neither binned nor weighted make one long row.
  const isPlain = (axis: number) => !blocks[axis] && !weights?.stride[axis];
  let last = shape.length - 1;
  while (last > 0 && isPlain(last) && isPlain(last - 1)) last--;
  const [width, starts] = [sizeOf(values.shape.slice(last)), blocks[last]];
  const targets = stridesOf(shape)
    .slice(0, last)
    .map((stride, axis) => targetsOf(values.shape[axis], blocks[axis], stride));
  const step = weights?.stride[last] ?? 0;
  const index = new Array<number>(last).fill(0);
  const row: Row = { source: 0, weight: 0, target: 0 };
  /** Rows that each have one weight, and go to the same sums. */
  let [stack, stacked] = [{ data, errors, width, starts: [] as number[], weights: [] as number[] }, 0];
  const flush = () => {
    if (stack.starts.length > 0) defaultBackend().sumStack(stack, sums, totals, stacked);
    stack = { data, errors, width, starts: [], weights: [] };
  };
  do {
    row.target = 0;
    row.weight = weights?.offset ?? 0;
    for (let axis = 0; axis < last; axis++) {
      row.target += targets[axis][index[axis]];
      if (weights) row.weight += index[axis] * weights.stride[axis];
    }
    if (stack.starts.length > 0 && (stacked !== row.target || stack.starts.length === MOST_STACKED)) flush();
    if (step !== 0) {
      if (starts) addBlocks(data, w, step, row, starts, sums, totals);
      else addSamples(data, w, step, row, width, sums, totals);
      if (errors) addSquares(data, errors.variance, w, step, row, width, starts, errors.squares);
    } else if (starts) addEvenBlocks(data, w[row.weight], row, starts, sums, totals, spread, squares);
    else if (w[row.weight] > 0) {
      stacked = row.target;
      stack.starts.push(row.source);
      stack.weights.push(w[row.weight]);
    }
    row.source += width;
  } while (advance(index, values.shape));
  flush();
  return { shape, sums, totals, squares };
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

/** One test for gaps serves four samples, since a sum is NaN if any of them is. */
function addEvenBlocks(
  data: FloatArray,
  share: number,
  { source, target }: Row,
  starts: Int32Array,
  sums: Float64Array,
  totals: Float64Array,
  variance?: FloatArray,
  squares?: Float64Array,
): void {
  if (!(share > 0)) return;
  for (let block = 0, i = source | 0, count = starts.length - 1; block < count; block++) {
    const end = (source + starts[block + 1]) | 0;
    let valid = end - i;
    let sum = 0;
    let square = 0;
    while (i < end) {
      const four = i + 4 <= end ? data[i] + data[i + 1] + (data[i + 2] + data[i + 3]) : Number.NaN;
      if (Number.isNaN(four)) {
        for (const stop = Math.min(end, i + 4); i < stop; i++) {
          if (Number.isNaN(data[i])) valid--;
          else {
            sum += data[i];
            if (variance) square += variance[i];
          }
        }
      } else {
        sum += four;
        if (variance) square += variance[i] + variance[i + 1] + (variance[i + 2] + variance[i + 3]);
        i += 4;
      }
    }
    sums[target + block] += share * sum;
    totals[target + block] += share * valid;
    if (squares) squares[target + block] += share * share * square;
  }
}

function addBlocks(
  data: FloatArray,
  w: Float64Array,
  step: number,
  { source, weight, target }: Row,
  starts: Int32Array,
  sums: Float64Array,
  totals: Float64Array,
): void {
  for (let block = 0, i = 0; block < starts.length - 1; block++) {
    let sum = 0;
    let total = 0;
    for (const end = starts[block + 1]; i < end; i++) {
      const value = data[source + i];
      const share = w[weight + i * step];
      if (Number.isNaN(value) || !(share > 0)) continue;
      sum += share * value;
      total += share;
    }
    sums[target + block] += sum;
    totals[target + block] += total;
  }
}

function addSamples(
  data: FloatArray,
  w: Float64Array,
  step: number,
  { source, weight, target }: Row,
  width: number,
  sums: Float64Array,
  totals: Float64Array,
): void {
  for (let i = 0; i < width; i++) {
    const value = data[source + i];
    const share = w[weight + i * step];
    if (Number.isNaN(value) || !(share > 0)) continue;
    sums[target + i] += share * value;
    totals[target + i] += share;
  }
}

function addSquares(
  data: FloatArray,
  variance: FloatArray,
  w: Float64Array,
  step: number,
  { source, weight, target }: Row,
  width: number,
  starts: Int32Array | undefined,
  squares: Float64Array,
): void {
  for (let i = 0, block = 0; i < width; i++) {
    if (starts) while (starts[block + 1] <= i) block++;
    else block = i;
    const share = w[weight + i * step];
    if (share > 0 && !Number.isNaN(data[source + i])) squares[target + block] += share * share * variance[source + i];
  }
}
