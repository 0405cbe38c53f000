// What a call does to one array, planned from its labels alone. It then serves the whole array or any block of it.
import type { Binning, CompanionName, Halo, Inputs, Labels, Smoothed } from "@nanvolve/core/internal";

export type Options = Record<string, unknown>;

export interface Work {
  /** The result's. They are made only if they are asked for. */
  labels(source: Labels): Labels;
  /** For each of the data's axes, the number of outputs along it. */
  outputs: number[];
  /** The axes that it mixes. */
  axes: readonly number[];
  /** For each axis that is binned, the sample at which each output starts; and the axes that the result lacks. */
  starts?: Binning["starts"];
  dropped?: number[];
  gives: readonly CompanionName[];
  halo(): Halo[];
  workingBytes?(shape: readonly number[]): number;
  /** Refuses now what would otherwise be refused only when the first block is computed. */
  check?(): void;
  run(block: Inputs, first: number[], onProgress?: (done: number) => void): Smoothed;
}

/** In `options`, weights, a mask or a variance that come with the blocks are 1. */
export type Planner = (labels: Labels, options: Options, isPlain: boolean) => Work;

/** A result that was derived from `labels`, with the history that `source` has gained since: that of its flags. */
export function withHistoryOf(source: Labels, labels: Labels, result: Labels): Labels {
  return {
    ...result,
    history: [...(source.history ?? []), ...(result.history ?? []).slice(labels.history?.length ?? 0)],
  };
}
