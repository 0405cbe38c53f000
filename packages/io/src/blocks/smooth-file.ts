import {
  ArgumentError,
  type Block,
  blockAt,
  describe,
  type Smoothed,
  sizeOf,
  withInterruption,
} from "@nanvolve/core/internal";
import { toPath } from "../disk/paths.js";
import { watchInputs } from "../disk/unchanged.js";
import { inputPaths } from "./array-options.js";
import { type FileSmoothing, openSmoothing } from "./file-smoothing.js";
import { checkNotInput, type Outputs, openOutputs } from "./outputs.js";
import { buffersOf, release } from "./release.js";
import type { SmoothFileOptions, SmoothFileResult } from "./types.js";
import { type BlockWorker, startWorkers } from "./workers.js";

/**
 * Smooths one file into another, a block at a time, so that neither need fit in memory. It gives the numbers of `smooth`,
 * or with `to` those of `smoothTo`, and takes the options of `read` and `write` too. The output appears whole or not at all.
 *
 * @example
 * await smoothFile("cube.fits", "cube-smooth.fits", { fwhm: "0.5 km/s" });
 * await smoothFile("cube.fits", "cube-60.fits", { to: { beam: "60 arcsec" }, memory: 1e9 });
 * await smoothFile("ocean.nc", "sst.zarr", { variable: "sst", fwhm: "300 km", mask: "ice.nc" });
 */
export async function smoothFile(
  input: string | URL,
  output: string | URL,
  options: SmoothFileOptions,
): Promise<SmoothFileResult> {
  const [from, to] = [toPath(input), toPath(output)];
  const given = options?.signal;
  if (given !== undefined && typeof given?.throwIfAborted !== "function")
    throw new ArgumentError(
      "signal",
      given,
      `is ${describe(given)}, but must be an AbortSignal, such as controller.signal`,
    );
  const signal = withInterruption(given);
  signal?.throwIfAborted();
  const checkInputs = watchInputs(inputPaths(from, options));
  const opened = openSmoothing(from, options);
  let outputs: Outputs | undefined;
  let workers: BlockWorker[] = [];
  const stop = () => Promise.all(workers.map((worker) => worker.stop()));
  // A notebook's interrupt skips `finally`, but aborts the signal.
  const abandon = () => {
    void stop();
    outputs?.close();
  };
  signal?.addEventListener("abort", abandon);
  try {
    checkNotInput(opened, from, to);
    outputs = openOutputs(opened, to, options);
    workers = startWorkers(outputs.schedule.workers, from, options);
    // A changed input is the cause of any other failure.
    await writeBlocks(opened, outputs, workers, signal, options.onProgress).finally(checkInputs);
    void stop();
    // The result takes its name last, so that its presence means that all are complete.
    for (const { writer } of [...outputs.files].reverse()) writer.finish();
  } finally {
    signal?.removeEventListener("abort", abandon);
    outputs?.close();
    opened.close();
    await stop();
  }
  options.onProgress?.(1);
  const { shape, history = [] } = outputs.labels;
  return { files: outputs.files.map(({ path }) => path), shape, history };
}

async function writeBlocks(
  opened: FileSmoothing,
  { files, schedule, labels }: Outputs,
  workers: BlockWorker[],
  signal: AbortSignal | undefined,
  onProgress: SmoothFileOptions["onProgress"],
): Promise<void> {
  const count = sizeOf(schedule.grid);
  let [next, done, isOver] = [0, 0, false];

  function write(block: Block, result: Smoothed): void {
    const box = { first: [...block.first], shape: [...block.shape] };
    for (const { writer, companion } of files) writer.write(box, ((companion && result[companion]) || result).data);
    release(buffersOf(result));
    done += sizeOf(block.shape);
    if (done < sizeOf(labels.shape)) onProgress?.(done / sizeOf(labels.shape));
  }

  async function feed(worker?: BlockWorker): Promise<void> {
    const start = () => {
      if (next === count) return undefined;
      const block = blockAt(schedule, labels.shape, next++);
      // With no worker, the pause lets a signal or a timer be heard between blocks.
      return {
        block,
        pending: worker?.compute(block) ?? new Promise<undefined>((resume) => setImmediate(resume, undefined)),
      };
    };
    for (let current = start(); current; ) {
      const { block } = current;
      const computed = await current.pending;
      if (isOver) return;
      signal?.throwIfAborted();
      // The worker goes on to its next block while this one is written.
      current = start();
      write(block, computed ?? opened.compute(block));
    }
  }

  try {
    await Promise.all(workers.length > 0 ? workers.map(feed) : [feed()]);
    signal?.throwIfAborted();
  } finally {
    isOver = true;
  }
}
