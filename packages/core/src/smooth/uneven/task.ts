import type { Inputs } from "../../engine/problem/inputs.js";
import type { Boundary } from "../../engine/problem/options.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import type { StageOptions } from "../stages/stage.js";
import type { Nodes, Stretches } from "./nodes.js";
import type { Weighting } from "./weighting.js";

/** The lines of a block, and all that it takes to smooth them. */
export interface LineTask {
  axis: number;
  nodes: Nodes;
  weighting: Weighting;
  polynomial?: { order: number; derivative: number };
  block: Inputs;
  /** Arrays of the block's shape, which get the outputs. */
  result: ConvolveResult;
  options: Pick<StageOptions, "preserveNan" | "threads" | "onProgress">;
  /** The nodes that get an output, if not all do. */
  wanted?: Stretches;
  /** The boundary, if windows that pass an end of the array must be redone: they give 0, or their variance allows for repeats. */
  edges?: Boundary;
}
