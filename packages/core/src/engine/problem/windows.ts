// Statistics of running windows, as the back ends see them: a tile of doubles, in which every gap is NaN.
import type { FloatArray } from "../../arrays/types.js";

/** A number is a quantile. */
export type WindowStatistic = "min" | "max" | "sum" | "mean" | "std" | number;

/** How windows slide along one axis of a tile. Places count from the tile's first sample along that axis. */
export interface Slide {
  /** The samples along the axis, and the outputs. */
  length: number;
  count: number;
  /** The place of the first output's own sample. */
  centre: number;
  /** Output i takes this many samples from place i on. With a `table`, it is the most that one takes. */
  size: number;
  /** Where it is not 0, the share by which the first and the last of those count. */
  endShare: number;
  /** Output i takes the places from `low[i]` up to `high[i]`. */
  table?: { low: Int32Array; high: Int32Array; parts?: Parts };
}

/** Further samples that count by a share. Those of output i are listed from `starts[i]` up to `starts[i + 1]`. */
export interface Parts {
  starts: Int32Array;
  places: Int32Array;
  shares: Float64Array;
}

/** Only sums, means and deviations have shares, and a mean runs along one axis. Only quantiles have a footprint. */
export interface WindowTile {
  statistic: WindowStatistic;
  slides: Slide[];
  /** Row-major over the slides' sizes, and 0 where a sample is no part of the window. */
  footprint?: Uint8Array;
  /** Whether an output is NaN where its own sample is. */
  keepsGaps: boolean;
}

/** Windows of one width over samples at the ascending positions `x`. The outputs are the `count` places from `centre`. */
export interface PlacedWindows {
  x: Float64Array;
  centre: number;
  count: number;
  /** A window takes what is less than this far below its output, and no more than this far above. */
  below: number;
  above: number;
  /** Present where a sample counts by the share of its step that lies inside this width. */
  box?: { width: number; step: number };
}

export interface WindowLoops {
  /**
   * Of the distances between an even number of values and their medians, it counts those that are 0 and those below `low`,
   * keeps those from there to `high`, and lists those that are not within `far`, counting from `first`. The lists last
   * until the next call.
   */
  scanDistances?(
    values: FloatArray,
    medians: FloatArray,
    first: number,
    [low, high, far]: Iterable<number>,
  ): { zeros: number; below: number; kept: Float64Array; unusual: Int32Array };
  /** Lists such windows, where there is a quick way. It gives up the last tile's memory. */
  slideOver?(windows: PlacedWindows): Slide | undefined;
  /** Room for the next tile's samples, which are row-major over the slides' lengths. */
  input(length: number): Float64Array;
  /** Its outputs, row-major over their counts. They last until the next `input`. A window with no sample gives NaN. */
  compute(tile: WindowTile): Float64Array;
  close(): void;
}

/** A window of up to this many samples is sorted whole, which is quicker than ranking the tile. */
export const MOST_SORTED = 12;

/** The places that output i takes whole or, by `endShare`, in part. */
export function rangeOf({ table, size }: Slide, i: number): [low: number, high: number] {
  return table ? [table.low[i], table.high[i]] : [i, i + size];
}
