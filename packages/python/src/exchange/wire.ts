// The form in which values cross between Python and V8: JSON, with arrays left in memory that both sides can reach.
// nanvolve/_wire.py is the other end.
import type { FloatArray } from "@nanvolve/core";
import { sizeOf, typedArrayName } from "@nanvolve/core/internal";

const TYPES = { float64: Float64Array, float32: Float32Array, uint8: Uint8Array };

/** The offset is in bytes. `buffer` says which of the reply's own buffers it is in, unless it is in the shared one. */
type Place = [type: keyof typeof TYPES, shape: number[], offset: number, buffer?: number | null];

/** Up to this many bytes, an array is copied to the shared memory, which spares Python a round trip to find it. */
const MOST_COPIED = 2 ** 19;

/** One call's share of the memory that both sides can reach. Its first double is the share of the work that is done. */
export class Exchange {
  /** Those that the reply's arrays are in, besides the shared one. */
  readonly buffers: ArrayBufferLike[] = [];

  /** The message's own arrays end at `used`. */
  constructor(
    private readonly shared: ArrayBuffer,
    private used: number,
  ) {}

  readonly onProgress = (share: number): void => void new Float64Array(this.shared, 0, 1).fill(share);

  /** Memory for a result, if there is room. It has been used before, and so is quick to fill. */
  readonly roomFor = (given: new (length: number) => FloatArray, length: number): FloatArray | undefined => {
    const Type = given as typeof Float64Array;
    const bytes = length * Type.BYTES_PER_ELEMENT;
    if (this.used + bytes > this.shared.byteLength) return undefined;
    const room = new Type(this.shared, this.used, length);
    this.used += 64 * Math.ceil(bytes / 64);
    return room;
  };

  /** Puts arrays in the places of their descriptions, in place. */
  decode(value: unknown): unknown {
    if (typeof value !== "object" || value === null) return value;
    const fields = value as Record<string, unknown>;
    if (fields.$array) {
      const [type, shape, offset] = fields.$array as Place;
      return { data: new TYPES[type](this.shared, offset, sizeOf(shape)), shape };
    }
    for (const key of Array.isArray(value) ? value.keys() : Object.keys(value))
      if (typeof fields[key] === "object") fields[key] = this.decode(fields[key]);
    return value;
  }

  /** Anything with `data` and `shape` goes as an array. */
  encode(reply: unknown): string {
    return JSON.stringify(reply, (_, value) => {
      // JSON has no NaN or infinities.
      if (typeof value === "number") return Number.isFinite(value) ? value : { $number: String(value) };
      const type = typedArrayName(value?.data)?.replace("Array", "").toLowerCase();
      if (!type) return value;
      const given: FloatArray = value.data;
      const copy =
        given.buffer !== this.shared && given.byteLength <= MOST_COPIED
          ? this.roomFor(given.constructor as never, given.length)
          : undefined;
      copy?.set(given);
      const { buffer, byteOffset } = copy ?? given;
      return { $array: [type, value.shape, byteOffset, buffer === this.shared ? null : this.buffers.push(buffer) - 1] };
    });
  }
}
