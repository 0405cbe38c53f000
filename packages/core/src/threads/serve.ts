import { adoptWasmModule } from "../backend/wasm.js";
import { computeTile } from "../tile/compute.js";
import { Workspace } from "../tile/workspace.js";
import { bufferLayout, type FromWorker, type TileMessage, type ToWorker } from "./protocol.js";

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
  const { arena, geometry, plan } = space;
  const layout = bufferLayout(plan, geometry);
  layout.inputs.forEach((start, index) => {
    arena.f64.set(new Float64Array(buffer, 8 * start, geometry.planeSize), space.inputs[index]);
  });
  computeTile(space, geometry.placeOf(tile));
  layout.outputs.forEach((start, index) => {
    new Float64Array(buffer).set(arena.doubles(space.outputs[index], geometry.tileSize), start);
  });
}
