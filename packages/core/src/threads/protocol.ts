// What a caller and its workers say to each other. Tiles travel in transferred buffers, so nothing needs shared memory.
import type { Plan } from "../plan/plan.js";

/** The buffer holds a tile's parcel. */
export interface TileMessage {
  type: "tile";
  job: number;
  tile: number;
  buffer: ArrayBuffer;
}

export type ToWorker =
  | { type: "start"; job: number; plan: Plan; module: WebAssembly.Module | null }
  | TileMessage
  | { type: "end"; job: number };

export type FromWorker = { type: "ready" } | TileMessage | { type: "failure"; job: number; error: unknown };
