import type { Method } from "../engine/problem/options.js";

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
