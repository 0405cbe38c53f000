import { backendNamed } from "../backends/choice.js";
import { computeTile } from "../tile/compute.js";
import { inputIn, outputIn } from "../tile/slot.js";
import type { Workspace } from "../tile/workspace.js";
import { Lease } from "./lease.js";
import { servePiece } from "./piece-kinds.js";
import { serveRing } from "./serve-ring.js";
import type { FromWorker, TileMessage, ToWorker } from "./threads/protocol.js";

/**
 * Starts a worker on any platform: says that it is ready, and returns the handler for its messages. `wakeCaller` is for
 * platforms where a caller may block.
 */
export function serve(
  reply: (message: FromWorker, transfer: ArrayBuffer[]) => void,
  wakeCaller = () => {},
): (message: ToWorker) => void {
  const jobs = new Map<number, Lease>();
  reply({ type: "ready" }, []);
  return (message) => {
    const lease = jobs.get(message.job);
    try {
      if (message.type === "share") {
        const arrays = serveRing(message, wakeCaller);
        const buffers = arrays?.map(({ buffer }) => buffer as ArrayBuffer) ?? [];
        if (arrays) reply({ type: "results", job: message.job, arrays }, buffers);
      } else if (message.type === "piece") {
        const { job, piece, buffer } = message;
        servePiece(message);
        reply({ type: "tile", job, tile: piece, buffer }, [buffer]);
      } else if (message.type === "start") {
        backendNamed(message.plan.backend).adoptModules(message.plan, false, message.modules);
        jobs.set(message.job, new Lease(message.plan, message.isScarce));
      } else if (message.type === "end") {
        lease?.close();
        jobs.delete(message.job);
      } else if (lease) {
        computeInBuffer(lease.space, message);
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
  const place = geometry.placementOf(tile);
  const sent = { buffer, start: 0 };
  for (let i = 0; i < plan.inputs.length; i++)
    inputIn(space.slot, plan, geometry, place, i).set(inputIn(sent, plan, geometry, place, i));
  computeTile(space, place);
  for (let i = 0; i < plan.outputs.length; i++)
    outputIn(sent, plan, geometry, i).set(outputIn(space.slot, plan, geometry, i));
}
