import { existsSync } from "node:fs";
import { type Block, blockAt, passOn, type Smoothed, sizeOf, withInterruption } from "@nanvolve/core/internal";
import { buffersOf, release } from "../bytes/release.js";
import type { Sink } from "../contents/stored.js";
import { fileSource } from "../disk/files.js";
import { toPath } from "../disk/paths.js";
import { watchInputs } from "../disk/unchanged.js";
import { commitAll, writing } from "../disk/write.js";
import { withThreads } from "../libraries/crew.js";
import { oncePerWarning } from "../whole/bytes.js";
import { checkFileOptions } from "../whole/options.js";
import type { SmoothFileOptions, SmoothFileResult } from "../whole/types.js";
import { type FileRun, inputPaths, startRun } from "./file-run.js";
import { type Flusher, flusherOf } from "./flushing.js";
import { threadsWithin } from "./schedule.js";
import { openScratch, spill, spillingSchedule } from "./spill.js";
import { type BlockWorker, startWorkers } from "./workers.js";

/** The work on a file's copied parts pauses this often, in milliseconds, so that a signal or a timer is heard. */
const PAUSE_AFTER = 50;

const pause = () => new Promise<undefined>((resume) => setImmediate(resume, undefined));

/**
 * Gives back the file, smoothed: each array of measurements with its errors, and all else as it was. It works a block at a
 * time, so that neither file need fit in memory. It gives the numbers of `smooth`, or with `to` those of `smoothTo`, and takes
 * the options of `read` and `write` too. The output appears whole or not at all.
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
  const [from, to, given] = [toPath(input), toPath(output), options ?? {}];
  checkFileOptions("smoothFile", given);
  const signal = withInterruption(given.signal);
  signal?.throwIfAborted();
  const checkInputs = watchInputs(inputPaths(from, given));
  const once = oncePerWarning();
  const run = once(() => startRun(from, to, given));
  const workers: BlockWorker[] = [];
  let scratch: ReturnType<typeof openScratch> | undefined;
  // The workers may be reading the scratch file until they have stopped.
  const stop = () => Promise.all(workers.map((worker) => worker.stop())).then(() => scratch?.close());
  // A notebook's interrupt skips `finally`, but aborts the signal.
  const abandon = () => {
    void stop();
    run.close();
  };
  signal?.addEventListener("abort", abandon);
  const flusher = flusherOf(existsSync(to) ? (run.drafts[0].sink as Sink).descriptor : undefined);
  const work: Work = {
    flusher,
    run,
    options: given,
    signal,
    guard: (action) => once(() => writing(to, () => withThreads(threadsWithin(given), action))),
    scratch() {
      scratch ??= writing(to, () => openScratch(to));
      return scratch.descriptor;
    },
    workersFor(count) {
      workers.push(...startWorkers(count - workers.length, from, given, (warning) => once(() => passOn(warning))));
      return workers.slice(0, count);
    },
  };
  try {
    // A changed input is the cause of any other failure.
    await writeAll(work, stop).finally(checkInputs);
    const failure = await flusher.finish();
    signal?.throwIfAborted();
    writing(to, () => {
      if (failure) throw failure;
    });
    commitAll(run.drafts);
  } finally {
    signal?.removeEventListener("abort", abandon);
    run.close();
    await stop();
  }
  given.onProgress?.(1);
  const { shape, history, smoothed, copied, leftOut } = run.outputs;
  return { files: run.drafts.map(({ path }) => path), shape, history, smoothed, copied, leftOut };
}

interface Work {
  run: FileRun;
  flusher: Flusher;
  options: SmoothFileOptions;
  signal: AbortSignal | undefined;
  /** Runs what may write or warn. */
  guard<Result>(action: () => Result): Result;
  /** The descriptor of a scratch file. */
  scratch(): number;
  workersFor(count: number): BlockWorker[];
}

async function writeAll(work: Work, stopWorkers: () => unknown): Promise<void> {
  const { run, signal, guard } = work;
  for (const index of run.steps.keys()) await writeBlocks(work, index);
  void stopWorkers();
  const rest = run.outputs.complete()[Symbol.iterator]();
  for (let last = performance.now(); !guard(() => rest.next().done); ) {
    if (performance.now() - last < PAUSE_AFTER) continue;
    await pause();
    signal?.throwIfAborted();
    last = performance.now();
  }
}

async function writeBlocks(work: Work, index: number): Promise<void> {
  const { run, flusher, options, signal, guard, scratch, workersFor } = work;
  const [step, target] = [run.steps[index], run.outputs.targets[index]];
  const opened = guard(() => run.opening.open(step));
  const { shape } = opened.labels;
  const schedule = spillingSchedule(opened, options, target.chunks);
  const workers = workersFor(schedule.workers);
  const count = sizeOf(schedule.grid);
  const spilled = schedule.spills ? scratch() : undefined;
  for (
    const copying = spilled === undefined ? undefined : spill(opened, spilled);
    copying && !guard(() => copying.next().done);
  ) {
    await pause();
    signal?.throwIfAborted();
  }
  const source = spilled === undefined ? undefined : fileSource(spilled);
  let [next, done, isOver] = [0, 0, false];

  function write(block: Block, computed: Smoothed | undefined): void {
    let spent: unknown[] = [];
    const result = computed ?? guard(() => opened.compute(block, (arrays) => spent.push(...arrays), source));
    const made = guard(() => target.write(block, result));
    flusher.nudge();
    // What is held whole may be in these buffers too.
    const isHeld = [opened.measurement, ...opened.optionArrays.values()].some(({ isInMemory }) => isInMemory);
    if (isHeld) spent = [];
    if (count > 1 || !isHeld)
      release(buffersOf([result, ...Object.values(result), ...made.map((data) => ({ data })), ...spent]));
    done += sizeOf(block.shape);
    const share = (index + done / sizeOf(shape)) / run.steps.length;
    if (share < 1) options.onProgress?.(share);
  }

  async function feed(worker?: BlockWorker): Promise<void> {
    const start = () => {
      if (next === count) return undefined;
      const block = blockAt(schedule, shape, next++);
      // With no worker, the pause lets a signal or a timer be heard between blocks.
      return { block, pending: worker?.compute({ step, block, spilled }) ?? pause() };
    };
    for (let current = start(); current; ) {
      const { block } = current;
      const computed = await current.pending;
      if (isOver) return;
      signal?.throwIfAborted();
      // The worker goes on to its next block while this one is written.
      current = start();
      write(block, computed);
    }
  }

  try {
    await Promise.all(workers.length > 0 ? workers.map(feed) : [feed()]);
    signal?.throwIfAborted();
  } finally {
    isOver = true;
  }
}
