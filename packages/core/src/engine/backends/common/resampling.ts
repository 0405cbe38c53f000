// The loops with which varconvolve builds its warped axis, and resamples onto it and back.

export interface Resampling {
  /** target = source · factor / divisor */
  rescale(source: Float64Array, factor: number, divisor: number, target: Float64Array): void;

  /**
   * Continues `places` from its first entry, in steps of the spacing of x over the mean of the widths at its ends.
   * `extremes` holds the shortest step, the longest step and the narrowest width so far, and is updated.
   */
  sumSteps(x: Float64Array, widths: Float64Array, places: Float64Array, extremes: Float64Array): void;

  /** The loops for stretches of up to these lengths. */
  interpolation(inputLength: number, outputLength: number): Interpolation;
}

/** Consecutive samples that are yet to be multiplied by `scale`. */
export interface ScaledSamples {
  readonly length: number;
  readonly scale: number;
  /** Copies them unscaled. */
  copyTo(target: Float64Array): void;
  /** The scaled samples. */
  toArray(): Float64Array;
}

/** Samples at the integers from `start` on of a warped axis. */
export interface Stretch {
  readonly start: number;
  readonly values: Float64Array;
}

/**
 * Both ways, values come from the polynomial through the six nearest samples. A cubic would blur a line with a sigma of
 * 3 samples by 6e-4 of its peak. A value whose six samples are not all finite is not finite, and is left for the caller.
 */
export interface Interpolation {
  /** Room for a stretch that goes to the engine, and for one that comes back. The loops take stretches that start there. */
  readonly input: Float64Array;
  readonly output: Float64Array;

  /**
   * Fills the stretch from `samples` at ascending `places`, of which seven lie at or below its first integer and four
   * above its last. Returns each i whose step, from i to i + 1, has no finite polynomial.
   */
  onto(stretch: Stretch, samples: ScaledSamples, places: ScaledSamples): Iterable<number>;

  /**
   * Writes the stretch's values at `places`. It must reach two samples below the first and three above the last.
   * Returns true only if all are finite.
   */
  back(result: Float64Array, stretch: Stretch, places: ScaledSamples): boolean;

  close(): void;
}

/** Between steps that differ by more than this factor, a high-order polynomial would amplify the noise. It gives NaN. */
export const ROUGH = 4;
