// What a caller and its workers say to each other. Tiles travel in transferred buffers, so nothing needs shared memory.
import { multiples } from "../arrays/shape.js";
import type { Plan } from "../plan/plan.js";
import type { Geometry } from "../tile/geometry.js";

/** Going out, the buffer holds a tile's input planes; coming back, its packed outputs. */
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

/** Where a tile's planes and outputs start in its buffer, and the buffer's length, in doubles. */
export function bufferLayout(
  plan: Plan,
  { planeSize, tileSize }: Geometry,
): { inputs: number[]; outputs: number[]; length: number } {
  return {
    inputs: multiples(plan.inputs.length, planeSize),
    outputs: multiples(plan.outputs.length, tileSize),
    length: Math.max(plan.inputs.length * planeSize, plan.outputs.length * tileSize),
  };
}
