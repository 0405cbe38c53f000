// A stage is one weighted mean, along some axes, that can be taken of any block of the array.
import { flatten, typedArrayName, type View } from "../../arrays/input.js";
import { sizeOf, stridesOf } from "../../arrays/shape.js";
import type { FloatArray, NdArray } from "../../arrays/types.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import type { Factor } from "../../variance/lags.js";

/** What the outputs need along one axis. */
export interface Halo {
  /** The samples on each side of an output. Infinity means the whole axis. */
  samples: number;
  /** Whether those past one end come from the other. */
  wraps: boolean;
}

export const NO_HALO: Halo = { samples: 0, wraps: false };
export const WHOLE_AXIS: Halo = { samples: Number.POSITIVE_INFINITY, wraps: false };

/** These mean what they do in `convolve`. A stage that has no quicker way leaves the first three to {@link finish}. */
export interface StageOptions {
  preserveNan: boolean;
  minCoverage: number;
  coverage: boolean;
  threads?: number;
  onProgress?: (done: number) => void;
}

export interface Stage {
  /** The axes that it mixes. */
  axes: readonly number[];
  /** One for each of `axes`. It is a function as it may take a search, which a whole array does not need. */
  halo(): Halo[];
  /** Its kernel, as correlated noise needs it: that of one plane of a stack of sky images, or else a typical one. */
  response?(plane?: number): Factor[] | undefined;
  /** Whether the kernel differs from plane to plane. */
  isByPlane?: boolean;
  /** What it takes to lie past the edges, for the history, where no boundary says it. */
  edges?: string;
  /** Whether it gives no variance. Any other stage propagates a block's as that of independent samples. */
  dropsVariance?: boolean;
  /** The memory that it takes for a block of this shape, besides the inputs and results. See {@link workingBytesOf}. */
  workingBytes?(shape: readonly number[]): number;
  /**
   * Smooths a block whose first sample has the index `first` in the whole array. Along each axis the block is either the
   * whole axis or a run of it, which may start below 0 or pass the end if the axis wraps. The result has the block's shape
   * and precision, and is right wherever the block holds an output's halo, short of the array's own edges.
   */
  run(block: Inputs, first: readonly number[], options: StageOptions): ConvolveResult;
}

/** A stage that does not say is taken to work in six arrays of doubles. */
export function workingBytesOf(stage: Stage, shape: readonly number[]): number {
  return stage.workingBytes?.(shape) ?? 48 * sizeOf(shape);
}

export function viewOf({ data, shape }: NdArray): View {
  return { data, shape, stride: stridesOf(shape), offset: 0 };
}

/** The type of array for the results of these values. */
export function resultTypeOf({ data }: View): { new (length: number): FloatArray; name: string } {
  return typedArrayName(data) === "Float32Array" ? Float32Array : Float64Array;
}

/** A view's samples in row-major order. It may share the view's memory. */
export function flat(view: View): FloatArray {
  return flatten(view, resultTypeOf(view));
}

/** 1 at each sample that is NaN, masked or without weight. */
export function gapsOf({ values, mask, weights }: Inputs): Uint8Array {
  const gaps = new Uint8Array(sizeOf(values.shape));
  const samples = flat(values);
  for (let i = 0; i < gaps.length; i++) if (Number.isNaN(samples[i])) gaps[i] = 1;
  const masked = mask && flat(mask);
  if (masked) for (let i = 0; i < gaps.length; i++) if (masked[i] !== 0) gaps[i] = 1;
  const weighted = weights && flat(weights);
  if (weighted) for (let i = 0; i < gaps.length; i++) if (!weighted[i]) gaps[i] = 1;
  return gaps;
}

/** Coverage this near the threshold has reached it, so that round-off does not settle a tie. */
const TIE = { Float64Array: 1e-11, Float32Array: 1e-7 } as Record<string, number>;

/** Applies `preserveNan` and `minCoverage` in place, and drops a coverage that only the latter needed. */
export function finish(result: ConvolveResult, block: Inputs, options: StageOptions): ConvolveResult {
  const { coverage, ...rest } = result;
  const gaps = options.preserveNan ? gapsOf(block) : undefined;
  for (const data of [result.data, result.variance?.data]) {
    if (data && gaps) for (let i = 0; i < data.length; i++) if (gaps[i]) data[i] = Number.NaN;
    if (!data || !coverage || options.minCoverage === 0) continue;
    const least = options.minCoverage - TIE[typedArrayName(coverage.data) as string];
    for (let i = 0; i < data.length; i++) if (coverage.data[i] < least) data[i] = Number.NaN;
  }
  return options.coverage ? result : rest;
}
