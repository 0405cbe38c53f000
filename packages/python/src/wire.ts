// The form in which values cross between Python and V8: JSON, with arrays left in memory that both sides can reach.
// nanvolve/_wire.py is the other end.
import { sizeOf, typedArrayName } from "@nanvolve/core/internal";
import { toCamelCase } from "./spelling.js";

const TYPES = { float64: Float64Array, float32: Float32Array, uint8: Uint8Array };

interface ArrayPlace {
  type: keyof typeof TYPES;
  shape: number[];
  /** In bytes. */
  offset: number;
  /** Which of the reply's buffers it is in, unless it is in the shared one. */
  buffer?: number;
}

/** JSON has no NaN or infinities. */
type Wired = { $array: ArrayPlace } | { $number: string } | { $options: object } | { $constant: unknown };

export function decode(json: string, shared: ArrayBuffer): unknown {
  return JSON.parse(json, (_, value: Wired | null) => {
    if (typeof value !== "object" || value === null) return value;
    if ("$number" in value) return Number(value.$number);
    if ("$constant" in value) return () => value.$constant;
    if ("$options" in value)
      return Object.fromEntries(Object.entries(value.$options).map(([name, option]) => [toCamelCase(name), option]));
    if (!("$array" in value)) return value;
    const { type, offset, shape } = value.$array;
    return { data: new TYPES[type](shared, offset, sizeOf(shape)), shape };
  });
}

/** Anything with `data` and `shape` goes as an array. Buffers other than the shared one are added to `buffers`. */
export function encode(reply: unknown, shared: ArrayBuffer, buffers: ArrayBufferLike[]): string {
  return JSON.stringify(reply, (_, value) => {
    if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
    const type = typedArrayName(value?.data)?.replace("Array", "").toLowerCase();
    if (!type) return value;
    const { buffer, byteOffset: offset } = value.data as ArrayBufferView;
    return {
      $array: { type, shape: value.shape, offset, buffer: buffer === shared ? undefined : buffers.push(buffer) - 1 },
    };
  });
}
