import { inflate } from "../bytes/inflate.js";
import { viewOf } from "../bytes/source.js";
import { libraries } from "../libraries/registry.js";
import { damaged, unsupported } from "../validation/errors.js";
import { MAX_UNPACKED_BYTES, tooLargeUnpacked } from "../validation/limits.js";

/** Unpacks a strip or tile into at most `limit` bytes. */
type Codec = (packed: Uint8Array, limit: number) => Uint8Array;

const CODECS: Record<number, Codec> = {
  1: (packed, limit) => packed.subarray(0, limit),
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

/** Each table entry is one code's output and the byte after it, so it is kept as a place in the output and a length. */
const STARTS = Int32Array.from({ length: TABLE_SIZE + 1 }, (_, code) => code);
const LENGTHS = new Int32Array(TABLE_SIZE + 1).fill(1);

function decodeLzw(packed: Uint8Array, limit: number): Uint8Array {
  if (limit > MAX_UNPACKED_BYTES) throw tooLargeUnpacked();
  // The single bytes lie before the output. Bytes are copied four at a time, and the last string may be as long as the table.
  const out = new Uint8Array(CLEAR + limit + TABLE_SIZE + 4);
  out.set(STARTS.subarray(0, CLEAR));
  return out.subarray(CLEAR, Math.min(unpackCodes(viewOf(packed), viewOf(out), CLEAR + limit), CLEAR + limit));
}

function unpackCodes(packed: DataView, out: DataView, limit: number): number {
  const starts = STARTS;
  const lengths = LENGTHS;
  const end = packed.byteLength;
  let size = CLEAR | 0;
  let entries = (END + 1) | 0;
  let at = 0;
  let used = 0;
  while (size < limit) {
    // Codes are 9 to 12 bits wide: enough for the number of entries, counting the one that the last code began.
    const width = entries < 2048 ? 32 - Math.clz32(entries) : 12;
    let word: number;
    if (at + 4 <= end) word = packed.getInt32(at);
    else if (used + width > 8 * (end - at)) break;
    else word = (packed.getUint16(at) << 16) | (at + 2 < end ? packed.getUint8(at + 2) << 8 : 0);
    const code = (word << used) >>> (32 - width);
    at += (used + width) >> 3;
    used = (used + width) & 7;
    if (code >> 1 === 128) {
      if (code === END) break;
      entries = END + 1;
      continue;
    }
    if (code >= entries) throw damaged("its LZW data is corrupt");
    const from = starts[code];
    const length = lengths[code];
    out.setInt32(size, out.getInt32(from, true), true);
    for (let i = 4; i < length; i += 4) out.setInt32(size + i, out.getInt32(from + i, true), true);
    // The newest entry ends with the first byte that it writes.
    if (from + length > size) out.setUint8(size + length - 1, out.getUint8(from));
    if (entries <= TABLE_SIZE) {
      starts[entries] = size;
      lengths[entries++] = length + 1;
    }
    size += length;
  }
  return size;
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
