import { sizeOf } from "../arrays/shape.js";
import type { Request } from "../convolve/request.js";
import type { Plan } from "../plan/plan.js";
import { computeLocally } from "../tile/compute.js";
import { Geometry } from "../tile/geometry.js";
import { parcelLength } from "../tile/parcel.js";
import { Transfer } from "../tile/transfer.js";
import { Workspace } from "../tile/workspace.js";
import { modulesFor } from "./modules.js";
import { type Listener, type PoolWorker, pool } from "./pool.js";
import { type FromWorker, failureOf, newJobNumber, type TileMessage } from "./protocol.js";
import { hungriest } from "./queue.js";

/**
 * One call's tiles, shared out between the calling thread and some workers. They travel in transferred buffers, which
 * needs no shared memory and wakes an event loop. A driver calls `step` until the job is done.
 */
export class Job implements Listener {
  readonly transfer: Transfer;
  /** Called when a worker's message or death has given `step` something to do. */
  onNews?: () => void;
  private readonly id = newJobNumber();
  private readonly geometry: Geometry;
  private readonly tileCount: number;
  private nextTile = 0;
  private finished = 0;
  private space?: Workspace;
  /** The tiles that each worker holds. */
  private readonly held = new Map<PoolWorker, number[]>();
  private readonly started = new Set<PoolWorker>();
  private readonly returned: TileMessage[] = [];
  private readonly takenBack: number[] = [];
  private failure?: Error;

  /** If `sparesCaller`, the calling thread only copies, for as long as it has a worker. */
  constructor(
    private readonly request: Request,
    private readonly plan: Plan,
    workers: PoolWorker[],
    private readonly sparesCaller = false,
  ) {
    this.geometry = new Geometry(plan);
    this.transfer = new Transfer(request, plan, this.geometry);
    this.tileCount = sizeOf(plan.grid);
    for (const worker of workers) this.held.set(worker, []);
    if (workers.length > 0) pool.listeners.add(this);
  }

  get isDone(): boolean {
    return this.finished === this.tileCount;
  }

  /** Does the most urgent piece of work. Returns false if there is nothing to do but wait for workers. */
  step(): boolean {
    if (this.failure) throw this.failure;
    const reply = this.returned.shift();
    if (reply) this.collect(reply);
    else {
      const waiting = this.tileCount - this.nextTile + this.takenBack.length;
      if (waiting === 0) return false;
      const worker = hungriest(this.held, (tiles) => tiles.length, this.plan, waiting);
      if (!worker && this.sparesCaller && this.held.size > 0) return false;
      const tile = this.takenBack.pop() ?? this.nextTile++;
      if (worker) this.send(worker, tile);
      else this.computeHere(tile);
    }
    return true;
  }

  /** Gives up on workers that have gone silent, and leaves their tiles to the calling thread. */
  abandonWorkers(): void {
    for (const [worker, tiles] of this.held) {
      this.takenBack.push(...tiles);
      if (tiles.length > 0 && pool.listeners.size === 1) pool.discard(worker);
    }
    this.held.clear();
  }

  /** Frees what the job holds, here and in its workers. It is safe to call twice. */
  close(): void {
    pool.listeners.delete(this);
    for (const worker of this.started) worker.link.post({ type: "end", job: this.id }, []);
    this.started.clear();
    this.space?.arena.release();
    this.space = undefined;
  }

  onMessage(worker: PoolWorker, message: FromWorker): void {
    const tiles = this.held.get(worker);
    if (!tiles || (message.type !== "ready" && message.job !== this.id)) return;
    if (message.type === "failure") this.failure ??= failureOf(message.error);
    if (message.type === "tile") {
      tiles.shift();
      this.returned.push(message);
    }
    this.onNews?.();
  }

  onDeath(worker: PoolWorker, cause: unknown): void {
    if (this.held.get(worker)?.length) this.failure ??= failureOf(cause);
    this.held.delete(worker);
    this.onNews?.();
  }

  private send(worker: PoolWorker, tile: number): void {
    const { plan, geometry, id: job } = this;
    if (!this.started.has(worker)) {
      this.started.add(worker);
      worker.link.post({ type: "start", job, plan, modules: modulesFor(plan, false) }, []);
    }
    const buffer = pool.borrowBuffer(8 * parcelLength(plan, geometry));
    this.transfer.load(geometry.placeOf(tile), { buffer, start: 0 });
    this.held.get(worker)?.push(tile);
    worker.link.post({ type: "tile", job, tile, buffer }, [buffer]);
  }

  private collect({ tile, buffer }: TileMessage): void {
    this.transfer.results.store(this.geometry.placeOf(tile), { buffer, start: 0 });
    pool.returnBuffer(buffer);
    this.countTile();
  }

  private computeHere(tile: number): void {
    this.space ??= new Workspace(this.plan, this.geometry);
    computeLocally(this.transfer, this.space, tile);
    this.countTile();
  }

  private countTile(): void {
    this.finished++;
    this.request.onProgress?.(this.finished / this.tileCount);
  }
}
