import type { FloatArray } from "@nanvolve/core";
import { newResult } from "@nanvolve/core/internal";
import type { NumberType, StoredNumbers } from "../contents/variables.js";
import { readSamples, swapBytes } from "./samples.js";
import { viewOf } from "./source.js";

const ARRAYS = {
  u1: Uint8Array,
  i1: Int8Array,
  u2: Uint16Array,
  i2: Int16Array,
  u4: Uint32Array,
  i4: Int32Array,
  u8: BigUint64Array,
  i8: BigInt64Array,
  f2: Float32Array,
  f4: Float32Array,
  f8: Float64Array,
};

export const roomFor = (type: NumberType, count: number): StoredNumbers => new ARRAYS[type](count);

/** The same for a caller that writes every number, so that floats need not be cleared first. */
export const unclearedFor = (type: NumberType, count: number): StoredNumbers =>
  type[0] === "f" ? newResult(count, type !== "f8") : roomFor(type, count);

/** Aligned bytes as the numbers that they hold. */
export const viewAs = (type: NumberType, { buffer, byteOffset, length }: Uint8Array): StoredNumbers =>
  new ARRAYS[type](buffer, byteOffset, Math.floor(length / ARRAYS[type].BYTES_PER_ELEMENT));

/** Numbers in the typed array of their type. Half floats are widened to float32. */
export function typedAs(type: NumberType, values: ArrayLike<number | bigint>): StoredNumbers {
  if (values instanceof ARRAYS[type]) return values;
  if (type === "i8" || type === "u8") return ARRAYS[type].from(Array.from(values, (value) => BigInt(value || 0)));
  return new ARRAYS[type](typeof values[0] === "bigint" ? Array.from(values, Number) : (values as ArrayLike<number>));
}

/** Fills `out` from stored bytes, which are aligned if they are little-endian. It is an array of floats, or of their own type. */
export function convertInto(out: StoredNumbers, bytes: Uint8Array, type: NumberType, littleEndian = true): void {
  const view = viewOf(bytes);
  if (out instanceof BigInt64Array || out instanceof BigUint64Array)
    for (let i = 0; i < out.length; i++) out[i] = view.getBigInt64(8 * i, littleEndian);
  else if (!littleEndian || type === "i8" || type === "u8" || type === "f2")
    readSamples(view, type, littleEndian, out as FloatArray);
  else out.set(new ARRAYS[type](bytes.buffer, bytes.byteOffset, out.length));
}

export function bytesAs(type: NumberType, values: ArrayLike<number | bigint>, littleEndian: boolean): Uint8Array {
  const bytes = new Uint8Array(typedAs(type, values).slice().buffer);
  if (!littleEndian) swapBytes(bytes, ARRAYS[type].BYTES_PER_ELEMENT);
  return bytes;
}
