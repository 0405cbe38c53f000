import type { Address } from "./address.js";

/** The steps around sums in float32, in the terms of `Routines`. Their buffers hold floats, with as much room again after them. */
export interface SingleRoutines {
  /** Like `spreadRows`, from a buffer of doubles' size that is left as it is. */
  spreadSingles(
    buffer: Address,
    target: Address,
    rowCount: number,
    width: number,
    left: number,
    packed: number,
    columns: Address,
    padding: number,
  ): void;

  /** Like `extractGaps`, for an empty list. */
  extractSingles(buffer: Address, size: number, list: Address, largest: Address): number;

  /** Like `markGaps`. */
  markSingles(buffer: Address, size: number, elsewhere: number, list: Address, count: number, atGaps: number): void;

  /** Copies the rows to `target`, one after another. */
  packSingles(source: Address, target: Address, rows: Address, rowCount: number, width: number): void;

  /** Like `packSingles`, for top · total / (base + bottom), in rows of 8 or more. Gives the least divisor, or the total. */
  divideSingles(
    top: Address,
    bottom: Address,
    target: Address,
    rows: Address,
    rowCount: number,
    width: number,
    total: number,
    base: number,
  ): number;

  /**
   * Gives the sum of (scale · sample)² over rows of 8 samples or more, or a little over. At `found` it stores the largest
   * magnitude, and then the sum of what the magnitudes have over `level`.
   */
  measureSingles(
    buffer: Address,
    rows: Address,
    rowCount: number,
    width: number,
    scale: number,
    level: number,
    found: Address,
  ): number;

  /** Like `divideSingles`, for squares · (total / (base + bottom))². It is NaN where the packed `values` are. */
  scaleSingles(
    squares: Address,
    bottom: Address,
    values: Address,
    target: Address,
    rows: Address,
    rowCount: number,
    width: number,
    total: number,
    base: number,
  ): void;

  /** Makes 0 of each sample whose magnitude is `limit` or less. */
  flushSingles(buffer: Address, size: number, limit: number): void;
}
