// An array in a file, read or written a box at a time. Each format implements these, so that `read` with `select` and
// `smoothFile` need know none of them.

import type { FloatArray, NdArray } from "@nanvolve/core";
import { type CompanionName, gather, type Run, sameShape, stridesOf } from "@nanvolve/core/internal";
import type { FileArray } from "./types.js";

/** All of an array from a file but its samples. Its shape may be past the limit of an array in memory. */
export type FileLabels = Omit<FileArray, "data" | CompanionName>;

/** A box of samples, on the axes of the array as it is read: without those of length 1. */
export interface Box {
  first: number[];
  shape: number[];
}

export interface Samples {
  readonly isFloat32: boolean;
  /** The box's samples, row-major, with gaps as NaN. It reads only what it needs. */
  read(box: Box): FloatArray;
}

export interface StoredArray extends Samples {
  readonly labels: FileLabels;
  /** The shape of the boxes that are stored as one, where the format has such. Otherwise the samples are row-major. */
  readonly chunks?: number[];
  /** Whether the format has no boxes, so that it was decoded whole. */
  readonly isInMemory?: boolean;
  /** Frees what a library holds for it. */
  close?(): void;
}

export type BoxWriter = (box: Box, data: FloatArray) => void;

export interface ArrayWriter {
  /** Whether the format takes no boxes, so that the arrays are gathered in memory first. */
  readonly isInMemory?: boolean;
  /** If present, each box that is written must be made of whole chunks of this shape, short of the array's far edges. */
  readonly chunks?: number[];
  /** Takes each sample once. The boxes come in any order. `array` is 0 for the values, and counts the extras from 1. */
  write(box: Box, data: FloatArray, array?: number): void;
  /** Completes the file, once every sample has been written. */
  finish(): void;
}

/** Where a writer puts a file's bytes: in memory, or in a draft on disk. Bytes that are passed over are zero. */
export interface Sink {
  /** The bytes are copied, so the caller may use them again. */
  put(offset: number, bytes: Uint8Array): void;
  /** Bytes that have been put. They hold until the next are. */
  fetch(offset: number, length: number): Uint8Array;
  /** For a draft on disk: its descriptor, open for reading and writing, by which another thread can reach it. */
  readonly descriptor?: number;
}

/** Where a writer puts the files of a folder. A key is a path inside it, with "/" between its parts. */
export interface FolderSink {
  put(key: string, bytes: Uint8Array): void;
}

/** A file's bytes, fetched in pieces so that a large file on disk is never held whole. */
export interface Source {
  readonly size: number;
  /** The range must lie inside the file. The result may be `scratch`, or the caller's own bytes: never write to it. */
  fetch(offset: number, length: number, scratch?: Uint8Array): Uint8Array;
  /** For a file on disk: the bytes of one beside it, if that exists. `rename` makes its name from this file's. */
  sidecar?(rename: (name: string) => string): Uint8Array | undefined;
  /** For a file on disk: its descriptor, by which another thread can read it. */
  readonly descriptor?: number;
}

/** The files of a folder, by key. */
export interface Folder {
  /** Undefined if there is no such file. */
  get(key: string): Promise<Uint8Array | undefined> | Uint8Array | undefined;
  /** The names of the folders directly inside one. The key of the top is "". */
  list(key: string): Promise<string[]> | string[];
  /** Part of a file, where that is cheaper than all of it. A negative offset counts from the end. */
  getRange?(key: string, offset: number, length: number): Promise<Uint8Array | undefined> | Uint8Array | undefined;
  /** For a folder on disk: its path, by which another thread can read it. */
  readonly path?: string;
}

export const wholeBox = (shape: readonly number[]): Box => ({ first: shape.map(() => 0), shape: [...shape] });

export const runsOf = ({ first, shape }: Box) => first.map((start, axis): Run[] => [[start, shape[axis]]]);

/** Samples that were decoded whole. A box of all of them is the array itself, and no copy. */
export function inMemory({ data, shape }: NdArray): Omit<StoredArray, "labels"> {
  const view = { data, shape, stride: stridesOf(shape), offset: 0 };
  const read = (box: Box) => (sameShape(box.shape, shape) ? data : gather(view, runsOf(box)));
  return { isFloat32: data.BYTES_PER_ELEMENT === 4, isInMemory: true, read };
}

/** An array's labels. Coordinates that are computed on first use stay so. */
export function withoutSamples(array: FileArray): FileLabels {
  const { data: _, ...fields } = Object.getOwnPropertyDescriptors(array);
  return Object.defineProperties({}, fields) as FileLabels;
}
