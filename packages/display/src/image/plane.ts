import type { FloatArray } from "@nanvolve/core";
import { stridesOf } from "@nanvolve/core/internal";
import type { Range } from "../input/settings.js";
import type { Subject } from "../input/subject.js";

/** Where a rectangle of samples lies, counted in the samples of `before`. Pairs are [row, column]. */
export interface Footprint {
  start: number[];
  shape: number[];
}

/** A 2-D view of an array's memory. */
export interface Plane extends Footprint {
  data: FloatArray;
  offset: number;
  stride: number[];
}

/** A plane at the size at which it is drawn: each of `values` stands for a block of `factors` samples. */
export interface Binned extends Footprint {
  values: Float64Array;
  rows: number;
  columns: number;
  factors: number[];
  /** Both of these are of the samples, not of the blocks. */
  missing: number;
  range: Range;
}

/** A 2-D subject, or the plane of a cube at `index` along `axis`. A plane that the cube does not reach is all gaps. */
export function planeOf({ data, shape, axes }: Subject, axis = -1, index = 0): Plane {
  const strides = stridesOf(shape);
  const kept = <Item>(list: Item[]) => list.filter((_, i) => i !== axis);
  const footprint = { start: kept(axes).map(({ start }) => start), shape: kept(shape) };
  if (axis < 0) return { ...footprint, data, offset: 0, stride: strides };
  const own = index - axes[axis].start;
  if (own < 0 || own >= shape[axis]) return { ...footprint, data: Float64Array.of(NaN), offset: 0, stride: [0, 0] };
  return { ...footprint, data, offset: own * strides[axis], stride: kept(strides) };
}

/** The part of `plane` that `other` covers too. */
export function overlap(plane: Plane, other: Plane): Plane {
  const start = plane.start.map((first, i) => Math.max(first, other.start[i]));
  const shape = start.map(
    (first, i) => Math.min(plane.start[i] + plane.shape[i], other.start[i] + other.shape[i]) - first,
  );
  const offset = start.reduce((sum, first, i) => sum + (first - plane.start[i]) * plane.stride[i], plane.offset);
  return { ...plane, start, shape, offset };
}

/**
 * The mean of the valid samples in each block of `plane`, or of `plane − minus`.
 * A block is a gap when its share of gaps passes a threshold that varies evenly from block to block. So scattered gaps
 * and dead columns cover the same share of the picture as of the data, where a fixed threshold would hide or swell them.
 */
export function bin(plane: Plane, factors: number[], minus?: Plane): Binned {
  const [height, width] = plane.shape;
  const [rows, columns] = plane.shape.map((length, i) => Math.ceil(length / factors[i]));
  const values = new Float64Array(rows * columns);
  const counts = new Int32Array(columns);
  const line = new Float64Array(width);
  const range = Float64Array.of(Infinity, -Infinity);
  let valid = 0;
  for (let row = 0; row < rows; row++) {
    const sums = values.subarray(row * columns, (row + 1) * columns);
    const lines = Math.min(factors[0], height - row * factors[0]);
    counts.fill(0);
    for (let y = row * factors[0]; y < row * factors[0] + lines; y++) {
      loadLine(line, plane, y);
      if (minus) subtractLine(line, minus, y);
      addLine(line, factors[1], sums, counts, range);
    }
    for (let column = 0; column < columns; column++) {
      const size = lines * Math.min(factors[1], width - column * factors[1]);
      const isGap = counts[column] < size && counts[column] <= size * threshold(row, column);
      sums[column] = isGap ? NaN : sums[column] / counts[column];
      valid += counts[column];
    }
  }
  const { start, shape } = plane;
  return { start, shape, values, rows, columns, factors, missing: height * width - valid, range: [range[0], range[1]] };
}

/** Roberts' R2 sequence, which spreads over [0, 1) along every row and column. */
function threshold(row: number, column: number): number {
  return (0.5 + 0.7548776662 * column + 0.569840291 * row) % 1;
}

function loadLine(line: Float64Array, { data, offset, stride }: Plane, y: number): void {
  const first = offset + y * stride[0];
  if (stride[1] === 1) line.set(data.subarray(first, first + line.length));
  else for (let x = 0; x < line.length; x++) line[x] = data[first + x * stride[1]];
}

function subtractLine(line: Float64Array, { data, offset, stride }: Plane, y: number): void {
  const step = stride[1];
  for (let x = 0, at = offset + y * stride[0]; x < line.length; x++, at += step) line[x] -= data[at];
}

function addLine(line: Float64Array, factor: number, sums: Float64Array, counts: Int32Array, range: Float64Array) {
  let low = range[0];
  let high = range[1];
  for (let column = 0, x = 0; column < sums.length; column++) {
    let sum = 0;
    let count = 0;
    for (const end = Math.min(x + factor, line.length); x < end; x++) {
      const value = line[x];
      if (Number.isNaN(value)) continue;
      sum += value;
      count++;
      if (value < low) low = value;
      if (value > high) high = value;
    }
    sums[column] += sum;
    counts[column] += count;
  }
  range[0] = low;
  range[1] = high;
}
