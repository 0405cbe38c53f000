import { parentPort, workerData } from "node:worker_threads";
import { type Report, withWarnings } from "@nanvolve/core/internal";
import { buffersOf, release } from "../bytes/release.js";
import { fileSource } from "../disk/files.js";
import { openPath } from "../disk/read.js";
import { running, stop } from "../disk/threads.js";
import { readingOptions } from "../whole/options.js";
import { openingOf } from "../whole/part-smoothing.js";
import type { WorkerReply, WorkerRequest, WorkerSetup } from "./workers.js";

/** The calling thread has opened the same arrays, and given their warnings. */
const quietly = <Result>(action: () => Result) => withWarnings(() => {}, action);

/** Answers each block with its result. Any error ends the thread. */
export function serveBlocks(): void {
  const { input, options } = workerData as WorkerSetup;
  const file = quietly(() => openPath(input, readingOptions(options)));
  const opening = openingOf(file, options);
  // The usual chunks are read without the HDF5 library, whose thread takes 50 MB. Any others start it again.
  if (file.format === "netcdf") running.forEach(stop);
  parentPort?.on("message", ({ step, block, spilled }: WorkerRequest) => {
    const opened = quietly(() => opening.open(step));
    const [spent, warnings]: [unknown[], Report[]] = [[], []];
    const result = withWarnings(
      (warning) => warnings.push(warning),
      () =>
        opened.compute(
          block,
          (arrays) => spent.push(...arrays),
          spilled === undefined ? undefined : fileSource(spilled),
        ),
    );
    const reply: WorkerReply = { result, warnings };
    parentPort?.postMessage(reply, buffersOf([result, ...Object.values(result)]));
    const isHeld = [...opened.optionArrays.values()].some(({ isInMemory }) => isInMemory);
    if (!isHeld) release(buffersOf(spent).filter((buffer) => buffer.byteLength > 0));
  });
}
