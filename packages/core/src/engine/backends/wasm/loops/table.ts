import type { DirectLoop } from "../../../plan/capabilities.js";
import { BOXES } from "./boxes.js";
import type { LoopEntry } from "./entry.js";
import { LOW_RANK } from "./low-rank.js";
import { MIRRORED, MIRRORED_SINGLES } from "./mirrored.js";
import { SQUARES } from "./squares.js";
import { SYMMETRIC, SYMMETRIC_SINGLES, UNROLLED, UNROLLED_SINGLES } from "./unrolled.js";

/** The direct loops besides the general one, in the order in which ties are settled. */
export const SPECIAL_LOOPS: readonly LoopEntry[] = [SYMMETRIC, UNROLLED, MIRRORED, BOXES, LOW_RANK, SQUARES];
/** Those that sum in float32. */
export const SINGLE_LOOPS: readonly LoopEntry[] = [SYMMETRIC_SINGLES, UNROLLED_SINGLES, MIRRORED_SINGLES];

/** Undefined for the general loop. */
export function entryOf(loop: DirectLoop | undefined): LoopEntry | undefined {
  return [...SPECIAL_LOOPS, ...SINGLE_LOOPS].find(({ name }) => name === loop?.name);
}
