import type { DirectLoop } from "../../../plan/capabilities.js";
import { BOXES } from "./boxes.js";
import type { LoopEntry } from "./entry.js";
import { LOW_RANK } from "./low-rank.js";
import { SQUARES } from "./squares.js";
import { SINGLE_LOOPS, SYMMETRIC, UNROLLED } from "./unrolled.js";

/** The direct loops besides the general one, in the order in which ties are settled. */
export const SPECIAL_LOOPS: readonly LoopEntry[] = [SYMMETRIC, UNROLLED, BOXES, LOW_RANK, SQUARES];

/** Undefined for the general loop. */
export function entryOf(loop: DirectLoop | undefined): LoopEntry | undefined {
  return [...SPECIAL_LOOPS, ...SINGLE_LOOPS].find(({ name }) => name === loop?.name);
}
