import type { ArrayInput, FloatArray, NdArray } from "../arrays/types.js";
import type { Boundary, Method, Mode, NanTreatment } from "../engine/problem/options.js";

export interface ConvolveOptions {
  /** One rule, or one for each axis of the kernel (or of the data). Default "fill"; with `weights`, "ignore". */
  boundary?: Boundary | readonly Boundary[];
  /** The value of the padding under boundary "fill", and of gaps under nanTreatment "fill". Default 0. */
  fillValue?: number;
  /** Default "same". */
  mode?: Mode;
  /** Default "interpolate". */
  nanTreatment?: NanTreatment;
  /** True divides the kernel by its sum; a function gives the divisor. Default false. */
  normalizeKernel?: boolean | ((kernel: NdArray<Float64Array>) => number);
  /** Puts NaN back wherever a sample was missing. Default false. */
  preserveNan?: boolean;
  /** Outputs are NaN where less than this share of sum(|k|) fell on valid samples. Default 0. */
  minCoverage?: number;
  /** Non-zero means missing. Like `weights` and `variance`, it has the data's shape or that of its trailing axes. */
  mask?: ArrayInput;
  /** Each sample's weight, giving sum(k) · sum(k w x) / sum(k w). The kernel must have no negative tap. */
  weights?: ArrayInput;
  /** Each sample's variance, or one number for all. The result gains a `variance` array, propagated for independent samples. */
  variance?: ArrayInput | number;
  /** True adds a `coverage` array to the result: the share of sum(|k|) that fell on valid samples. */
  coverage?: boolean;
  /** The data's axes that a lower-rank kernel runs along: [1, 2] smooths each plane of a cube. */
  axes?: readonly number[];
  /** Default "auto", which picks the fastest. */
  method?: "auto" | Method;
  /** An array of the result's size and type to write into. It must not share memory with an input. */
  out?: NdArray | FloatArray;
  /** The most threads to use, the calling one included. Default: one for each core. */
  threads?: number;
  /** Called now and then with the share of the work done, and last with 1. */
  onProgress?: (done: number) => void;
}

export interface ConvolveAsyncOptions extends ConvolveOptions {
  /** Aborting stops the work, and rejects the promise with the signal's reason. */
  signal?: AbortSignal;
}

/** How a call would run. */
export interface Explanation {
  method: Method;
  /** "javascript" only where WebAssembly SIMD is unavailable. */
  backend: "wasm-simd" | "javascript";
  /** The result's shape. */
  shape: number[];
  /** The outputs computed at a time, and how many such tiles there are. */
  tiles: { shape: number[]; count: number };
  threads: number;
  /** In bytes: the working memory of all threads, and the result's arrays. */
  memory: { working: number; result: number };
}
