import { libraries } from "../libraries/registry.js";
import { damaged } from "../validation/errors.js";
import { MAX_UNPACKED_BYTES, tooLargeUnpacked } from "../validation/limits.js";
import { viewOf } from "./source.js";

/** Unpacks a stream inside a file, whose headers allow it `limit` bytes. */
export function inflate(bytes: Uint8Array, limit: number): Uint8Array {
  if (limit > MAX_UNPACKED_BYTES) throw tooLargeUnpacked();
  const unpacked = tryInflate(bytes, limit);
  if (!unpacked) throw damaged(`a compressed block unpacks to more than the ${limit} bytes that its header allows`);
  return unpacked;
}

/** Unpacks a whole gzip file. */
export function gunzip(bytes: Uint8Array): Uint8Array {
  // The last four bytes state the size. Deflate shrinks by 1032 at most, so a larger claim is the ragged end of a cut file.
  const claimed = bytes.length < 18 ? 0 : viewOf(bytes).getUint32(bytes.length - 4, true);
  if (claimed > MAX_UNPACKED_BYTES && claimed <= 1032 * bytes.length) {
    // A large cut file can make such a claim too, so the message allows for both.
    throw tooLargeUnpacked();
  }
  const unpacked = tryInflate(bytes, MAX_UNPACKED_BYTES);
  if (!unpacked) throw tooLargeUnpacked();
  return unpacked;
}

function tryInflate(bytes: Uint8Array, limit: number): Uint8Array | undefined {
  try {
    return libraries.inflate(bytes, limit);
  } catch (error) {
    throw damaged(`its compressed data is truncated or corrupt (${(error as Error).message})`);
  }
}
