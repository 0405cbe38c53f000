// Tiles in buffers that are transferred to a worker and back. This needs no shared memory, and wakes an event loop.
import { parcelLength } from "../tile/parcel.js";
import type { Consignment, Courier } from "./courier.js";
import { modulesFor } from "./modules.js";
import { type PoolWorker, pool } from "./pool.js";
import type { TileMessage } from "./protocol.js";

export class MessageCourier implements Courier {
  readonly held: number[] = [];
  private readonly replies: TileMessage[] = [];
  private isOpen = false;

  constructor(
    private readonly worker: PoolWorker,
    private readonly job: Consignment,
  ) {}

  get hasOutputs(): boolean {
    return this.replies.length > 0;
  }

  send(tile: number): void {
    const { id: job, plan, geometry, transfer } = this.job;
    if (!this.isOpen) this.worker.link.post({ type: "start", job, plan, modules: modulesFor(plan, false) }, []);
    this.isOpen = true;
    const buffer = pool.borrowBuffer(8 * parcelLength(plan, geometry));
    transfer.load(geometry.placeOf(tile), { buffer, start: 0 });
    this.held.push(tile);
    this.worker.link.post({ type: "tile", job, tile, buffer }, [buffer]);
  }

  receive(reply: TileMessage): void {
    this.replies.push(reply);
  }

  collect(): void {
    const { tile, buffer } = this.replies.shift() as TileMessage;
    this.held.shift();
    this.job.transfer.store(this.job.geometry.placeOf(tile), { buffer, start: 0 });
    pool.returnBuffer(buffer);
  }

  close(): void {
    if (this.isOpen) this.worker.link.post({ type: "end", job: this.job.id }, []);
    this.isOpen = false;
  }
}
