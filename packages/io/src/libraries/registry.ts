import type { analyse } from "chardet";
import type { decode as decodePng } from "fast-png";
import type Papa from "papaparse";

export interface Crew<Args extends unknown[], Result> {
  /** Starts a piece. Its arguments are as a task's. Each `use` is called in its turn, here or in a later call. */
  add(args: Args, use: (result: Result) => void): void;
  /** Waits for every piece, and uses it. */
  finish(): void;
}

export interface Work<Args extends unknown[], Result> {
  /** The task that does a piece on another thread. */
  module: string;
  task: string;
  /** Does a piece for the calling thread. */
  here(...args: Args): Result;
  /** Whether that is itself a call of the task, so that the caller would only wait. */
  isRemote?: boolean;
  /** The memory of one piece, where the file decides that. */
  bytes?: number;
}

/** What the formats need from outside. Each entry point supplies it: Node on first use, so that importing stays quick. */
export interface Libraries {
  /** Unpacks a gzip or zlib stream. Gives undefined once the output passes `limit` bytes, and throws if it is corrupt. */
  inflate(bytes: Uint8Array, limit: number): Uint8Array | undefined;
  isInflateNative?: boolean;
  /** Unpacks as much of a raw Deflate stream as its first bytes hold. */
  inflateStart(bytes: Uint8Array): Uint8Array;
  /** The bytes of memory that the process could ever have, where that is known. */
  totalMemory?(): number;
  /** Packs a zlib stream, for speed more than size. */
  deflate(bytes: Uint8Array): Uint8Array;
  /** Unpacks a Zstandard frame into `out`, and throws if it is corrupt. */
  unzstd(bytes: Uint8Array, out: Uint8Array): void;
  /** Reverses the bytes of each sample in place, where there is a quicker way than a DataView. */
  swapBytes?(bytes: Uint8Array, width: number): void;
  decodePng: typeof decodePng;
  /** The encodings that some bytes could be in, the likeliest first. */
  analyseText: typeof analyse;
  papa(): Pick<typeof Papa, "parse">;
  /** Node's way to wait for a task: it runs on another thread. See tasks.ts. */
  runOnThread?(module: string, task: string, args: unknown[]): unknown;
  /** Node's way to share out work. See crew.ts. */
  startCrew?<Args extends unknown[], Result>(
    work: Work<Args, Result>,
    nanoseconds: number,
    mostThreads: number,
  ): Crew<Args, Result> | undefined;
}

export let libraries: Libraries;

export function useLibraries(supplied: Libraries): void {
  libraries = supplied;
}
