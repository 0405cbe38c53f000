// The files that are read and the smoothing that is planned for them. Each thread opens its own.

import {
  type Block,
  type BlockSamples,
  checkOptions,
  type Halo,
  inputRangeOf,
  type Labels,
  labelsOf,
  optionsIn,
  planSmoothing,
  SMOOTH_OPTIONS,
  type Smoothed,
  type Smoothing,
  smoothBlock,
  without,
} from "@nanvolve/core/internal";
import { READ_OPTIONS } from "../contents/read-options.js";
import type { StoredArray } from "../contents/stored.js";
import { openArray } from "../disk/read.js";
import { WRITE_OPTIONS } from "../disk/write.js";
import { readRuns } from "../reading/samples.js";
import { ARRAY_OPTIONS, type ArrayOption, type OptionArray, openOptionArray } from "./array-options.js";
import type { SmoothFileOptions } from "./types.js";

export const OUTPUT_OPTIONS = WRITE_OPTIONS;
/** The options that decide a block's numbers. */
export const BLOCK_OPTIONS = [...Object.keys({ ...READ_OPTIONS, ...without(SMOOTH_OPTIONS, "onProgress") }), "to"];

export interface FileSmoothing {
  stored: StoredArray;
  optionArrays: Map<ArrayOption, OptionArray>;
  labels: Labels;
  smoothing: Smoothing;
  halo: Halo[];
  /** Reads and smooths one block. `spent` is given the samples that were read, once they are no longer needed. */
  compute(block: Block, spent?: (samples: BlockSamples) => void): Smoothed;
  close(): void;
}

export function pick(options: SmoothFileOptions, names: readonly string[]): Record<string, never> {
  const given = Object.entries(options).filter(([name, value]) => names.includes(name) && value !== undefined);
  return Object.fromEntries(given) as Record<string, never>;
}

export function openSmoothing(input: string, options: SmoothFileOptions): FileSmoothing {
  checkOptions("smoothFile", options, [...BLOCK_OPTIONS, ...OUTPUT_OPTIONS, "memory", "signal", "onProgress"]);
  const stored = openArray(input, optionsIn(options, READ_OPTIONS));
  const optionArrays = new Map<ArrayOption, OptionArray>();
  const close = () => {
    for (const array of optionArrays.values()) array.close?.();
    stored.close();
  };
  try {
    const { shape } = stored.labels;
    const labels = labelsOf(stored.labels, shape, "input");
    const smoothing = planSmoothing(labels, { ...optionsIn(options, SMOOTH_OPTIONS), to: options?.to });
    for (const name of ARRAY_OPTIONS)
      if (options[name] !== undefined) optionArrays.set(name, openOptionArray(name, options, input, labels));
    const halo = smoothing.halo();
    const compute: FileSmoothing["compute"] = (block, spent) => {
      const ranges = halo.map((own, axis) => inputRangeOf(own, shape[axis], block.first[axis], block.shape[axis]));
      const runs = ranges.map((range) => range.runs);
      const values = { data: readRuns(stored, runs), shape: ranges.map(({ count }) => count) };
      const arrays = Object.fromEntries([...optionArrays].map(([name, array]) => [name, array.read(runs)]));
      const samples = { values, ...arrays };
      const result = smoothBlock(
        smoothing,
        samples,
        ranges.map(({ first }) => first),
        block,
      );
      spent?.(samples);
      return result;
    };
    return { stored, optionArrays, labels, smoothing, halo, compute, close };
  } catch (error) {
    close();
    throw error;
  }
}
