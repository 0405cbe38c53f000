// Worker threads that each read and smooth one block at a time, while the calling thread writes their results.
import type { Worker } from "node:worker_threads";
import { type Block, passOn, type Report, type Smoothed, spell } from "@nanvolve/core/internal";
import { load } from "../disk/load.js";
import { ARRAY_OPTIONS, portable } from "./array-options.js";
import { BLOCK_OPTIONS, pick } from "./file-smoothing.js";
import type { SmoothFileOptions } from "./types.js";

export interface WorkerSetup {
  input: string;
  options: SmoothFileOptions;
}

export interface WorkerReply {
  result: Smoothed;
  warnings: Report[];
}

export interface BlockWorker {
  /** Undefined if the thread has failed. The caller then computes the block itself, and so meets any real error. */
  compute(block: Block): Promise<Smoothed | undefined>;
  stop(): Promise<unknown>;
}

/** Where no thread can start, as in a bundle, there are none. */
export function startWorkers(count: number, input: string, given: SmoothFileOptions): BlockWorker[] {
  const options: SmoothFileOptions = { ...pick(given, BLOCK_OPTIONS), threads: 1 };
  for (const name of ARRAY_OPTIONS)
    if (name in options) Object.assign(options, { [name]: portable(given[name], input) });
  const warned = new Set<string>();
  const workers: BlockWorker[] = [];
  try {
    const threads = load("node:worker_threads") as typeof import("node:worker_threads");
    // The program's own flags, such as --eval, would stop a worker from starting.
    const setup = { workerData: { input, options } satisfies WorkerSetup, execArgv: [] };
    while (workers.length < count)
      workers.push(adopt(new threads.Worker(load.built("block-worker.js"), setup), warned));
  } catch {
    // The calling thread does their work.
  }
  return workers;
}

function adopt(worker: Worker, warned: Set<string>): BlockWorker {
  let hasEnded = false;
  let answer: (result?: Smoothed) => void = () => {};
  worker.on("message", ({ result, warnings }: WorkerReply) => {
    for (const warning of warnings) if (!warned.has(spell(warning)) && warned.add(spell(warning))) passOn(warning);
    answer(result);
  });
  worker.on("error", () => {});
  worker.on("exit", () => {
    hasEnded = true;
    answer();
  });
  return {
    compute: (block) =>
      new Promise((resolve) => {
        answer = resolve;
        if (hasEnded) answer();
        else worker.postMessage(block);
      }),
    stop: () => worker.terminate(),
  };
}
