import type { ArrayInput, SmoothOptions, SmoothTarget } from "@nanvolve/core";
import type { ReadOptions, WriteOptions } from "../contents/types.js";

/** An array in a file: its path, or the options of `read` with a `path`, which by default is the input's. */
export type ArrayInFile = string | URL | (ReadOptions & { path?: string | URL });

export interface SmoothFileOptions
  extends ReadOptions,
    WriteOptions,
    Omit<SmoothOptions, "weights" | "variance" | "mask"> {
  /** A target of `smoothTo`, such as `{ beam: "60 arcsec" }`, in place of a kernel. */
  to?: SmoothTarget;
  weights?: ArrayInput | ArrayInFile;
  /** The propagated variance goes to a file beside the output: `out.variance.fits` for `out.fits`. */
  variance?: ArrayInput | number | ArrayInFile;
  mask?: ArrayInput | ArrayInFile;
  /** The most bytes that the blocks may take together. Default 200 MB. */
  memory?: number;
  /** Aborting stops the work, leaves no output, and rejects the promise with the signal's reason. */
  signal?: AbortSignal;
}

export interface SmoothFileResult {
  /** The paths that were written: the output, then those of its variance, coverage and clipped samples, if any. */
  files: string[];
  shape: number[];
  /** The output's history. Its last line says what was done. */
  history: string[];
}
