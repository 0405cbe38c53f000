import type { FloatArray } from "@nanvolve/core";
import { inflate } from "../bytes/inflate.js";
import { libraries } from "../libraries/registry.js";
import { damaged, unsupported } from "../validation/errors.js";
import { MAX_UNPACKED_BYTES, tooLargeUnpacked } from "../validation/limits.js";

/** Unpacks a strip or tile into at most `limit` bytes of its own, which the caller may change. */
type Codec = (packed: Uint8Array, limit: number) => Uint8Array;

const CODECS: Record<number, Codec> = {
  1: (packed, limit) => new Uint8Array(packed.subarray(0, limit)),
  5: decodeLzw,
  8: inflate,
  32946: inflate,
  32773: decodePackBits,
  50000: decodeZstd,
};

const OTHER_CODECS: Record<number, string> = {
  2: "CCITT",
  3: "CCITT",
  4: "CCITT",
  6: "JPEG",
  7: "JPEG",
  34712: "JPEG 2000",
  34887: "LERC",
  34925: "LZMA",
  50001: "WebP",
};

export function codecOf(compression: number): Codec {
  if (compression in CODECS) return CODECS[compression];
  throw unsupported(
    `${OTHER_CODECS[compression] ?? `type ${compression}`} compression`,
    "save it with Deflate, LZW, Zstandard or none",
  );
}

function decodeZstd(packed: Uint8Array, limit: number): Uint8Array {
  if (limit > MAX_UNPACKED_BYTES) throw tooLargeUnpacked();
  const out = new Uint8Array(limit);
  try {
    libraries.unzstd(packed, out);
  } catch (error) {
    throw damaged(`its Zstandard data is truncated or corrupt (${(error as Error).message})`);
  }
  return out;
}

const CLEAR = 256;
const END = 257;
const TABLE_SIZE = 4096;

/** Each table entry is an earlier output plus the byte after it, so it is kept as a place in the output. */
function decodeLzw(packed: Uint8Array, limit: number): Uint8Array {
  const out = new Uint8Array(limit);
  const starts = new Uint32Array(TABLE_SIZE);
  const lengths = new Uint32Array(TABLE_SIZE);
  let [size, entries, bit] = [0, END + 1, 0];
  while (size < limit) {
    // Codes are 9 to 12 bits wide: enough for the number of entries, counting the one that the last code began.
    const width = Math.min(12, 32 - Math.clz32(entries));
    if (bit + width > 8 * packed.length) break;
    const at = Math.floor(bit / 8);
    const window = (packed[at] << 16) | (packed[at + 1] << 8) | packed[at + 2];
    const code = (window >> (24 - width - (bit % 8))) & ((1 << width) - 1);
    bit += width;
    if (code === END) break;
    if (code === CLEAR) {
      entries = END + 1;
      continue;
    }
    if (code >= entries) throw damaged("its LZW data is corrupt");
    const length = code < CLEAR ? 1 : lengths[code];
    if (code < CLEAR) out[size] = code;
    // Byte by byte, since the newest entry ends with the first byte that it writes.
    else for (let i = 0, from = starts[code]; i < length; i++) out[size + i] = out[from + i];
    if (entries < TABLE_SIZE) {
      starts[entries] = size;
      lengths[entries++] = length + 1;
    }
    size += length;
  }
  return out.subarray(0, size);
}

/** A byte n up to 127 is followed by n + 1 literal bytes; one above 128, by a byte to repeat 257 - n times. */
function decodePackBits(packed: Uint8Array, limit: number): Uint8Array {
  const out = new Uint8Array(limit);
  let size = 0;
  for (let at = 0; at + 1 < packed.length && size < limit; ) {
    const lead = packed[at++];
    if (lead > 128) {
      out.fill(packed[at++], size, size + 257 - lead);
      size += 257 - lead;
    } else if (lead < 128) {
      const literal = packed.subarray(at, at + Math.min(lead + 1, limit - size));
      out.set(literal, size);
      size += literal.length;
      at += lead + 1;
    }
  }
  return out.subarray(0, size);
}

/** Fills `out` with unsigned samples of any number of bits, packed from the top bit of the first byte. */
export function readBits(bytes: Uint8Array, bits: number, out: FloatArray): void {
  for (let i = 0, at = 0, held = 0, count = 0; i < out.length; i++) {
    for (; count < bits; count += 8) held = 256 * held + bytes[at++];
    count -= bits;
    out[i] = Math.floor(held / (1 << count));
    held -= out[i] * (1 << count);
  }
}

/** Predictor 2, in place: each integer of `width` bytes is stored less the one `channels` before it. */
export function sumDifferences(row: Uint8Array, width: number, channels: number, littleEndian: boolean): void {
  const back = width * channels;
  for (let sample = back; sample < row.length; sample += width) {
    for (let i = 0, carry = 0; i < width; i++) {
      const at = sample + (littleEndian ? i : width - 1 - i);
      const sum = row[at] + row[at - back] + carry;
      row[at] = sum;
      carry = sum >> 8;
    }
  }
}

/** Predictor 3, in place: floats are split into planes of bytes, the most significant first, and then differenced. */
export function joinFloatPlanes(row: Uint8Array, width: number, channels: number): void {
  sumDifferences(row, 1, channels, false);
  const planes = new Uint8Array(row);
  const count = row.length / width;
  for (let byte = 0; byte < width; byte++)
    for (let i = 0; i < count; i++) row[i * width + byte] = planes[byte * count + i];
}
