/** A running box over samples at ascending positions `x`, each of which covers one `step`. */
export interface BoxRun {
  x: Float64Array;
  /** The samples from `start` up to `end` are the outputs. */
  start: number;
  end: number;
  width: number;
  step: number;
}

/**
 * Writes sum(share^power · input) for two inputs at once, where a sample's share is that of its step inside the box. No sum
 * is a difference, so a wild sample spoils only the windows that hold it.
 */
export type SumBoxes = (
  run: BoxRun,
  inputs: readonly [Float64Array, Float64Array],
  sums: readonly [Float64Array, Float64Array],
  power: 1 | 2,
) => void;

/** The mean of values with NaN for gaps, at each output. The result is valid until the back end's next call. */
export type MeanBoxes = (run: BoxRun, values: ArrayLike<number>, keepsGaps: boolean) => Float64Array;
