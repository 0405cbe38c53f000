// What a caller and its workers say to each other.

import type { FloatArray } from "../../../arrays/types.js";
import type { Plan } from "../../plan/plan.js";
import type { ResultLayout } from "../transfer/results.js";
import type { Ring } from "./ring.js";

/** The buffer holds a tile's slot. */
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
  modules: WebAssembly.Module[];
  /** The same for all of a worker's life. */
  memory?: WebAssembly.Memory;
  ring: Ring;
  /** The ring of the worker that stores the outputs, unless the caller does. */
  collector?: Ring;
  /** For that worker: every thread's ring, and the layout of the results that it makes. */
  collects?: { rings: Ring[]; layout: ResultLayout };
}

/** A piece of work that needs nothing but its buffer and its details. The buffer comes back with the outputs. */
export interface PieceMessage {
  type: "piece";
  job: number;
  piece: number;
  kind: string;
  details: unknown;
  buffer: ArrayBuffer;
  /** The inner loops, with a worker's first piece of a job. */
  module?: WebAssembly.Module;
}

export type ToWorker =
  | { type: "start"; job: number; plan: Plan; isScarce: boolean; modules: WebAssembly.Module[] }
  | TileMessage
  | { type: "end"; job: number }
  | ShareMessage
  | PieceMessage;

export type FromWorker =
  | { type: "ready" }
  | TileMessage
  | { type: "results"; job: number; arrays: FloatArray[] }
  | { type: "failure"; job: number; error: unknown };

let lastJob = 0;

export function newJobNumber(): number {
  return ++lastJob;
}
