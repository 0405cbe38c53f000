// Worker threads that each read and smooth one block at a time, while the calling thread writes their results.
import type { Worker } from "node:worker_threads";
import { type Block, optionsIn, type Report, type Smoothed } from "@nanvolve/core/internal";
import { READ_OPTIONS } from "../contents/read-options.js";
import { load } from "../disk/load.js";
import { smoothingOptions } from "../whole/options.js";
import type { Step } from "../whole/part-smoothing.js";
import type { SmoothFileOptions } from "../whole/types.js";
import { PLACE_OPTIONS, placeOf } from "./file-run.js";

export interface WorkerSetup {
  input: string;
  options: SmoothFileOptions;
}

export interface WorkerRequest {
  step: Step;
  block: Block;
  /** The descriptor of a raw copy of the array. */
  spilled?: number;
}

export interface WorkerReply {
  result: Smoothed;
  warnings: Report[];
}

export interface BlockWorker {
  /** Undefined if the thread has failed. The caller then computes the block itself, and so meets any real error. */
  compute(request: WorkerRequest): Promise<Smoothed | undefined>;
  stop(): Promise<unknown>;
}

/** Where no thread can start, as in a bundle, there are none. */
export function startWorkers(
  count: number,
  input: string,
  given: SmoothFileOptions,
  warn: (warning: Report) => void,
): BlockWorker[] {
  const options: SmoothFileOptions = { ...optionsIn(given, READ_OPTIONS), ...smoothingOptions(given), threads: 1 };
  // A URL does not cross to another thread.
  for (const name of PLACE_OPTIONS) Object.assign(options, placeOf(name, given) && { [name]: placeOf(name, given) });
  const workers: BlockWorker[] = [];
  try {
    const threads = load("node:worker_threads") as typeof import("node:worker_threads");
    // The program's own flags, such as --eval, would stop a worker from starting.
    const setup = { workerData: { input, options } satisfies WorkerSetup, execArgv: [] };
    while (workers.length < count) workers.push(adopt(new threads.Worker(load.built("block-worker.js"), setup), warn));
  } catch {
    // The calling thread does their work.
  }
  return workers;
}

function adopt(worker: Worker, warn: (warning: Report) => void): BlockWorker {
  let hasEnded = false;
  let answer: (result?: Smoothed) => void = () => {};
  worker.on("message", ({ result, warnings }: WorkerReply) => {
    warnings.forEach(warn);
    answer(result);
  });
  worker.on("error", () => {});
  worker.on("exit", () => {
    hasEnded = true;
    answer();
  });
  return {
    compute: (request) =>
      new Promise((resolve) => {
        answer = resolve;
        if (hasEnded) answer();
        else worker.postMessage(request);
      }),
    stop: () => worker.terminate(),
  };
}
