import type { DirectLoop } from "../../../plan/capabilities.js";
import type { LoopEntry } from "./entry.js";
import { PAIRS, SQUARES } from "./sweeps.js";
import { SYMMETRIC, UNROLLED } from "./unrolled.js";

/** The direct loops besides the general one, in the order in which ties are settled. */
export const SPECIAL_LOOPS: readonly LoopEntry[] = [SYMMETRIC, UNROLLED, PAIRS, SQUARES];

/** Undefined for the general loop. */
export function entryOf(loop: DirectLoop | undefined): LoopEntry | undefined {
  return SPECIAL_LOOPS.find(({ name }) => name === loop?.name);
}
