/** A running box over samples at ascending positions `x`, each of which covers one `step`. */
export interface BoxRun {
  x: Float64Array;
  /** The samples from `start` up to `end` are the outputs. */
  start: number;
  end: number;
  width: number;
  step: number;
}

/** The mean of values with NaN for gaps, at each output; or, given their `variance`, that of the mean. The result is valid until the back end's next call. */
export type MeanBoxes = (
  run: BoxRun,
  values: ArrayLike<number>,
  keepsGaps: boolean,
  variance?: ArrayLike<number>,
) => Float64Array;
