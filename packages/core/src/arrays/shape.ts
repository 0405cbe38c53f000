import { ArgumentError } from "../validation/errors.js";

/** The most samples in one array: 16 GiB of doubles, and every index fits 32 signed bits. */
export const MAX_SAMPLES = 2 ** 31 - 1;

/** The number of samples in an array of this shape. */
export function sizeOf(shape: readonly number[]): number {
  let size = 1;
  for (const length of shape) size *= length;
  return size;
}

/** The step between neighbours along each axis of a row-major array. */
export function stridesOf(shape: readonly number[]): number[] {
  const strides = shape.slice();
  for (let axis = shape.length - 1, step = 1; axis >= 0; step *= shape[axis--]) strides[axis] = step;
  return strides;
}

export function sameShape(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((length, axis) => length === b[axis]);
}

export function formatShape(shape: readonly number[]): string {
  return `[${shape.join(", ")}]`;
}

/** Steps `index` to the next position in row-major order, in place. After the last it returns false, back at zero. */
export function advance(index: number[], shape: readonly number[]): boolean {
  for (let axis = index.length - 1; axis >= 0; axis--) {
    if (++index[axis] < shape[axis]) return true;
    index[axis] = 0;
  }
  return false;
}

/** The position of the `flat`-th sample of a row-major array. */
export function unravel(flat: number, shape: readonly number[]): number[] {
  const index = shape.slice();
  for (let axis = shape.length - 1, rest = flat; axis >= 0; axis--) {
    const outer = Math.floor(rest / shape[axis]);
    index[axis] = rest - outer * shape[axis];
    rest = outer;
  }
  return index;
}

/** Refuses a shape with too many samples. Call it before allocating. */
export function checkSize(
  name: string,
  shape: readonly number[],
  limit = MAX_SAMPLES,
  remedy = "work on it in parts",
): void {
  if (sizeOf(shape) <= limit) return;
  const rule = `would have shape ${formatShape(shape)}, which is past the limit of ${limit} samples`;
  throw new ArgumentError(name, shape, rule, remedy);
}

/** Every sum of one entry from each list, in row-major order. */
export function outerSum(lists: readonly (readonly number[])[], first = 0): number[] {
  let sums = [first];
  for (const list of lists) {
    const longer: number[] = [];
    for (let i = 0; i < sums.length; i++) for (let j = 0; j < list.length; j++) longer.push(sums[i] + list[j]);
    sums = longer;
  }
  return sums;
}

/** 0, step, 2·step and so on: `count` numbers. */
export function multiples(count: number, step: number): number[] {
  const list: number[] = [];
  for (let i = 0; i < count; i++) list.push(i * step);
  return list;
}

/** Where each row of a box starts, in an array with these strides. Rows run along the last axis. */
export function rowStarts(box: readonly number[], strides: readonly number[], first = 0): number[] {
  return outerSum(
    box.slice(0, -1).map((length, axis) => multiples(length, strides[axis])),
    first,
  );
}

/** The flat position of an index. */
export function positionOf(index: readonly number[], strides: readonly number[]): number {
  let position = 0;
  for (let axis = 0; axis < index.length; axis++) position += index[axis] * strides[axis];
  return position;
}

export function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : greatestCommonDivisor(b, a % b);
}
