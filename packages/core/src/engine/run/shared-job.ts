import { sizeOf } from "../../arrays/shape.js";
import type { Sharing } from "../backends/common/backend.js";
import { queueDepth } from "../plan/cost.js";
import type { Plan } from "../plan/plan.js";
import type { Placement } from "../problem/geometry.js";
import type { Request } from "../problem/request.js";
import { computeTile } from "../tile/compute.js";
import { slotLength } from "../tile/slot.js";
import { Workspace } from "../tile/workspace.js";
import { Job } from "./job.js";
import { type PoolWorker, pool } from "./threads/pool.js";
import type { FromWorker } from "./threads/protocol.js";
import { leastLoaded } from "./threads/queue.js";
import {
  COMPUTED,
  countOf,
  depthOf,
  hasOutputs,
  IS_CLOSED,
  increment,
  LOADED,
  newRing,
  nextSlot,
  type Ring,
  STORED,
  setTileIn,
  slotIn,
  storedIn,
  storeOne,
  wake,
} from "./threads/ring.js";

/** glibc maps fresh pages for this much. Anything smaller it may recycle, which it does better on the calling thread. */
const FRESH_BYTES = 2 ** 25;

/**
 * A blocking call whose tiles go straight into its workers' memory. Only the calling thread can reach the inputs. But
 * a large new result is made and filled by one worker, the *collector*, so the two share the copying.
 * There is one such job at a time, and its workers serve nobody else.
 */
export class SharedJob extends Job {
  private readonly space: Workspace;
  private readonly ownRing: Ring;
  private readonly workerRings = new Map<PoolWorker, Ring>();
  private readonly rings: Ring[];
  /** The collector's ring, until it has handed over the result. */
  private collector?: Ring;

  constructor(
    request: Request,
    plan: Plan,
    private readonly workers: PoolWorker[],
    sharing: Sharing,
  ) {
    super(request, plan);
    const { geometry } = this;
    const depth = queueDepth(plan.tileCost);
    for (const worker of workers) {
      worker.memory ??= sharing.newMemory();
      this.workerRings.set(worker, newRing(sharing.reserve(worker.memory, depth * slotLength(plan, geometry)), depth));
    }
    const isFresh = !request.out && sizeOf(request.shape) * (plan.problem.isFloat32 ? 4 : 8) >= FRESH_BYTES;
    this.collector = isFresh && workers[0].isReady ? this.workerRings.get(workers[0]) : undefined;
    const ownDepth = this.collector ? depth : 1;
    this.space = new Workspace(plan, sharing.open(plan, geometry), ownDepth);
    this.ownRing = newRing(this.space.slot.buffer, ownDepth);
    this.rings = [this.ownRing, ...this.workerRings.values()];
    pool.listeners.add(this);
  }

  override get isDone(): boolean {
    return super.isDone && !this.collector;
  }

  override get hasWork(): boolean {
    return this.collector ? storedIn(this.rings) > this.finished : this.rings.some(hasOutputs);
  }

  protected work(): boolean {
    if (this.collector) this.start(this.workers[0]);
    else storeOne(this.rings, this.transfer.results);
    if (storedIn(this.rings) > this.finished) {
      this.countTile();
      return true;
    }
    const waiting = this.tileCount - this.nextTile;
    if (waiting === 0) return this.isDone;
    const worker = leastLoaded(this.workerRings, heldIn, this.plan, waiting);
    if (worker) this.send(worker);
    else if (heldIn(this.ownRing) < depthOf(this.ownRing)) this.computeHere();
    else return false;
    return true;
  }

  /** They may have the result, so the call starts afresh on this thread. */
  abandonWorkers(): Request {
    this.close();
    for (const worker of this.started) pool.discard(worker);
    const reached = this.finished / this.tileCount;
    const onProgress = (done: number) => void (done > reached && this.request.onProgress?.(done));
    return { ...this.request, threads: 1, onProgress };
  }

  close(): void {
    for (const [worker, ring] of this.workerRings) {
      increment(ring, IS_CLOSED);
      wake(ring);
      // If the job was cut short, the worker may still write where the next call would put its tiles.
      if (this.isDone) worker.ring = undefined;
    }
    this.workerRings.clear();
    pool.listeners.delete(this);
  }

  onMessage(worker: PoolWorker, message: FromWorker): void {
    if (message.type === "ready" || message.job !== this.id) return;
    if (message.type === "failure") {
      this.fail(message.error);
      worker.ring = undefined;
    }
    if (message.type === "results") {
      this.transfer.results.arrays = message.arrays;
      this.collector = undefined;
    }
  }

  onDeath(worker: PoolWorker, cause: unknown): void {
    if (this.started.has(worker)) this.fail(cause);
  }

  private start(worker: PoolWorker): void {
    if (this.started.has(worker)) return;
    this.started.add(worker);
    const { id: job, plan, collector, rings } = this;
    const ring = this.workerRings.get(worker) as Ring;
    const collects = ring === collector ? { rings, layout: this.transfer.results.layout } : undefined;
    const modules = this.backend.modulesFor(plan, true);
    worker.link.post({ type: "share", job, plan, modules, memory: worker.memory, ring, collector, collects }, []);
    worker.ring = ring;
  }

  private send(worker: PoolWorker): void {
    const ring = this.workerRings.get(worker) as Ring;
    this.start(worker);
    this.load(ring);
    wake(ring);
  }

  private computeHere(): void {
    const { ownRing, space, collector } = this;
    space.useSlot(nextSlot(ownRing, LOADED));
    computeTile(space, this.load(ownRing));
    increment(ownRing, COMPUTED);
    if (collector) wake(collector);
  }

  /** Puts the next tile in the ring, and tells where it lies. */
  private load(ring: Ring): Placement {
    const slot = nextSlot(ring, LOADED);
    const place = this.geometry.placementOf(this.nextTile);
    this.transfer.load(place, slotIn(ring, slot, this.plan, this.geometry));
    setTileIn(ring, slot, this.nextTile++);
    increment(ring, LOADED);
    return place;
  }
}

function heldIn(ring: Ring): number {
  return countOf(ring, LOADED) - countOf(ring, STORED);
}
