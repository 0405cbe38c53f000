import { parentPort, workerData } from "node:worker_threads";
import type { Block } from "@nanvolve/core/internal";
import { openJob } from "./job.js";
import { buffersOf, release } from "./release.js";
import type { WorkerReply, WorkerSetup } from "./workers.js";

/** Answers each block with its result. Any error ends the thread. */
export function serveBlocks(): void {
  const { input, options } = workerData as WorkerSetup;
  const warnings: string[] = [];
  console.warn = (message) => warnings.push(String(message).replace(/^nanvolve: /, ""));
  const job = openJob(input, options);
  // The calling thread has opened the same job, and given these warnings.
  warnings.length = 0;
  parentPort?.on("message", (block: Block) => {
    let spent: ArrayBuffer[] = [];
    const result = job.compute(block, (samples) => {
      spent = buffersOf(samples);
    });
    const reply: WorkerReply = { result, warnings: warnings.splice(0) };
    parentPort?.postMessage(reply, buffersOf(result));
    release(spent.filter((buffer) => buffer.byteLength > 0));
  });
}
