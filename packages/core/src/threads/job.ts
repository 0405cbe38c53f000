import { sizeOf } from "../arrays/shape.js";
import { Arena } from "../backend/arena.js";
import type { Request } from "../convolve/request.js";
import type { Plan } from "../plan/plan.js";
import { computeLocally } from "../tile/compute.js";
import { Geometry } from "../tile/geometry.js";
import { Transfer } from "../tile/transfer.js";
import { Workspace } from "../tile/workspace.js";
import { MessageCourier } from "./by-message.js";
import { SharingCourier } from "./by-sharing.js";
import type { Consignment, Courier } from "./courier.js";
import { type Listener, type PoolWorker, pool } from "./pool.js";
import type { FromWorker } from "./protocol.js";

let lastJob = 0;

/** Tiles that take less than this many nanoseconds are queued deeper, so that workers never wait for the caller. */
const QUICK_TILE = 1e6;

export interface Crew {
  workers: number;
  /** The tiles go through shared memory. Only one job at a time may ask for that. */
  shares: boolean;
  /** The calling thread only copies, for as long as it has a worker. */
  sparesCaller: boolean;
}

/** One call's tiles, shared out between the calling thread and some workers. A driver calls `step` until it is done. */
export class Job implements Listener, Consignment {
  readonly id = ++lastJob;
  readonly geometry: Geometry;
  readonly transfer: Transfer;
  readonly depth: number;
  /** Called when a worker's message or death has given `step` something to do. */
  onNews?: () => void;
  private readonly tileCount: number;
  private nextTile = 0;
  private finished = 0;
  private space?: Workspace;
  private readonly couriers = new Map<PoolWorker, Courier>();
  private readonly takenBack: number[] = [];
  private failure?: Error;

  constructor(
    private readonly request: Request,
    readonly plan: Plan,
    private readonly crew: Crew,
  ) {
    this.geometry = new Geometry(plan);
    this.transfer = new Transfer(request, plan, this.geometry);
    this.tileCount = sizeOf(plan.grid);
    this.depth = plan.tileCost < QUICK_TILE ? 4 : 2;
    for (const worker of pool.take(crew.workers))
      this.couriers.set(worker, new (crew.shares ? SharingCourier : MessageCourier)(worker, this));
    if (crew.workers > 0) pool.listeners.add(this);
  }

  get isDone(): boolean {
    return this.finished === this.tileCount;
  }

  /** A courier whose worker has finished a tile. */
  get returned(): Courier | undefined {
    for (const courier of this.couriers.values()) if (courier.hasOutputs) return courier;
    return undefined;
  }

  /** Does the most urgent piece of work. Returns false if there is nothing to do but wait for workers. */
  step(): boolean {
    if (this.failure) throw this.failure;
    const { returned } = this;
    if (returned) {
      returned.collect();
      this.countTile();
      return true;
    }
    const waiting = this.tileCount - this.nextTile + this.takenBack.length;
    if (waiting === 0) return false;
    const courier = this.hungriest(waiting);
    if (!courier && this.crew.sparesCaller && this.couriers.size > 0) return false;
    const tile = this.takenBack.pop() ?? this.nextTile++;
    if (courier) courier.send(tile);
    else this.computeHere(tile);
    return true;
  }

  /** Gives up on workers that have gone silent, and leaves their tiles to the calling thread. */
  abandonWorkers(): void {
    for (const [worker, courier] of this.couriers) {
      this.takenBack.push(...courier.held);
      courier.close();
      if (courier.held.length > 0 && pool.listeners.size === 1) pool.discard(worker);
    }
    this.couriers.clear();
  }

  /** Frees what the job holds, here and in its workers. It is safe to call twice. */
  close(): void {
    pool.listeners.delete(this);
    for (const courier of this.couriers.values()) courier.close();
    this.space?.arena.release();
    this.space = undefined;
  }

  onMessage(worker: PoolWorker, message: FromWorker): void {
    const courier = this.couriers.get(worker);
    if (!courier || (message.type !== "ready" && message.job !== this.id)) return;
    if (message.type === "failure") this.fail(message.error);
    if (message.type === "tile") courier.receive?.(message);
    this.onNews?.();
  }

  onDeath(worker: PoolWorker, cause: unknown): void {
    if (this.couriers.get(worker)?.held.length) this.fail(cause);
    this.couriers.delete(worker);
    this.onNews?.();
  }

  private fail(cause: unknown): void {
    this.failure ??= new Error(`a worker thread failed (${cause}); try again, or pass threads: 1`, { cause });
  }

  private hungriest(waiting: number): Courier | undefined {
    let hungriest: Courier | undefined;
    // Near the end, a long queue would leave the other threads with nothing to do.
    let fewest = Math.min(this.depth, Math.ceil(waiting / (this.couriers.size + 1)));
    for (const [worker, courier] of this.couriers)
      if (worker.isReady && courier.held.length < fewest) [hungriest, fewest] = [courier, courier.held.length];
    return hungriest;
  }

  private computeHere(tile: number): void {
    // Shared memory has its own copy of the loops. Using it here too means that only one is optimised.
    this.space ??= new Workspace(this.plan, this.geometry, this.crew.shares ? Arena.shared() : undefined);
    computeLocally(this.transfer, this.space, tile);
    this.countTile();
  }

  private countTile(): void {
    this.finished++;
    this.request.onProgress?.(this.finished / this.tileCount);
  }
}
