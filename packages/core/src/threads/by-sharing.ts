// Tiles that the caller copies straight into a worker's memory and out again. That saves two copies and two messages
// for each, but the worker serves nobody else meanwhile.
import { reserve, sharedMemory } from "../backend/memory.js";
import { type Parcel, parcelLength } from "../tile/parcel.js";
import type { Consignment, Courier } from "./courier.js";
import { modulesFor } from "./modules.js";
import { type PoolWorker, pool } from "./pool.js";
import { CLOSED, FINISHED, QUEUE, SENT } from "./protocol.js";

export class SharingCourier implements Courier {
  readonly held: number[] = [];
  private readonly board: Int32Array;
  private buffer?: ArrayBufferLike;
  private collected = 0;
  private isClosed = false;

  constructor(
    private readonly worker: PoolWorker,
    private readonly job: Consignment,
  ) {
    this.board = new Int32Array(new SharedArrayBuffer(4 * (QUEUE + job.depth)));
  }

  get hasOutputs(): boolean {
    return Atomics.load(this.board, FINISHED) > this.collected;
  }

  send(tile: number): void {
    const { geometry, transfer, depth } = this.job;
    const sent = this.collected + this.held.length;
    // This comes first, so that `close` finds the worker busy wherever a notebook's interrupt strikes.
    this.held.push(tile);
    transfer.load(geometry.placeOf(tile), this.parcelFor(sent));
    this.board[QUEUE + (sent % depth)] = tile;
    this.announce(sent + 1);
  }

  collect(): void {
    const tile = this.held.shift() as number;
    this.job.transfer.store(this.job.geometry.placeOf(tile), this.parcelFor(this.collected++));
  }

  close(): void {
    if (this.isClosed) return;
    this.announce(CLOSED);
    this.worker.isTaken = false;
    // It may still write to the memory in which the next call would put its tiles.
    if (this.held.length > 0) pool.discard(this.worker);
    this.isClosed = true;
  }

  private announce(sent: number): void {
    Atomics.store(this.board, SENT, sent);
    Atomics.notify(this.board, SENT);
  }

  /** Where the `n`-th tile goes. A workspace keeps its parcels at the start of its memory. */
  private parcelFor(n: number): Parcel {
    const { plan, geometry, depth } = this.job;
    this.buffer ??= this.open();
    return { buffer: this.buffer, start: (n % depth) * parcelLength(plan, geometry) };
  }

  private open(): ArrayBufferLike {
    const { worker, board } = this;
    const { id: job, plan, geometry, depth } = this.job;
    worker.memory ??= sharedMemory();
    const buffer = reserve(worker.memory, depth * parcelLength(plan, geometry));
    worker.isTaken = true;
    worker.link.post({ type: "share", job, plan, modules: modulesFor(plan, true), memory: worker.memory, board }, []);
    return buffer;
  }
}
