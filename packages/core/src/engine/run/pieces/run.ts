// Shares out work that is no convolution, in pieces that do not depend on each other, while the caller blocks.
import { defaultBackend } from "../../backends/choice.js";
import { wasmModule } from "../../backends/wasm/runtime/build.js";
import { WORK_PER_THREAD } from "../../plan/cost.js";
import { MOST_THREADS } from "../drivers.js";
import { workerFailure } from "../job.js";
import { areArenasScarce } from "../lease.js";
import type { DetailsOf, PieceKind } from "../piece-kinds.js";
import { type Listener, type PoolWorker, pool } from "../threads/pool.js";
import { newJobNumber, type TileMessage } from "../threads/protocol.js";
import { blockScope } from "../transfer/block-scope.js";

export interface Pieces<Kind extends PieceKind> {
  kind: Kind;
  count: number;
  /** The nanoseconds of one piece that a worker would take off the caller. */
  cost: number;
  /** Computes a piece on the calling thread, and stores its outputs. */
  computeHere(piece: number): void;
  /** Puts a piece's inputs in a buffer from `borrow`, which may be larger than was asked for. */
  pack(piece: number, borrow: (bytes: number) => ArrayBuffer): { details: DetailsOf<Kind>; buffer: ArrayBuffer };
  /** Stores the outputs that a worker left in that buffer. */
  unpack(piece: number, buffer: ArrayBuffer): void;
}

/** A worker holds this many pieces, so that it has the next while the caller computes one. */
const QUEUE = 3;

export function runPieces<Kind extends PieceKind>(
  pieces: Pieces<Kind>,
  { threads = MOST_THREADS, onProgress }: { threads?: number; onProgress?: (done: number) => void },
): void {
  const { kind, count, cost } = pieces;
  blockScope.foresee?.(count * cost);
  const useful = Math.min(threads, count, Math.floor((count * cost) / WORK_PER_THREAD), MOST_THREADS);
  const isShared = useful > 1 && pool.host.deliver && !areArenasScarce() && defaultBackend().name === "wasm-simd";
  const held = new Map(
    pool.take(isShared ? Math.min(useful, pool.host.cores()) - 1 : 0).map((worker) => [worker, [] as number[]]),
  );
  const job = newJobNumber();
  const started = new Set<PoolWorker>();
  const returned: TileMessage[] = [];
  const takenBack: number[] = [];
  let failure: Error | undefined;
  const listener: Listener = {
    onMessage(worker, message) {
      if (message.type === "ready" || message.job !== job || !held.has(worker)) return;
      if (message.type === "failure") failure ??= workerFailure(message.error);
      if (message.type !== "tile") return;
      held.get(worker)?.shift();
      returned.push(message);
    },
    onDeath(worker) {
      takenBack.push(...(held.get(worker) ?? []));
      held.delete(worker);
    },
  };
  const send = (worker: PoolWorker, piece: number) => {
    const { details, buffer } = pieces.pack(piece, (bytes) => pool.borrowBuffer(bytes));
    const module = started.has(worker) ? undefined : wasmModule(false);
    started.add(worker);
    held.get(worker)?.push(piece);
    worker.link.post({ type: "piece", job, piece, kind, details, buffer, module }, [buffer]);
  };

  const hasWorkers = held.size > 0;
  if (hasWorkers) pool.listeners.add(listener);
  // A notebook's interrupt skips `finally`.
  const backstop = hasWorkers ? setTimeout(() => pool.listeners.delete(listener)) : undefined;
  try {
    for (let next = 0, done = 0, lastStep = Date.now(); done < count; ) {
      if (hasWorkers) pool.host.deliver?.(0);
      if (failure) throw failure;
      const waiting = count - next + takenBack.length;
      // Near the end, a long queue would leave the caller with nothing to do.
      const most = Math.min(QUEUE, Math.floor(waiting / (held.size + 1)));
      const idle = [...held].find(([worker, queue]) => worker.isReady && queue.length < most)?.[0];
      if (idle && returned.length < QUEUE) send(idle, takenBack.pop() ?? next++);
      else if (returned.length > 0 || waiting > 0) {
        const reply = returned.shift();
        if (reply) {
          pieces.unpack(reply.tile, reply.buffer);
          pool.returnBuffer(reply.buffer);
        } else pieces.computeHere(takenBack.pop() ?? next++);
        done++;
        onProgress?.(done / count);
        lastStep = Date.now();
      } else if (Date.now() - lastStep <= 3000 + (100 * cost) / 1e6) pool.host.deliver?.(100);
      // A worker that is killed outright sends nothing.
      else for (const worker of held.keys()) listener.onDeath(worker, undefined);
    }
  } finally {
    pool.listeners.delete(listener);
    if (backstop) clearTimeout(backstop);
  }
}
