import type { Address } from "../backend/routines.js";

/** A plane of finite samples. */
export interface Source {
  plane: Address;
  /** No sample's magnitude exceeds this. */
  largest: number;
}

/**
 * The contract of all three methods: write the sum of every window of `source` to the plane `target`.
 * They see no gaps, boundaries or infinities. The result bounds the absolute error of each sum; 0 means that each is
 * as good as a direct sum of its own window, whatever else the tile holds.
 */
export type Pass = (source: Source, target: Address) => number;
