import type { analyse } from "chardet";
import type { decode as decodePng } from "fast-png";
import type Papa from "papaparse";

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
}

export let libraries: Libraries;

export function useLibraries(supplied: Libraries): void {
  libraries = supplied;
}
