import { ArgumentError, describe } from "../validation/errors.js";
import { advance, checkSize, formatShape, sizeOf, stridesOf } from "./shape.js";
import type { ArrayInput, FloatArray, NdArray, StridedArray, TypedArray } from "./types.js";

/** Typed arrays whose elements are JavaScript numbers. */
export type NumberArray = Exclude<TypedArray, BigInt64Array | BigUint64Array>;

/** A checked input. It shares the caller's memory where it can, so it must never be written to. */
export interface View {
  readonly data: NumberArray;
  readonly shape: number[];
  readonly stride: number[];
  readonly offset: number;
}

/** The typed array's class name, or undefined. Unlike `instanceof`, it also knows arrays from another realm. */
export function typedArrayName(value: unknown): string | undefined {
  if (!ArrayBuffer.isView(value) || !("length" in value)) return undefined;
  return (value as TypedArray)[Symbol.toStringTag];
}

const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || typedArrayName(value) !== undefined;

/** Checks any accepted form of array, without copying typed data. `name` is the argument's name in errors. */
export function toView(input: ArrayInput, name: string): View {
  if (Array.isArray(input)) return fromNested(input, name);
  if (isList(input)) return fromStrided({ data: input as TypedArray, shape: [input.length] }, name);
  if (typeof input === "object" && input !== null && "data" in input && "shape" in input)
    return fromStrided(input, name);
  const remedy =
    describe(input) === "a Promise"
      ? "put await before the call that gave it"
      : "pass a typed array, nested lists or { data, shape }";
  const rule = `is ${describe(input)}, but must be an array; ${remedy}`;
  throw new ArgumentError(name, input, rule);
}

/** The input as row-major floats: float32 stays float32, and all else becomes float64. It may share the input's memory. */
export function toArray(input: ArrayInput, name: string): NdArray {
  const view = toView(input, name);
  return {
    data: flatten<FloatArray>(view, typedArrayName(view.data) === "Float32Array" ? Float32Array : Float64Array),
    shape: view.shape,
  };
}

/** The input as row-major doubles. It may share the input's memory. */
export function toFloat64(input: ArrayInput, name: string): NdArray<Float64Array> {
  const view = toView(input, name);
  return { data: flatten(view, Float64Array), shape: view.shape };
}

/** Whether the view's samples lie one after another, in row-major order. */
export function isContiguous({ shape, stride }: View): boolean {
  return stridesOf(shape).every((step, axis) => shape[axis] === 1 || step === stride[axis]);
}

/** The view's samples in row-major order, in this type of array. It may share the view's memory. */
export function flatten<Data extends FloatArray>(view: View, Type: { new (length: number): Data; name: string }): Data {
  const { data, shape, stride, offset } = view;
  const size = sizeOf(shape);
  if (isContiguous(view)) {
    const run = size === data.length ? data : data.subarray(offset, offset + size);
    if (typedArrayName(run) === Type.name) return run as Data;
    const copy = new Type(size);
    copy.set(run);
    return copy;
  }
  const flat = new Type(size);
  if (stride.every((step) => step === 0)) return flat.fill(data[offset]) as Data;
  const width = shape[shape.length - 1];
  const step = stride[shape.length - 1];
  const row = shape.slice(1).fill(0);
  let next = 0;
  do {
    const start = row.reduce((sum, index, axis) => sum + index * stride[axis], offset);
    for (let i = 0; i < width; i++) flat[next++] = data[start + i * step];
  } while (advance(row, shape));
  return flat;
}

