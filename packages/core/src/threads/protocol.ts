// What a caller and its workers say to each other.
import type { FloatArray } from "../arrays/types.js";
import type { Plan } from "../plan/plan.js";
import type { ResultLayout } from "../tile/results.js";
import type { Lane } from "./lane.js";
import type { Modules } from "./modules.js";

/** The buffer holds a tile's parcel. */
export interface TileMessage {
  type: "tile";
  job: number;
  tile: number;
  buffer: ArrayBuffer;
}

/** Starts a worker's part in a shared job. */
export interface ShareMessage {
  type: "share";
  job: number;
  plan: Plan;
  modules: Modules;
  /** The same for all of a worker's life. */
  memory?: WebAssembly.Memory;
  lane: Lane;
  /** The lane of the worker that stores the outputs, unless the caller does. */
  keeper?: Lane;
  /** For that worker: every thread's lane, and the layout of the results that it makes. */
  keeps?: { lanes: Lane[]; layout: ResultLayout };
}

export type ToWorker =
  | { type: "start"; job: number; plan: Plan; modules: Modules }
  | TileMessage
  | { type: "end"; job: number }
  | ShareMessage;

export type FromWorker =
  | { type: "ready" }
  | TileMessage
  | { type: "results"; job: number; arrays: FloatArray[] }
  | { type: "failure"; job: number; error: unknown };

let lastJob = 0;

export function newJobNumber(): number {
  return ++lastJob;
}

/** What the caller throws when a worker fails or dies. */
export function failureOf(cause: unknown): Error {
  return new Error(`a worker thread failed (${cause}); try again, or pass threads: 1`, { cause });
}
