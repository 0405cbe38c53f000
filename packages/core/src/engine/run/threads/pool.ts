import { warn } from "../../../validation/errors.js";
import type { Host, WorkerLink } from "./host.js";
import type { FromWorker } from "./protocol.js";
import { countOf, HAS_LEFT, type Ring } from "./ring.js";
import { webHost } from "./web-host.js";

const MOST_SPARE_BYTES = 32 * 2 ** 20;

export interface PoolWorker {
  link: WorkerLink;
  isReady: boolean;
  /** Its ring in a shared job that is running or was cut short. Until it has left that, it serves nobody else. */
  ring?: Ring;
  /** What it computes in during a shared job. */
  memory?: WebAssembly.Memory;
}

/** Receives the workers' messages for one call. */
export interface Listener {
  onMessage(worker: PoolWorker, message: FromWorker): void;
  onDeath(worker: PoolWorker, cause: unknown): void;
}

/** The workers, which start when a call first wants them and then serve every call. They keep no call's state but by its number. */
class Pool {
  host: Host = webHost;
  readonly listeners = new Set<Listener>();
  private workers: PoolWorker[] = [];
  private cannotStart = false;
  private spareBuffers: ArrayBuffer[] = [];

  /** Up to `count` workers, some of which may still be starting. */
  take(count: number): PoolWorker[] {
    while (this.workers.length < count && !this.cannotStart) this.spawn();
    return this.workers.slice(0, count).filter(({ ring }) => !ring || countOf(ring, HAS_LEFT) > 0);
  }

  /** Stops a worker for good. The next call starts another. */
  discard(worker: PoolWorker): void {
    this.workers = this.workers.filter((other) => other !== worker);
    worker.link.terminate();
  }

  /** A buffer of at least this size. Buffers are reused, since fresh memory costs more to touch than to copy. */
  borrowBuffer(bytes: number): ArrayBuffer {
    this.spareBuffers = this.spareBuffers.filter((buffer) => buffer.byteLength >= bytes);
    return this.spareBuffers.pop() ?? new ArrayBuffer(bytes);
  }

  returnBuffer(buffer: ArrayBuffer): void {
    if ((this.spareBuffers.length + 1) * buffer.byteLength <= MOST_SPARE_BYTES) this.spareBuffers.push(buffer);
  }

  private spawn(): void {
    const onMessage = (message: FromWorker) => {
      if (message.type === "ready") worker.isReady = true;
      for (const listener of this.listeners) listener.onMessage(worker, message);
    };
    const onDeath = (cause: unknown) => {
      if (!this.workers.includes(worker)) return;
      this.discard(worker);
      if (!worker.isReady) this.giveUp(cause);
      for (const listener of this.listeners) listener.onDeath(worker, cause);
    };
    let worker: PoolWorker;
    try {
      worker = { link: this.host.spawn(onMessage, onDeath), isReady: false };
      this.workers.push(worker);
    } catch (cause) {
      this.giveUp(cause);
    }
  }

  private giveUp(cause: unknown): void {
    if (!this.cannotStart)
      warn("fewer-threads", `a worker could not start, so calls will use fewer threads (${cause})`);
    this.cannotStart = true;
  }
}

export const pool = new Pool();