function fromStrided(input: StridedArray, name: string): View {
  const shape = isList(input.shape) ? Array.from(input.shape) : [];
  if (shape.length === 0 || !shape.every((length) => Number.isInteger(length) && length >= 0)) {
    const rule = `is ${describe(input.shape)}, but must list a whole-number length for each axis, such as [rows, columns]`;
    throw new ArgumentError(`${name}.shape`, input.shape, rule);
  }
  checkNotEmpty(shape, name);
  checkSize(name, shape);
  const data = numbersOf(input.data, `${name}.data`);
  const stride = input.stride === undefined ? stridesOf(shape) : isList(input.stride) ? Array.from(input.stride) : [];
  if (stride.length !== shape.length || !stride.every(Number.isInteger)) {
    const rule = `is ${describe(input.stride)}, but must list a whole number for each of the ${shape.length} axes`;
    throw new ArgumentError(`${name}.stride`, input.stride, rule);
  }
  const offset = input.offset ?? 0;
  let [first, last] = [offset, offset];
  stride.forEach((step, axis) => {
    if (step < 0) first += step * (shape[axis] - 1);
    else last += step * (shape[axis] - 1);
  });
  const isPlain = input.stride === undefined && input.offset === undefined;
  if (isPlain && sizeOf(shape) !== data.length) {
    const rule = `has shape ${formatShape(shape)}, which needs ${sizeOf(shape)} samples, but its data has ${data.length}; correct the shape`;
    throw new ArgumentError(name, shape, rule);
  }
  if (!Number.isInteger(offset) || first < 0 || last >= data.length) {
    const rule = `reaches from index ${first} to ${last} of data that has ${data.length} samples; correct its shape, stride or offset`;
    throw new ArgumentError(name, shape, rule);
  }
  return { data, shape, stride, offset };
}

function numbersOf(data: unknown, name: string): NumberArray {
  const type = typedArrayName(data);
  if (type?.startsWith("Big")) return Float64Array.from(data as BigInt64Array, Number);
  if (type) return data as NumberArray;
  if (Array.isArray(data)) return Float64Array.from(data, (value, index) => sampleOf(value, name, [], index));
  throw new ArgumentError(name, data, `is ${describe(data)}, but must be a typed array or a flat list of numbers`);
}

function fromNested(input: readonly unknown[], name: string): View {
  const shape: number[] = [];
  // The depth is bounded so that a list that contains itself ends in an error.
  for (let level: unknown = input; isList(level) && shape.length < 64; level = level[0]) shape.push(level.length);
  checkNotEmpty(shape, name);
  checkSize(name, shape);
  const data = new Float64Array(sizeOf(shape));
  let next = 0;
  const visit = (list: unknown, path: number[]): void => {
    const length = shape[path.length];
    if (!isList(list) || list.length !== length) {
      const found = isList(list) ? `has ${list.length} entries` : `is ${describe(list)}`;
      const rule = `${found}, but the first list at that depth has ${length}; ragged lists are not arrays, so pad with null`;
      throw new ArgumentError(pathName(name, path), list, rule);
    }
    for (let i = 0; i < length; i++) {
      if (path.length < shape.length - 1) visit(list[i], [...path, i]);
      else data[next++] = sampleOf(list[i], name, path, i);
    }
  };
  visit(input, []);
  return { data, shape, stride: stridesOf(shape), offset: 0 };
}

function sampleOf(value: unknown, name: string, path: number[], index: number): number {
  if (typeof value === "number") return value;
  if (value === null) return Number.NaN;
  if (typeof value === "boolean" || typeof value === "bigint") return Number(value);
  let remedy = isList(value) ? "ragged lists are not arrays" : "use NaN or null for a gap";
  if (describe(value) === "a Date") remedy = "pass its getTime()";
  throw new ArgumentError(
    pathName(name, [...path, index]),
    value,
    `is ${describe(value)}, but must be a number; ${remedy}`,
  );
}

function pathName(name: string, path: number[]): string {
  return name + path.map((index) => `[${index}]`).join("");
}

function checkNotEmpty(shape: number[], name: string): void {
  if (!shape.includes(0)) return;
  throw new ArgumentError(name, shape, `is empty (shape ${formatShape(shape)}); every axis needs at least one sample`);
}
