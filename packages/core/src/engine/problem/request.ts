import type { FloatArray, NdArray } from "../../arrays/types.js";
import type { Inputs } from "./inputs.js";
import type { Method } from "./options.js";
import type { Problem } from "./problem.js";

/** A call's arguments, checked and in one form. */
export interface Request {
  problem: Problem;
  inputs: Inputs;
  /** The result's shape, in the caller's order of axes. */
  shape: number[];
  /** The caller's axis for each of the engine's. Any that is left out has been joined to the last. */
  order: number[];
  out?: FloatArray;
  method: "auto" | Method;
  threads: number;
  onProgress?: (done: number) => void;
}

export interface ConvolveResult extends NdArray {
  /** Each output's variance, where the data has one or was given one. */
  variance?: NdArray;
  /** Each output's coverage, from 0 to 1, when `coverage` was true. */
  coverage?: NdArray;
}
