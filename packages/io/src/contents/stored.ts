// An array in a file, read or written a box at a time. Each format implements these, so that `read` with `select` and
// `smoothFile` need know none of them.
import type { FloatArray } from "@nanvolve/core";
import type { FileArray } from "./types.js";

/** All of an array from a file but its samples. Its shape may be past the limit of an array in memory. */
export type FileLabels = Omit<FileArray, "data">;

/** A box of samples, on the axes of the array as it is read: without those of length 1. */
export interface Box {
  first: number[];
  shape: number[];
}

export interface StoredArray {
  readonly labels: FileLabels;
  readonly isFloat32: boolean;
  /** The shape of the boxes that are stored as one, where the format has such. Otherwise the samples are row-major. */
  readonly chunks?: number[];
  /** The box's samples, row-major, with gaps as NaN. It reads only what it needs. */
  read(box: Box): FloatArray;
  /** Frees what a library holds for it. */
  close?(): void;
}

export interface ArrayWriter {
  /** If present, each box that is written must be made of whole chunks of this shape, short of the array's far edges. */
  readonly chunks?: number[];
  /** Takes each sample once. The boxes come in any order. */
  write(box: Box, data: FloatArray): void;
  /** Completes the file, once every sample has been written. */
  finish(): void;
}

/** Where a writer puts a file's bytes: in memory, or in a draft on disk. Bytes that are passed over are zero. */
export interface Sink {
  put(offset: number, bytes: Uint8Array): void;
}
