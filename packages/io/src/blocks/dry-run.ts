// What `smoothFile` would do.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { sizeOf, type WidthOnAxis } from "@nanvolve/core/internal";
import { toPath } from "../disk/paths.js";
import { openSmoothing } from "./file-smoothing.js";
import { checkNotInput, openOutputs, pathsOf } from "./outputs.js";
import type { SmoothFileOptions, SmoothFileResult } from "./types.js";

export interface FilePlan extends SmoothFileResult {
  /** The kernel in words, and its width along each axis. */
  kernel: string;
  widths: WidthOnAxis[];
  /** `padded` is a block's shape with its halo. `bytes` is the memory of those that are worked on at once. */
  blocks: { shape: number[]; padded: number[]; count: number; threads: number; bytes: number };
  /** The size of the samples in all the files, without headers or compression. */
  bytes: number;
  /** Whether the input or the output is of a format that is held whole in memory. */
  isInMemory: boolean;
}

/** It throws and warns as `smoothFile` would, but does not mind whether the output or its folder exists. */
export function planSmoothFile(input: string | URL, output: string | URL, options: SmoothFileOptions): FilePlan {
  const [from, to] = [toPath(input), toPath(output)];
  const opened = openSmoothing(from, options);
  // Only a format's writer knows its chunks, and what it refuses.
  const folder = mkdtempSync(join(tmpdir(), "nanvolve-"));
  try {
    checkNotInput(opened, from, to);
    const { labels, files, schedule, close } = openOutputs(opened, join(folder, basename(to)), options);
    close();
    const { shape, padded, grid, workers, bytes } = schedule;
    const threads = Math.max(1, workers);
    return {
      files: pathsOf(opened, to),
      shape: labels.shape,
      history: labels.history ?? [],
      kernel: opened.smoothing.kernel,
      widths: opened.smoothing.widths,
      blocks: { shape, padded, count: sizeOf(grid), threads, bytes: threads * bytes },
      bytes: files.length * sizeOf(labels.shape) * (opened.stored.isFloat32 ? 4 : 8),
      isInMemory: Boolean(opened.stored.isInMemory) || files[0].writer.isInMemory,
    };
  } finally {
    opened.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
