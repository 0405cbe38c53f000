// What the engine is told by a caller that works through a large array a block at a time.
import type { FloatArray } from "../../../arrays/types.js";

export interface BlockScope {
  /** The number of blocks like this one. Together they may repay loops that one alone would not. */
  blocks: number;
  /**
   * Memory for a result, which may hold anything, and is never given twice. New memory costs a page fault for every 4 kB,
   * which takes as long as a small kernel's sums.
   */
  roomFor(Type: new (length: number) => FloatArray, length: number): FloatArray | undefined;
  /** Hears what a step is about to take on one thread. It may throw, so as to cut the block smaller. */
  foresee?(nanoseconds: number): void;
}

const ALONE: BlockScope = { blocks: 1, roomFor: () => undefined };

export let blockScope = ALONE;

export function withBlockScope<Result>(scope: BlockScope, action: () => Result): Result {
  blockScope = scope;
  try {
    return action();
  } finally {
    blockScope = ALONE;
  }
}
