import { Arena } from "../backend/arena.js";
import { computeTile } from "../tile/compute.js";
import { Geometry } from "../tile/geometry.js";
import { inputIn, outputIn } from "../tile/parcel.js";
import { Workspace } from "../tile/workspace.js";
import { adoptModules } from "./modules.js";
import {
  CLOSED,
  FINISHED,
  type FromWorker,
  QUEUE,
  SENT,
  type ShareMessage,
  type TileMessage,
  type ToWorker,
} from "./protocol.js";

/**
 * A worker's life, on any platform: says that it is ready, and returns the handler for its messages. `ring` wakes a
 * caller that blocks.
 */
export function serve(
  reply: (message: FromWorker, transfer: ArrayBuffer[]) => void,
  ring?: () => void,
): (message: ToWorker) => void {
  const jobs = new Map<number, Workspace>();
  reply({ type: "ready" }, []);
  return (message) => {
    const space = jobs.get(message.job);
    try {
      if (message.type === "share") serveBoard(message, ring);
      else if (message.type === "start") {
        adoptModules(message.plan, message.modules);
        jobs.set(message.job, new Workspace(message.plan));
      } else if (message.type === "end") {
        space?.arena.release();
        jobs.delete(message.job);
      } else if (space) {
        computeInBuffer(space, message);
        reply(message, [message.buffer]);
      }
    } catch (error) {
      jobs.delete(message.job);
      reply({ type: "failure", job: message.job, error }, []);
    }
  };
}

function computeInBuffer(space: Workspace, { tile, buffer }: TileMessage): void {
  const { geometry, plan } = space;
  const place = geometry.placeOf(tile);
  const sent = { buffer, start: 0 };
  for (let i = 0; i < plan.inputs.length; i++)
    inputIn(space.parcel, plan, geometry, place, i).set(inputIn(sent, plan, geometry, place, i));
  computeTile(space, place);
  for (let i = 0; i < plan.outputs.length; i++)
    outputIn(sent, plan, geometry, i).set(outputIn(space.parcel, plan, geometry, i));
}

/** Computes each tile as it is announced, until the job is over. */
function serveBoard({ plan, modules, memory, board }: ShareMessage, ring?: () => void): void {
  adoptModules(plan, modules);
  const depth = board.length - QUEUE;
  const space = new Workspace(plan, new Geometry(plan), Arena.shared(memory), depth);
  for (let n = 0; ; n++) {
    while (Atomics.load(board, SENT) === n) Atomics.wait(board, SENT, n);
    if (Atomics.load(board, SENT) === CLOSED) return;
    space.turnTo(n % depth);
    computeTile(space, space.geometry.placeOf(board[QUEUE + (n % depth)]));
    Atomics.store(board, FINISHED, n + 1);
    ring?.();
  }
}
