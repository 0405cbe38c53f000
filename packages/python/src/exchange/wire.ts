// The form in which values cross between Python and V8: JSON, with arrays left in memory that both sides can reach.
// nanvolve/_wire.py is the other end.
import type { FloatArray, NdArray } from "@nanvolve/core";
import { sizeOf, typedArrayName } from "@nanvolve/core/internal";
import { leave, reserve, shared } from "./mailbox.js";

const TYPES = { float64: Float64Array, float32: Float32Array, uint8: Uint8Array };

/** The offset is in bytes. */
type Place = [type: keyof typeof TYPES, shape: readonly number[], offset: number];

/** The shared memory grows to this many bytes for arrays that could do without it. */
const MOST_FOR_RESULTS = 2 ** 25;

/** Python writes NaN and the infinities bare, though JSON has none. */
export function parsed(text: string): unknown {
  const boxed = (word: string) => (word[0] === '"' ? word : `{"$number":"${word}"}`);
  return JSON.parse(/NaN|Infinity/.test(text) ? text.replace(/"(?:[^"\\]+|\\.)*"|NaN|-?Infinity/g, boxed) : text);
}

/** Puts arrays and such numbers in the places of their descriptions, in place. */
export function decoded(value: unknown, memory: ArrayBuffer): unknown {
  if (typeof value !== "object" || value === null) return value;
  const fields = value as Record<string, unknown>;
  if (fields.$number) return Number(fields.$number);
  if (fields.$array) {
    const [type, shape, offset] = fields.$array as Place;
    return { data: new TYPES[type](memory, offset, sizeOf(shape)), shape };
  }
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value))
    if (typeof fields[key] === "object") fields[key] = decoded(fields[key], memory);
  return value;
}

/** One answer's share of the memory that both sides can reach. */
export class Exchange {
  private readonly memory = shared;
  /** The bytes that were asked for in vain. There will be room for them next time. */
  private lacked = 0;

  /** The question's own arrays end at `used`. */
  constructor(private used: number) {}

  /** Memory for a result, if there is room. It has been used before, and so is quick to fill. */
  readonly roomFor = (given: new (length: number) => FloatArray, length: number): FloatArray | undefined => {
    const Type = given as typeof Float64Array;
    const bytes = length * Type.BYTES_PER_ELEMENT;
    if (this.used + bytes <= this.memory.byteLength) return new Type(this.memory, this.take(bytes), length);
    this.lacked += bytes + 64;
    return undefined;
  };

  /** The offset of these many bytes. The shared memory grows if it must. */
  private take(bytes: number): number {
    const offset = this.used;
    this.used += 64 * Math.ceil(bytes / 64);
    if (offset + bytes > shared.byteLength) reserve(this.used + 2 ** 20, Math.min(offset, shared.byteLength));
    return offset;
  }

  /** The description of an array, which is copied to the shared memory unless it is there. */
  place({ data, shape }: NdArray): { $array: Place } {
    const type = data instanceof Float64Array ? "float64" : data instanceof Float32Array ? "float32" : "uint8";
    if (data.buffer === this.memory) return { $array: [type, shape, data.byteOffset] };
    const offset = this.take(data.byteLength);
    new TYPES[type](shared, offset, data.length).set(data);
    return { $array: [type, shape, offset] };
  }

  /** Anything with `data` and `shape` goes as an array. */
  send(reply: unknown): void {
    const text = JSON.stringify(reply, (_, value) => {
      if (typeof value === "number") return Number.isFinite(value) ? value : { $number: String(value) };
      return value?.data && typedArrayName(value.data) ? this.place(value) : value;
    });
    const spare = this.used + this.lacked <= MOST_FOR_RESULTS ? this.lacked : 0;
    leave(text, this.take(2 * text.length + spare));
  }
}

/** Whether two replies would be sent alike. */
export function isAlike(one: unknown, other: unknown): boolean {
  if (one === other) return true;
  if (typeof one !== "object" || typeof other !== "object" || !one || !other || ArrayBuffer.isView(one)) return false;
  if (Array.isArray(one))
    return Array.isArray(other) && one.length === other.length && one.every((entry, i) => isAlike(entry, other[i]));
  const [first, second] = [one, other] as Record<string, unknown>[];
  let keys = 0;
  for (const key in first) if (++keys && !isAlike(first[key], second[key])) return false;
  return keys === Object.keys(second).length;
}
