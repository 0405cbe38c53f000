import type { NdArray } from "../../arrays/types.js";
import type { ResultFor } from "../../labels/types.js";

/** Labelled data gives a labelled result, and plain data a plain one. */
export type SmoothResult<Input = NdArray> = ResultFor<Input>;
