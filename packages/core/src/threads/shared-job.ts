import { sizeOf } from "../arrays/shape.js";
import { Arena } from "../backend/arena.js";
import { reserve, sharedMemory } from "../backend/memory.js";
import type { Request } from "../convolve/request.js";
import { queueDepth } from "../plan/cost.js";
import type { Plan } from "../plan/plan.js";
import { computeTile } from "../tile/compute.js";
import { Geometry, type Place } from "../tile/geometry.js";
import { parcelLength } from "../tile/parcel.js";
import { Transfer } from "../tile/transfer.js";
import { Workspace } from "../tile/workspace.js";
import {
  advance,
  COMPUTED,
  countOf,
  depthOf,
  hasOutputs,
  IS_CLOSED,
  type Lane,
  LOADED,
  newLane,
  nextParcel,
  parcelIn,
  ring,
  STORED,
  setTileIn,
  storedIn,
  storeOne,
} from "./lane.js";
import { modulesFor } from "./modules.js";
import { type Listener, type PoolWorker, pool } from "./pool.js";
import { type FromWorker, failureOf, newJobNumber } from "./protocol.js";
import { hungriest } from "./queue.js";

/** glibc maps fresh pages for this much. Anything smaller it may recycle, which it does better on the calling thread. */
const FRESH_BYTES = 2 ** 25;

/**
 * A blocking call whose tiles go straight into its workers' memory. Only the calling thread can reach the inputs. But
 * a large new result is made and filled by one worker, the *keeper*, so the two share the copying.
 * There is one such job at a time, and its workers serve nobody else.
 */
export class SharedJob implements Listener {
  readonly transfer: Transfer;
  private readonly id = newJobNumber();
  private readonly geometry: Geometry;
  private readonly tileCount: number;
  private readonly space: Workspace;
  private readonly ownLane: Lane;
  private readonly workerLanes = new Map<PoolWorker, Lane>();
  private readonly lanes: Lane[];
  private readonly started = new Set<PoolWorker>();
  /** The keeper's lane, until it has handed over the result. */
  private keeper?: Lane;
  private nextTile = 0;
  private reported = 0;
  private failure?: Error;

  constructor(
    private readonly request: Request,
    private readonly plan: Plan,
    private readonly workers: PoolWorker[],
  ) {
    const geometry = new Geometry(plan);
    const depth = queueDepth(plan.tileCost);
    this.geometry = geometry;
    this.transfer = new Transfer(request, plan, geometry);
    this.tileCount = sizeOf(plan.grid);
    for (const worker of workers) {
      worker.memory ??= sharedMemory();
      this.workerLanes.set(worker, newLane(reserve(worker.memory, depth * parcelLength(plan, geometry)), depth));
    }
    const isFresh = !request.out && sizeOf(request.shape) * (plan.problem.isFloat32 ? 4 : 8) >= FRESH_BYTES;
    this.keeper = isFresh && workers[0].isReady ? this.workerLanes.get(workers[0]) : undefined;
    const ownDepth = this.keeper ? depth : 1;
    this.space = new Workspace(plan, geometry, Arena.shared(), ownDepth);
    this.ownLane = newLane(this.space.parcel.buffer, ownDepth);
    this.lanes = [this.ownLane, ...this.workerLanes.values()];
    pool.listeners.add(this);
  }

  get isDone(): boolean {
    return this.reported === this.tileCount && !this.keeper;
  }

  /** Whether a worker has given `step` something to do, without a message. */
  get hasNews(): boolean {
    return this.keeper ? storedIn(this.lanes) > this.reported : this.lanes.some(hasOutputs);
  }

  /** Does the most urgent piece of work. Returns false if there is nothing to do but wait for workers. */
  step(): boolean {
    if (this.failure) throw this.failure;
    if (this.keeper) this.start(this.workers[0]);
    else storeOne(this.lanes, this.transfer.results);
    if (storedIn(this.lanes) > this.reported) {
      this.reported++;
      this.request.onProgress?.(this.reported / this.tileCount);
      return true;
    }
    const waiting = this.tileCount - this.nextTile;
    if (waiting === 0) return this.isDone;
    const worker = hungriest(this.workerLanes, heldIn, this.plan, waiting);
    if (worker) this.send(worker);
    else if (heldIn(this.ownLane) < depthOf(this.ownLane)) this.computeHere();
    else return false;
    return true;
  }

  /** Gives up on workers that have gone silent. They may have the result, so the request that is left starts afresh. */
  restartAlone(): Request {
    this.close();
    for (const worker of this.started) pool.discard(worker);
    const reached = this.reported / this.tileCount;
    const onProgress = (done: number) => void (done > reached && this.request.onProgress?.(done));
    return { ...this.request, threads: 1, onProgress };
  }

  /** Lets the workers go. It is safe to call twice. */
  close(): void {
    for (const [worker, lane] of this.workerLanes) {
      advance(lane, IS_CLOSED);
      ring(lane);
      // If the job was cut short, the worker may still write where the next call would put its tiles.
      if (this.isDone) worker.lane = undefined;
    }
    this.workerLanes.clear();
    pool.listeners.delete(this);
  }

  onMessage(worker: PoolWorker, message: FromWorker): void {
    if (message.type === "ready" || message.job !== this.id) return;
    if (message.type === "failure") {
      this.failure ??= failureOf(message.error);
      worker.lane = undefined;
    }
    if (message.type === "results") {
      this.transfer.results.arrays = message.arrays;
      this.keeper = undefined;
    }
  }

  onDeath(worker: PoolWorker, cause: unknown): void {
    if (this.started.has(worker)) this.failure ??= failureOf(cause);
  }

  private start(worker: PoolWorker): void {
    if (this.started.has(worker)) return;
    this.started.add(worker);
    const { id: job, plan, keeper, lanes } = this;
    const lane = this.workerLanes.get(worker) as Lane;
    const keeps = lane === keeper ? { lanes, layout: this.transfer.results.layout } : undefined;
    const modules = modulesFor(plan, true);
    worker.link.post({ type: "share", job, plan, modules, memory: worker.memory, lane, keeper, keeps }, []);
    worker.lane = lane;
  }

  private send(worker: PoolWorker): void {
    const lane = this.workerLanes.get(worker) as Lane;
    this.start(worker);
    this.load(lane);
    ring(lane);
  }

  private computeHere(): void {
    const { ownLane, space, keeper } = this;
    space.turnTo(nextParcel(ownLane, LOADED));
    computeTile(space, this.load(ownLane));
    advance(ownLane, COMPUTED);
    if (keeper) ring(keeper);
  }

  /** Puts the next tile in the lane, and tells where it lies. */
  private load(lane: Lane): Place {
    const parcel = nextParcel(lane, LOADED);
    const place = this.geometry.placeOf(this.nextTile);
    this.transfer.load(place, parcelIn(lane, parcel, this.plan, this.geometry));
    setTileIn(lane, parcel, this.nextTile++);
    advance(lane, LOADED);
    return place;
  }
}

function heldIn(lane: Lane): number {
  return countOf(lane, LOADED) - countOf(lane, STORED);
}
