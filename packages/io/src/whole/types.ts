import type { ArrayInput, SmoothOptions, SmoothTarget } from "@nanvolve/core";
import type { ReadOptions } from "../contents/read-options.js";
import type { WriteOptions } from "../contents/types.js";

/** An array in a file: its path, or the options of `read` with a `path`, which by default is the input's. */
export type ArrayInFile = string | URL | (ReadOptions & { path?: string | URL });

export interface SmoothFileOptions
  extends ReadOptions,
    WriteOptions,
    Omit<SmoothOptions, "weights" | "variance" | "mask"> {
  /** A target of `smoothTo`, such as `{ beam: "60 arcsec" }`, in place of a kernel. */
  to?: SmoothTarget;
  weights?: ArrayInput | ArrayInFile;
  /** By default, the one that the file's errors give. */
  variance?: ArrayInput | number | false | ArrayInFile;
  mask?: ArrayInput | ArrayInFile;
  /** The most bytes that the blocks may take together. Default 200 MB. */
  memory?: number;
  /** Aborting stops the work, leaves no output, and rejects the promise with the signal's reason. */
  signal?: AbortSignal;
}

export interface Outcome {
  /** The shape and the history of the first array that was smoothed. The history's last line says what was done. */
  shape: number[];
  history: string[];
  /** The names of the arrays that were smoothed, of what was copied as it is, and of what the output lacks. */
  smoothed: string[];
  copied: string[];
  leftOut: string[];
}

export interface SmoothFileResult extends Outcome {
  /** The output's path. Then, for a format with no room for them, those of its variance, coverage and clipped samples. */
  files: string[];
}
