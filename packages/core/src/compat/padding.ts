// The padded arrays of the classic FFT convolution.

import { typedArrayName } from "../arrays/input.js";
import { advance, checkSize, sizeOf, stridesOf } from "../arrays/shape.js";
import type { NdArray } from "../arrays/types.js";
import { sourceIndex } from "../engine/problem/boundary.js";

/** The array inside a larger one of the same type, with its first sample at `corner`. */
export function pad(array: NdArray, shape: number[], corner: readonly number[], value: number): NdArray {
  checkSize("the padded data", shape);
  const Type = typedArrayName(array.data) === "Float32Array" ? Float32Array : Float64Array;
  const data = new Type(sizeOf(shape)).fill(value);
  const strides = stridesOf(shape);
  const width = array.shape[shape.length - 1];
  const row = shape.slice(1).fill(0);
  for (let from = 0; from < array.data.length; from += width, advance(row, array.shape)) {
    const to = corner.reduce((sum, start, axis) => sum + (start + (row[axis] ?? 0)) * strides[axis], 0);
    data.set(array.data.subarray(from, from + width), to);
  }
  return { data, shape };
}

/** The kernel on a periodic grid, with its centre at index 0. Taps that land on one place add up. */
export function rollCentreToStart(kernel: NdArray, shape: number[]): NdArray {
  const data = new Float64Array(sizeOf(shape));
  const index = shape.map(() => 0);
  for (const tap of kernel.data) {
    const wrapped = index.map((i, axis) => sourceIndex(i - (kernel.shape[axis] >> 1), shape[axis], "wrap"));
    data[wrapped.reduce((flat, i, axis) => flat * shape[axis] + i)] += tap;
    advance(index, kernel.shape);
  }
  return { data, shape };
}
