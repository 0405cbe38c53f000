import type { Plan } from "../plan/plan.js";
import type { Geometry } from "../tile/geometry.js";
import type { Transfer } from "../tile/transfer.js";
import type { TileMessage } from "./protocol.js";

/** What a job tells its couriers. */
export interface Consignment {
  id: number;
  plan: Plan;
  geometry: Geometry;
  transfer: Transfer;
  /** The most tiles that a worker holds at once. */
  depth: number;
}

/** Takes one job's tiles to one worker, and brings their outputs back in the same order. */
export interface Courier {
  /** The tiles that have been sent and not collected. */
  readonly held: readonly number[];
  /** Whether the worker has finished the oldest of them. */
  readonly hasOutputs: boolean;
  send(tile: number): void;
  /** Stores the oldest tile's outputs in the result. */
  collect(): void;
  receive?(reply: TileMessage): void;
  /** Frees what the job holds in the worker. It is safe to call twice. */
  close(): void;
}
