import { formatShape, MAX_SAMPLES, option, say, sizeOf } from "@nanvolve/core/internal";
import { type FileError, refused } from "./errors.js";

/** The most bytes that one compressed stream may unpack to. */
export const MAX_UNPACKED_BYTES = 2 ** 30;

/** The most samples in a compressed image, whose file size says nothing of its memory: 2 GiB of doubles. */
export const MAX_PACKED_SAMPLES = 2 ** 28;

/** The most values in a coordinate variable, which is always read whole. */
export const MAX_COORDINATE_SAMPLES = 2 ** 27;

/** The most chunks in one read. Each takes time, even one that was never written. */
const MAX_CHUNKS = 2 ** 22;

/** The most chunks in an array that is read a box at a time. */
const MAX_STORED_CHUNKS = 2 ** 26;

/** The most samples in an array that is read a box at a time. */
export const MAX_STORED_SAMPLES = 2 ** 48;

/** A text file's lines are found by offsets of 32 bits, and each may become a string. */
export const MAX_TEXT_BYTES = 2 ** 32 - 1;
export const MAX_TEXT_LINES = 2 ** 28;
export const MAX_LINE_BYTES = 2 ** 28;
export const MAX_TEXT_COLUMNS = 2 ** 16;

/** Refuses a shape that a file claims, before anything is allocated for it. */
export function checkClaim(shape: readonly number[], limit = MAX_SAMPLES): void {
  if (shape.includes(0)) throw refused(`holds an empty array, of shape ${formatShape(shape)}`);
  if (sizeOf(shape) <= limit) return;
  throw refused(
    `claims shape ${formatShape(shape)}, which is past the limit of ${limit} samples`,
    "if it is not damaged, cut it into parts",
  );
}

const RECHUNK = "if it is not damaged, save it again with chunks of a few megabytes";

/** Refuses to read a box of this shape from chunks that are too large, or too many. `width` is the bytes of a sample. */
export function checkChunks(chunks: readonly number[], width: number, shape: readonly number[]): void {
  if (sizeOf(chunks) * width > MAX_UNPACKED_BYTES)
    throw refused(`claims chunks of ${formatShape(chunks)}, past the limit of ${MAX_UNPACKED_BYTES} bytes`, RECHUNK);
  checkChunkCount(chunks, shape, MAX_CHUNKS);
}

export function checkChunkCount(chunks: readonly number[], shape: readonly number[], limit = MAX_STORED_CHUNKS): void {
  if (sizeOf(shape.map((length, axis) => Math.ceil(length / chunks[axis]))) > limit)
    throw refused(`claims more than the limit of ${limit} chunks`, say`read a part with ${option("select")}`, RECHUNK);
}

export function tooLargeUnpacked(): FileError {
  return refused(
    `unpacks to more than the limit of ${MAX_UNPACKED_BYTES} bytes, or is truncated`,
    "decompress it first",
  );
}
