import type { FloatArray } from "@nanvolve/core";
import { changeInPlace } from "../libraries/loops.js";
import { libraries } from "../libraries/registry.js";
import { viewOf } from "./source.js";

/** A stored number: a letter for its kind, as in NumPy, and its bytes. "o8" is FITS's unsigned: "i8" plus 2^63. */
export type SampleType = "u1" | "i1" | "u2" | "i2" | "u4" | "i4" | "u8" | "i8" | "o8" | "f2" | "f4" | "f8";

export function isSampleType(code: string): code is SampleType {
  return /^([ui][1248]|f[248])$/.test(code);
}

export function widthOf(type: SampleType): number {
  return Number(type[1]);
}

/** Room for decoded samples: float32 for the short floats, and float64 for all else. */
export function allocate(type: SampleType, count: number): FloatArray {
  return type === "f4" || type === "f2" ? new Float32Array(count) : new Float64Array(count);
}

/** Fills `out` with the samples that start at byte `offset` and lie `step` bytes apart. */
export function readSamples(
  view: DataView,
  type: SampleType,
  littleEndian: boolean,
  out: FloatArray,
  offset = 0,
  step = widthOf(type),
): void {
  for (let i = 0; i < out.length; i++) out[i] = sampleAt(view, offset + i * step, type, littleEndian);
}

export function sampleAt(view: DataView, at: number, type: SampleType, littleEndian: boolean): number {
  switch (type) {
    case "f4":
      return view.getFloat32(at, littleEndian);
    case "f8":
      return view.getFloat64(at, littleEndian);
    case "i2":
      return view.getInt16(at, littleEndian);
    case "i4":
      return view.getInt32(at, littleEndian);
    case "u1":
      return view.getUint8(at);
    case "u2":
      return view.getUint16(at, littleEndian);
    case "u4":
      return view.getUint32(at, littleEndian);
    case "i1":
      return view.getInt8(at);
    case "i8":
      return Number(view.getBigInt64(at, littleEndian));
    case "u8":
      return Number(view.getBigUint64(at, littleEndian));
    case "o8":
      return Number(view.getBigInt64(at, littleEndian) + 2n ** 63n);
    case "f2":
      return fromHalf(view.getUint16(at, littleEndian));
  }
}

/** IEEE 754 binary16: a sign, 5 bits of exponent biased by 15, and 10 of fraction. */
function fromHalf(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  if (exponent === 31) return fraction ? Number.NaN : sign * Number.POSITIVE_INFINITY;
  return exponent ? sign * (1024 + fraction) * 2 ** (exponent - 25) : sign * fraction * 2 ** -24;
}

/** Fills `out` with unsigned samples of 1, 2 or 4 bits, packed from the top bit of byte `offset`. */
export function readPacked(bytes: ArrayLike<number>, offset: number, bits: number, out: FloatArray): void {
  for (let i = 0, bit = 0; i < out.length; i++, bit += bits)
    out[i] = (bytes[offset + (bit >>> 3)] >> (8 - bits - (bit & 7))) & ((1 << bits) - 1);
}

/** Stores `data` at its own precision from byte `offset`, `step` bytes apart. */
export function writeSamples(
  bytes: Uint8Array,
  data: FloatArray,
  littleEndian: boolean,
  offset: number,
  step = data.BYTES_PER_ELEMENT,
): void {
  const view = viewOf(bytes);
  if (data.BYTES_PER_ELEMENT === 4)
    for (let i = 0; i < data.length; i++) view.setFloat32(offset + i * step, data[i], littleEndian);
  else for (let i = 0; i < data.length; i++) view.setFloat64(offset + i * step, data[i], littleEndian);
}

/** Reverses the bytes of each sample in place. */
export function swapBytes(bytes: Uint8Array, width: number): void {
  if (width === 1) return;
  if (libraries.swapBytes) libraries.swapBytes(bytes, width);
  else
    for (let at = 0; at < bytes.length; at += width)
      for (let low = at, high = at + width - 1; low < high; low++, high--) {
        const byte = bytes[low];
        bytes[low] = bytes[high];
        bytes[high] = byte;
      }
}

/** Turns every sample equal to `sentinel` into a gap. In float32 data, -999.9 means the float32 nearest to it. */
export function blankOut(data: FloatArray, sentinel: number): void {
  const stored = data.BYTES_PER_ELEMENT === 4 ? Math.fround(sentinel) : sentinel;
  blankBetween(data, stored, stored);
}

/** Makes gaps of the samples in a range, with its ends: of every `step`-th, from the `first`. */
export function blankBetween(data: FloatArray, low: number, high: number, first = 0, step = 1): void {
  const width = data.BYTES_PER_ELEMENT;
  const done =
    step === 1
      ? changeInPlace(data, (loops, start, length) => loops.blankBetween(start, length, width, low, high))
      : first;
  for (let at = done; at < data.length; at += step) if (data[at] <= high && data[at] >= low) data[at] = Number.NaN;
}
