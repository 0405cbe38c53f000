import { sizeOf } from "../../arrays/shape.js";
import { ReportedError } from "../../validation/errors.js";
import { option, reportOf, say } from "../../validation/messages.js";
import { backendNamed } from "../backends/choice.js";
import type { Backend } from "../backends/common/backend.js";
import type { Plan } from "../plan/plan.js";
import { Geometry } from "../problem/geometry.js";
import type { Request } from "../problem/request.js";
import type { Listener, PoolWorker } from "./threads/pool.js";
import { type FromWorker, newJobNumber } from "./threads/protocol.js";
import { Transfer } from "./transfer/transfer.js";

export function workerFailure(cause: unknown): Error {
  const remedies = ["try again", say`pass ${option("threads", 1)}`];
  return new ReportedError(reportOf("worker-failed", `a worker thread failed (${cause})`, remedies), { cause });
}

/**
 * One call's tiles, shared out between the calling thread and some workers. A driver calls `step` until the job is done.
 * This is the bookkeeping; the subclasses are the two ways in which tiles reach a worker.
 */
export abstract class Job implements Listener {
  readonly transfer: Transfer;
  protected readonly id = newJobNumber();
  protected readonly backend: Backend;
  protected readonly geometry: Geometry;
  protected readonly tileCount: number;
  /** The workers that have been sent the plan. */
  protected readonly started = new Set<PoolWorker>();
  protected nextTile = 0;
  /** The tiles that are in the result, and have been reported. */
  protected finished = 0;
  private failure?: Error;

  constructor(
    protected readonly request: Request,
    protected readonly plan: Plan,
  ) {
    this.backend = backendNamed(plan.backend);
    this.geometry = new Geometry(plan);
    this.transfer = new Transfer(request, plan, this.geometry);
    this.tileCount = sizeOf(plan.grid);
  }

  get isDone(): boolean {
    return this.finished === this.tileCount;
  }

  /** Whether a worker has given `step` something to do, without a message. */
  get hasWork(): boolean {
    return false;
  }

  /** Does the most urgent piece of work. Returns false if there is nothing to do but wait for workers. */
  step(): boolean {
    if (this.failure) throw this.failure;
    return this.work();
  }

  /** Gives up on workers that have gone silent. If the job cannot go on without them, gives a request to start afresh. */
  abstract abandonWorkers(): Request | undefined;

  /** Frees what the job holds, here and in its workers. It is safe to call twice. */
  abstract close(): void;

  abstract onMessage(worker: PoolWorker, message: FromWorker): void;
  abstract onDeath(worker: PoolWorker, cause: unknown): void;
  protected abstract work(): boolean;

  /** Makes the next `step` throw. */
  protected fail(cause: unknown): void {
    this.failure ??= workerFailure(cause);
  }

  protected countTile(): void {
    this.finished++;
    this.request.onProgress?.(this.finished / this.tileCount);
  }
}
