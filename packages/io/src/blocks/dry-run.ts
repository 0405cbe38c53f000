// What `smoothFile` would do.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { sizeOf, type WidthOnAxis } from "@nanvolve/core/internal";
import { toPath } from "../disk/paths.js";
import { oncePerWarning } from "../whole/bytes.js";
import { checkFileOptions } from "../whole/options.js";
import type { SmoothFileOptions, SmoothFileResult } from "../whole/types.js";
import { checkNotInput, inputPaths, startRun } from "./file-run.js";
import { spillingSchedule } from "./spill.js";

/** The kernel, the widths and the blocks are those of the first array that is smoothed. */
export interface FilePlan extends SmoothFileResult {
  /** The kernel in words, and its width along each axis. */
  kernel: string;
  widths: WidthOnAxis[];
  /** `padded` is a block's shape with its halo. `bytes` is the memory of those that are worked on at once. */
  blocks: { shape: number[]; padded: number[]; count: number; threads: number; bytes: number };
  /** The size of the new samples, without headers or compression. */
  bytes: number;
  /** Whether the input or the output is of a format that is held whole in memory. */
  isInMemory: boolean;
}

/** It throws and warns as `smoothFile` would, but does not mind whether the output or its folder exists. */
export function planSmoothFile(input: string | URL, output: string | URL, options: SmoothFileOptions = {}): FilePlan {
  const [from, to] = [toPath(input), toPath(output)];
  checkFileOptions("smoothFile", options);
  checkNotInput(inputPaths(from, options), to);
  // Only a format's writer knows its chunks, and what it refuses.
  const folder = mkdtempSync(join(tmpdir(), "nanvolve-"));
  try {
    return oncePerWarning()(() => {
      const { opening, steps, outputs, drafts, close } = startRun(from, join(folder, basename(to)), options);
      try {
        const opened = opening.open(steps[0]);
        const { shape, padded, grid, workers, bytes } = spillingSchedule(opened, options, outputs.targets[0].chunks);
        const threads = Math.max(1, workers);
        const { history, smoothed, copied, leftOut } = outputs;
        return {
          files: drafts.map(({ path }, index) =>
            index === 0 ? to : to.slice(0, -basename(to).length) + basename(path),
          ),
          shape: outputs.shape,
          history,
          smoothed,
          copied,
          leftOut,
          kernel: opened.smoothing.kernel,
          widths: opened.smoothing.widths,
          blocks: { shape, padded, count: sizeOf(grid), threads, bytes: threads * bytes },
          bytes: outputs.bytes,
          isInMemory: Boolean(opened.measurement.isInMemory) || outputs.isInMemory || drafts[0].isInMemory,
        };
      } finally {
        close();
      }
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
