// One thread's ring buffer of slots in shared memory, with counters of the tiles that have been put there, computed,
// and stored in the result. Each counter has one writer, so nothing is locked.
import type { Plan } from "../../plan/plan.js";
import type { Geometry } from "../../problem/geometry.js";
import { type Slot, slotLength } from "../../tile/slot.js";
import type { Results } from "../transfer/results.js";

export interface Ring {
  /** The slots are at its start, where a workspace keeps them. */
  buffer: ArrayBufferLike;
  counters: Int32Array;
}

export const LOADED = 0;
export const COMPUTED = 1;
export const STORED = 2;
/** Changes whenever the ring's worker may have something new to do. */
export const BELL = 3;
/** The caller says that the job is over, and the worker that it will touch its memory no more. */
export const IS_CLOSED = 4;
export const HAS_LEFT = 5;
/** From here on, the number of the tile in each slot. */
const TILES = 6;

export function newRing(buffer: ArrayBufferLike, depth: number): Ring {
  return { buffer, counters: new Int32Array(new SharedArrayBuffer(4 * (TILES + depth))) };
}

export function depthOf({ counters }: Ring): number {
  return counters.length - TILES;
}

export function countOf({ counters }: Ring, count: number): number {
  return Atomics.load(counters, count);
}

export function increment({ counters }: Ring, count: number): void {
  Atomics.add(counters, count, 1);
}

export function wake({ counters }: Ring): void {
  Atomics.add(counters, BELL, 1);
  Atomics.notify(counters, BELL);
}

/** Which slot is the next to be loaded, computed or stored. */
export function nextSlot(ring: Ring, count: number): number {
  return countOf(ring, count) % depthOf(ring);
}

export function slotIn({ buffer }: Ring, slot: number, plan: Plan, geometry: Geometry): Slot {
  return { buffer, start: slot * slotLength(plan, geometry) };
}

export function tileIn({ counters }: Ring, slot: number): number {
  return counters[TILES + slot];
}

export function setTileIn({ counters }: Ring, slot: number, tile: number): void {
  counters[TILES + slot] = tile;
}

export function hasOutputs(ring: Ring): boolean {
  return countOf(ring, COMPUTED) > countOf(ring, STORED);
}

/** Stores the oldest outputs of the first ring that has any, and tells whether one had. */
export function storeOne(rings: readonly Ring[], results: Results): boolean {
  const ring = rings.find(hasOutputs);
  if (!ring) return false;
  const { plan, geometry } = results;
  const slot = nextSlot(ring, STORED);
  results.store(geometry.placementOf(tileIn(ring, slot)), slotIn(ring, slot, plan, geometry));
  increment(ring, STORED);
  return true;
}

export function storedIn(rings: readonly Ring[]): number {
  return rings.reduce((tiles, ring) => tiles + countOf(ring, STORED), 0);
}
