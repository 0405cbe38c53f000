// One plane of a stack of images, taken out of a block or put into a result.
import { stridesOf } from "../../arrays/shape.js";
import type { FloatArray, NdArray } from "../../arrays/types.js";
import type { Inputs } from "../../engine/problem/inputs.js";

export function planeAt<Block extends Inputs>(block: Block, index: readonly number[], axes: readonly number[]): Block {
  const views = Object.entries(block).flatMap(([name, view]: [string, Inputs["mask"]]) => {
    if (!view) return [];
    const offset = index.reduce((sum, i, axis) => sum + i * view.stride[axis], view.offset);
    return [[name, { ...view, offset, shape: view.shape.map((length, axis) => (axes.includes(axis) ? length : 1)) }]];
  });
  return Object.fromEntries(views);
}

export function putPlane(
  plane: FloatArray,
  { data, shape }: NdArray,
  index: readonly number[],
  [y, x]: [number, number],
): void {
  const strides = stridesOf(shape);
  const start = index.reduce((sum, i, axis) => sum + i * strides[axis], 0);
  const width = shape[x];
  for (let row = 0; row < shape[y]; row++) {
    const to = start + row * strides[y];
    if (strides[x] === 1) data.set(plane.subarray(row * width, (row + 1) * width), to);
    else for (let column = 0; column < width; column++) data[to + column * strides[x]] = plane[row * width + column];
  }
}

/** A plane's views with two axes: the grid's rows, and its columns. */
export function inRows(plane: Inputs, axes: readonly number[]): Inputs {
  const views = Object.entries(plane).map(([name, view]: [string, Inputs["values"]]) => [
    name,
    { ...view, shape: axes.map((axis) => view.shape[axis]), stride: axes.map((axis) => view.stride[axis]) },
  ]);
  return Object.fromEntries(views);
}
