// What a caller and its workers say to each other.
import type { Plan } from "../plan/plan.js";
import type { Modules } from "./modules.js";

/** The buffer holds a tile's parcel. */
export interface TileMessage {
  type: "tile";
  job: number;
  tile: number;
  buffer: ArrayBuffer;
}

/** Starts a job whose tiles come in the worker's own memory, and are announced on the board. */
export interface ShareMessage {
  type: "share";
  job: number;
  plan: Plan;
  modules: Modules;
  /** The same for all of a worker's life. */
  memory: WebAssembly.Memory;
  board: Int32Array;
}

// A board holds the counts of tiles sent and finished, and then the number of the tile in each parcel.
export const SENT = 0;
export const FINISHED = 1;
export const QUEUE = 2;
/** The count of tiles sent, once the job is over. */
export const CLOSED = -1;

export type ToWorker =
  | { type: "start"; job: number; plan: Plan; modules: Modules }
  | TileMessage
  | { type: "end"; job: number }
  | ShareMessage;

export type FromWorker = { type: "ready" } | TileMessage | { type: "failure"; job: number; error: unknown };
