import type { Plan } from "../plan/plan.js";
import type { Request } from "../problem/request.js";
import { slotLength } from "../tile/slot.js";
import { Job } from "./job.js";
import { areArenasScarce, Lease } from "./lease.js";
import { type PoolWorker, pool } from "./threads/pool.js";
import type { FromWorker, TileMessage } from "./threads/protocol.js";
import { leastLoaded } from "./threads/queue.js";
import { computeLocally } from "./transfer/local.js";

/** A job whose tiles travel in transferred buffers, which needs no shared memory and wakes an event loop. */
export class MessageJob extends Job {
  /** Called when a worker's message or death has given `step` something to do. */
  onEvent?: () => void;
  private readonly lease = new Lease(this.plan, areArenasScarce(), this.geometry);
  /** The tiles that each worker holds. */
  private readonly held = new Map<PoolWorker, number[]>();
  private readonly returned: TileMessage[] = [];
  private readonly takenBack: number[] = [];

  /** If `sparesCaller`, the calling thread only copies, for as long as it has a worker. */
  constructor(
    request: Request,
    plan: Plan,
    workers: PoolWorker[],
    private readonly sparesCaller = false,
  ) {
    super(request, plan);
    for (const worker of workers) this.held.set(worker, []);
    if (workers.length > 0) pool.listeners.add(this);
  }

  protected work(): boolean {
    const reply = this.returned.shift();
    if (reply) this.collect(reply);
    else {
      const waiting = this.tileCount - this.nextTile + this.takenBack.length;
      if (waiting === 0) return false;
      const worker = leastLoaded(this.held, (tiles) => tiles.length, this.plan, waiting);
      if (!worker && this.sparesCaller && this.held.size > 0) return false;
      const tile = this.takenBack.pop() ?? this.nextTile++;
      if (worker) this.send(worker, tile);
      else this.computeHere(tile);
    }
    return true;
  }

  /** Their tiles are left to the calling thread. */
  abandonWorkers(): undefined {
    for (const [worker, tiles] of this.held) {
      this.takenBack.push(...tiles);
      if (tiles.length > 0 && pool.listeners.size === 1) pool.discard(worker);
    }
    this.held.clear();
  }

  close(): void {
    pool.listeners.delete(this);
    for (const worker of this.started) worker.link.post({ type: "end", job: this.id }, []);
    this.started.clear();
    this.lease.close();
  }

  onMessage(worker: PoolWorker, message: FromWorker): void {
    const tiles = this.held.get(worker);
    if (!tiles || (message.type !== "ready" && message.job !== this.id)) return;
    if (message.type === "failure") this.fail(message.error);
    if (message.type === "tile") {
      tiles.shift();
      this.returned.push(message);
    }
    this.onEvent?.();
  }

  onDeath(worker: PoolWorker, cause: unknown): void {
    if (this.held.get(worker)?.length) this.fail(cause);
    this.held.delete(worker);
    this.onEvent?.();
  }

  private send(worker: PoolWorker, tile: number): void {
    const { plan, geometry, id: job } = this;
    if (!this.started.has(worker)) {
      this.started.add(worker);
      worker.link.post(
        { type: "start", job, plan, isScarce: areArenasScarce(), modules: this.backend.modulesFor(plan, false) },
        [],
      );
    }
    const buffer = pool.borrowBuffer(8 * slotLength(plan, geometry));
    this.transfer.load(geometry.placementOf(tile), { buffer, start: 0 });
    this.held.get(worker)?.push(tile);
    worker.link.post({ type: "tile", job, tile, buffer }, [buffer]);
  }

  private collect({ tile, buffer }: TileMessage): void {
    this.transfer.results.store(this.geometry.placementOf(tile), { buffer, start: 0 });
    pool.returnBuffer(buffer);
    this.countTile();
  }

  private computeHere(tile: number): void {
    computeLocally(this.transfer, this.lease.space, tile);
    this.countTile();
  }
}
