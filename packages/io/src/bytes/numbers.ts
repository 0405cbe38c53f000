import type { NumberType } from "../contents/variables.js";

const ARRAYS = {
  u1: Uint8Array,
  i1: Int8Array,
  u2: Uint16Array,
  i2: Int16Array,
  u4: Uint32Array,
  i4: Int32Array,
  f2: Float32Array,
  f4: Float32Array,
  f8: Float64Array,
};

/** Numbers in the typed array of their type. Half floats are widened to float32. */
export function typedAs(type: NumberType, values: ArrayLike<number>): ArrayBufferView {
  if (type !== "i8" && type !== "u8") return new ARRAYS[type](values);
  return (type === "i8" ? BigInt64Array : BigUint64Array).from(Array.from(values, BigInt));
}

export function bytesAs(type: NumberType, values: ArrayLike<number>, littleEndian: boolean): Uint8Array {
  const bytes = new Uint8Array(typedAs(type, values).buffer);
  const width = bytes.length / values.length;
  if (!littleEndian) for (let at = 0; at < bytes.length; at += width) bytes.subarray(at, at + width).reverse();
  return bytes;
}

/** Little-endian bytes as numbers, without a copy. Undefined for the types that have no array of plain numbers. */
export function viewAs(type: NumberType, { buffer, byteOffset, length }: Uint8Array): ArrayLike<number> | undefined {
  return type === "i8" || type === "u8" || type === "f2"
    ? undefined
    : new ARRAYS[type](buffer, byteOffset, length / Number(type[1]));
}
