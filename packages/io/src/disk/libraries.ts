import { totalmem } from "node:os";
import type { Libraries } from "../libraries/registry.js";
import { startCrew } from "./crew.js";
import { load } from "./load.js";
import { runOnThread } from "./task-thread.js";

export const zlib = (): typeof import("node:zlib") => load("node:zlib");

/** Each library loads when a file first needs it. Node's zlib stands in for fflate, being native. */
export const nodeLibraries: Libraries = {
  inflate(bytes, limit) {
    try {
      // A limit that is not large is a block's own size, and one buffer for it saves joining many.
      const chunkSize = limit <= 2 ** 27 ? Math.max(64, limit + 1) : undefined;
      return zlib().unzipSync(bytes, { maxOutputLength: limit, chunkSize });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") return undefined;
      throw error;
    }
  },
  isInflateNative: true,
  inflateStart: (bytes) => zlib().inflateRawSync(bytes, { finishFlush: zlib().constants.Z_SYNC_FLUSH }),
  totalMemory: () => Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY),
  deflate: (bytes) => zlib().deflateSync(bytes, { level: 1 }),
  unzstd: (bytes, out) => load("fzstd").decompress(bytes, out),
  swapBytes: (bytes, width) =>
    Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)[
      width === 2 ? "swap16" : width === 4 ? "swap32" : "swap64"
    ](),
  decodePng: (bytes, options) => load("fast-png").decode(bytes, options),
  analyseText: (bytes) => load("chardet").analyse(bytes),
  papa: () => load("papaparse"),
  runOnThread,
  startCrew,
};
