import { adoptWasmModule } from "../backend/wasm.js";
import { computeTile } from "../tile/compute.js";
import { inputIn, outputIn } from "../tile/parcel.js";
import { Workspace } from "../tile/workspace.js";
import type { FromWorker, TileMessage, ToWorker } from "./protocol.js";

/** A worker's life, on any platform: says that it is ready, and returns the handler for its messages. */
export function serve(reply: (message: FromWorker, transfer: ArrayBuffer[]) => void): (message: ToWorker) => void {
  const jobs = new Map<number, Workspace>();
  reply({ type: "ready" }, []);
  return (message) => {
    const space = jobs.get(message.job);
    try {
      if (message.type === "start") {
        adoptWasmModule(message.module);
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
  const sent = { buffer, start: 0 };
  for (const index of plan.inputs.keys())
    inputIn(space.parcel, plan, geometry, index).set(inputIn(sent, plan, geometry, index));
  computeTile(space, geometry.placeOf(tile));
  for (const index of plan.outputs.keys())
    outputIn(sent, plan, geometry, index).set(outputIn(space.parcel, plan, geometry, index));
}
