import { parentPort, workerData } from "node:worker_threads";
import { type Block, type Report, withWarnings } from "@nanvolve/core/internal";
import { openSmoothing } from "./file-smoothing.js";
import { buffersOf, release } from "./release.js";
import type { WorkerReply, WorkerSetup } from "./workers.js";

/** Answers each block with its result. Any error ends the thread. */
export function serveBlocks(): void {
  const { input, options } = workerData as WorkerSetup;
  // The calling thread has opened the same files, and given their warnings.
  const opened = withWarnings(
    () => {},
    () => openSmoothing(input, options),
  );
  parentPort?.on("message", (block: Block) => {
    let spent: ArrayBuffer[] = [];
    const warnings: Report[] = [];
    const result = withWarnings(
      (warning) => warnings.push(warning),
      () =>
        opened.compute(block, (samples) => {
          spent = buffersOf(samples);
        }),
    );
    const reply: WorkerReply = { result, warnings };
    parentPort?.postMessage(reply, buffersOf(result));
    release(spent.filter((buffer) => buffer.byteLength > 0));
  });
}
