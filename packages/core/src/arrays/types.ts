/** Any typed array. 64-bit integers are rounded to the nearest double. */
export type TypedArray =
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint32Array
  | Int16Array
  | Uint16Array
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | BigInt64Array
  | BigUint64Array;

/** The notebook kernel's TypeScript cannot call `reduce` on a union of arrays unless they share this signature. */
interface Reducible {
  reduce(step: (total: number, value: number, index: number) => number, initial?: number): number;
}

/** What results are stored in. */
export type FloatArray = (Float64Array | Float32Array) & Reducible;

/** A row-major array of any rank. NaN marks a gap. */
export interface NdArray<Data extends FloatArray = FloatArray> {
  data: Data;
  shape: number[];
}

/** A view of flat data: sample [i, j, …] is `data[offset + i * stride[0] + j * stride[1] + …]`. Row-major by default. */
export interface StridedArray {
  readonly data: TypedArray | readonly (number | boolean | null)[];
  readonly shape: readonly number[];
  readonly stride?: readonly number[];
  readonly offset?: number;
}

/** Lists nested to any depth, where `null` is a gap. The innermost lists may be typed arrays. */
export type NestedList = readonly (number | boolean | null | NestedList | TypedArray)[];

/** Everything that is accepted as an array. */
export type ArrayInput = StridedArray | TypedArray | NestedList;
