// A lane is one thread's ring of parcels in shared memory. A board counts the tiles that have been put there, computed,
// and stored in the result. Each count has one writer, so nothing is locked.
import type { Plan } from "../plan/plan.js";
import type { Geometry } from "../tile/geometry.js";
import { type Parcel, parcelLength } from "../tile/parcel.js";
import type { Results } from "../tile/results.js";

export interface Lane {
  /** The parcels are at its start, where a workspace keeps them. */
  buffer: ArrayBufferLike;
  board: Int32Array;
}

export const LOADED = 0;
export const COMPUTED = 1;
export const STORED = 2;
/** Changes whenever the lane's worker may have something new to do. */
export const BELL = 3;
/** The caller says that the job is over, and the worker that it will touch its memory no more. */
export const IS_CLOSED = 4;
export const HAS_LEFT = 5;
/** From here on, the number of the tile in each parcel. */
const TILES = 6;

export function newLane(buffer: ArrayBufferLike, depth: number): Lane {
  return { buffer, board: new Int32Array(new SharedArrayBuffer(4 * (TILES + depth))) };
}

export function depthOf({ board }: Lane): number {
  return board.length - TILES;
}

export function countOf({ board }: Lane, count: number): number {
  return Atomics.load(board, count);
}

export function advance({ board }: Lane, count: number): void {
  Atomics.add(board, count, 1);
}

export function ring({ board }: Lane): void {
  Atomics.add(board, BELL, 1);
  Atomics.notify(board, BELL);
}

/** Which parcel is the next to be loaded, computed or stored. */
export function nextParcel(lane: Lane, count: number): number {
  return countOf(lane, count) % depthOf(lane);
}

export function parcelIn({ buffer }: Lane, parcel: number, plan: Plan, geometry: Geometry): Parcel {
  return { buffer, start: parcel * parcelLength(plan, geometry) };
}

export function tileIn({ board }: Lane, parcel: number): number {
  return board[TILES + parcel];
}

export function setTileIn({ board }: Lane, parcel: number, tile: number): void {
  board[TILES + parcel] = tile;
}

export function hasOutputs(lane: Lane): boolean {
  return countOf(lane, COMPUTED) > countOf(lane, STORED);
}

/** Stores the oldest outputs of the first lane that has any, and tells whether one had. */
export function storeOne(lanes: readonly Lane[], results: Results): boolean {
  const lane = lanes.find(hasOutputs);
  if (!lane) return false;
  const { plan, geometry } = results;
  const parcel = nextParcel(lane, STORED);
  results.store(geometry.placeOf(tileIn(lane, parcel)), parcelIn(lane, parcel, plan, geometry));
  advance(lane, STORED);
  return true;
}

export function storedIn(lanes: readonly Lane[]): number {
  return lanes.reduce((tiles, lane) => tiles + countOf(lane, STORED), 0);
}
