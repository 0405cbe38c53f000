// The two ways to run a job: blocking, and in slices between other events.

import { sizeOf } from "../../arrays/shape.js";
import { backendNamed, mostArenas } from "../backends/choice.js";
import { WORK_PER_THREAD } from "../plan/cost.js";
import { type Plan, workingBytes } from "../plan/plan.js";
import type { ConvolveResult, Request } from "../problem/request.js";
import { giveUpWorkspaces, runAlone } from "./alone.js";
import type { Job } from "./job.js";
import { areArenasScarce } from "./lease.js";
import { MessageJob } from "./message-job.js";
import { SharedJob } from "./shared-job.js";
import { pool } from "./threads/pool.js";
import { blockScope } from "./transfer/block-scope.js";

/** The calling thread copies every tile's inputs, and cannot feed more than this many. */
export const MOST_THREADS = 8;
/** Threads beyond the second must fit their working memory in this. */
const MOST_BYTES = 160e6;
/** A thread keeps its shared memory for good, so calls that need more than this use messages. */
const MOST_SHARED_BYTES = 112e6;
/** Milliseconds that an asynchronous call may keep the event loop at a time. */
const SLICE = 8;

/** The threads that compute tiles, the calling one included. */
function threadsFor(plan: Plan, cap: number): number {
  const tiles = sizeOf(plan.grid);
  const useful = Math.min(cap, tiles, Math.floor((tiles * plan.tileCost) / WORK_PER_THREAD), MOST_THREADS);
  if (useful <= 1) return 1;
  const fitting = Math.min(Math.max(2, Math.floor(MOST_BYTES / workingBytes(plan))), Math.max(1, mostArenas()));
  return Math.min(useful, pool.host.cores(), fitting);
}

/** `threadsFor`, for a call that blocks: in a browser it cannot hear from workers. */
export function blockingThreadsFor(plan: Plan, cap: number): number {
  return pool.host.deliver ? threadsFor(plan, cap) : 1;
}

export function runSync(request: Request, plan: Plan): ConvolveResult {
  blockScope.foresee?.(sizeOf(plan.grid) * plan.tileCost);
  const workers = pool.take(blockingThreadsFor(plan, request.threads) - 1);
  const hasWorkers = workers.length > 0;
  if (!hasWorkers && !areArenasScarce()) return runAlone(request, plan);
  giveUpWorkspaces();
  const { sharing } = backendNamed(plan.backend);
  const shares =
    sharing && hasWorkers && !areArenasScarce() && pool.listeners.size === 0 && workingBytes(plan) <= MOST_SHARED_BYTES;
  const job: Job = shares ? new SharedJob(request, plan, workers, sharing) : new MessageJob(request, plan, workers);
  // A notebook's interrupt skips `finally`. This frees the workers then, once the call is over.
  const backstop = hasWorkers ? setTimeout(() => job.close()) : undefined;
  try {
    let lastStep = Date.now();
    while (!job.isDone) {
      if (hasWorkers) pool.host.deliver?.(0);
      if (job.step()) lastStep = Date.now();
      // A worker that is killed outright sends nothing, and its exit cannot be heard while this thread blocks.
      else if (Date.now() - lastStep <= patienceFor(plan)) pool.host.deliver?.(100, () => job.hasWork);
      else {
        const afresh = job.abandonWorkers();
        if (afresh) return runSync(afresh, plan);
      }
    }
    return job.transfer.result();
  } finally {
    job.close();
    clearTimeout(backstop);
  }
}

export async function runAsync(request: Request, plan: Plan, signal?: AbortSignal): Promise<ConvolveResult> {
  const threads = threadsFor(plan, request.threads);
  // A tile cannot be interrupted. So if some data would make one long, workers compute them all, even on one core.
  const spare = mostArenas() - 1;
  const sparesCaller = spare > 0 && (plan.tileCost > 2e6 * SLICE || worstTileCost(plan) > 4e6 * SLICE);
  const workers = pool.take(sparesCaller ? Math.min(threads, spare) : threads - 1);
  const job = new MessageJob(request, plan, workers, sparesCaller);
  try {
    let sliceEnd = performance.now() + SLICE;
    while (!job.isDone) {
      signal?.throwIfAborted();
      if (workers.length > 0) pool.host.deliver?.(0);
      if (!job.step()) await nextEvent(job, patienceFor(plan), signal);
      // A browser's workers are heard only between events, so they would starve during a whole slice.
      else if (performance.now() > sliceEnd || (workers.length > 0 && !pool.host.deliver)) await pool.host.pause();
      else continue;
      sliceEnd = performance.now() + SLICE;
    }
    signal?.throwIfAborted();
    return job.transfer.result();
  } finally {
    job.close();
  }
}

/** Waits for a worker or an abort. The timer also keeps Node alive meanwhile, which the workers do not. */
function nextEvent(job: MessageJob, patience: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = () => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", wake);
      job.onEvent = undefined;
      resolve();
    };
    const timer = setTimeout(() => {
      job.abandonWorkers();
      wake();
    }, patience);
    signal?.addEventListener("abort", wake);
    job.onEvent = wake;
  });
}

/** Nanoseconds for a tile in which every output needs repair, if its method can leave any in doubt. */
function worstTileCost({ fft, factors, problem, tile, tileCost, outputs, backend }: Plan): number {
  if (!fft && !factors?.underflows && !outputs.includes("variance")) return tileCost;
  return tileCost + outputs.length * backendNamed(backend).generalLoop(problem.kernel.shape, tile, 1).cost;
}

/** Milliseconds of silence after which workers are taken for dead. Being wrong costs only time. */
function patienceFor(plan: Plan): number {
  return 3000 + (100 * plan.tileCost + 2 * worstTileCost(plan)) / 1e6;
}
