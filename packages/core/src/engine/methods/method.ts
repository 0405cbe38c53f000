import type { Address } from "../backends/common/address.js";
import type { Passes, Source } from "../backends/common/passes.js";
import type { Plan } from "../plan/plan.js";

/** What the methods work with, for one plan on one thread. */
export interface MethodContext {
  readonly plan: Plan;
  readonly passes: Passes;
}

/**
 * The contract of all three methods: write the sum of every window of `source` to the buffer `target`.
 * They see no gaps, boundaries or infinities. The result bounds the absolute error of each sum; 0 means that each is
 * as good as a direct sum of its own window, whatever else the tile holds.
 */
export type Pass = (source: Source, target: Address) => number;
