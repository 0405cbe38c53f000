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

/** The lines of one row of blocks, added up for each x; and the extremes of all lines so far. */
interface Band {
  sums: Float64Array;
  gaps: Int32Array;
  low: number;
  high: number;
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

/** The sample at a place among those of `before`; NaN where the plane has none. */
export function sampleAt({ data, offset, stride, start, shape }: Plane, row: number, column: number): number {
  const y = row - start[0];
  const x = column - start[1];
  return y >= 0 && y < shape[0] && x >= 0 && x < shape[1] ? data[offset + y * stride[0] + x * stride[1]] : NaN;
}

/** The part of `plane` that `other` covers too; a single gap if there is none. */
export function overlap(plane: Plane, other: Footprint): Plane {
  const start = plane.start.map((first, i) => Math.max(first, other.start[i]));
  const shape = start.map(
    (first, i) => Math.min(plane.start[i] + plane.shape[i], other.start[i] + other.shape[i]) - first,
  );
  if (shape.some((length) => length < 1))
    return { start, shape: [1, 1], data: Float64Array.of(NaN), offset: 0, stride: [0, 0] };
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
  const band: Band = { sums: new Float64Array(width), gaps: new Int32Array(width), low: Infinity, high: -Infinity };
  let missing = 0;
  for (let row = 0; row < rows; row++) {
    const lines = Math.min(factors[0], height - row * factors[0]);
    band.sums.fill(0);
    band.gaps.fill(0);
    for (let y = row * factors[0]; y < row * factors[0] + lines; y++) addLine(band, plane, y, minus);
    missing += storeMeans(band, lines, factors[1], row, values.subarray(row * columns, (row + 1) * columns));
  }
  const { start, shape } = plane;
  return { start, shape, values, rows, columns, factors, missing, range: [band.low, band.high] };
}

function addLine(band: Band, { data, offset, stride }: Plane, y: number, minus?: Plane): void {
  const { sums, gaps } = band;
  const first = offset + y * stride[0];
  const step = stride[1];
  const other = minus?.data;
  const otherFirst = minus ? minus.offset + y * minus.stride[0] : 0;
  const otherStep = minus ? minus.stride[1] : 0;
  let { low, high } = band;
  for (let x = 0; x < sums.length; x++) {
    const value = other ? data[first + x * step] - other[otherFirst + x * otherStep] : data[first + x * step];
    if (Number.isNaN(value)) gaps[x]++;
    else sums[x] += value;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  band.low = low;
  band.high = high;
}

/** Stores the mean of each block of a band, or a gap. Returns the number of samples that are missing. */
function storeMeans({ sums, gaps }: Band, lines: number, factor: number, row: number, means: Float64Array): number {
  let allMissing = 0;
  for (let column = 0, x = 0; column < means.length; column++) {
    const end = Math.min(x + factor, sums.length);
    const size = lines * (end - x);
    let sum = 0;
    let missing = 0;
    for (; x < end; x++) {
      sum += sums[x];
      missing += gaps[x];
    }
    const isGap = missing > 0 && size - missing <= size * threshold(row, column);
    means[column] = isGap ? NaN : sum / (size - missing);
    allMissing += missing;
  }
  return allMissing;
}

/** Roberts' R2 sequence, which spreads over [0, 1) along every row and column. */
function threshold(row: number, column: number): number {
  const turns = 0.5 + 0.7548776662 * column + 0.569840291 * row;
  return turns - Math.floor(turns);
}
