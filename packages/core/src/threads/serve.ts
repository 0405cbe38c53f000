import { adoptWasmModule } from "../backend/wasm.js";
import { computeTile } from "../tile/compute.js";
import { inputIn, inputParcel, outputIn, outputParcel } from "../tile/parcel.js";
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
  const place = geometry.placeOf(tile);
  const [sent, inbox] = [inputParcel(buffer, plan, geometry), space.inbox(place)];
  for (let i = 0; i < plan.inputs.length; i++) inputIn(inbox, plan, geometry, i).set(inputIn(sent, plan, geometry, i));
  computeTile(space, place);
  const reply = outputParcel(buffer, plan, geometry);
  for (let i = 0; i < plan.outputs.length; i++)
    outputIn(reply, plan, geometry, i).set(outputIn(space.outbox, plan, geometry, i));
}
