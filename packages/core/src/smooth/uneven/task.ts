// From a kernel along an axis to the task of smoothing one block with it.
import type { Inputs } from "../../engine/problem/inputs.js";
import type { Boundary } from "../../engine/problem/options.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import type { StageOptions } from "../stages/stage.js";
import type { Ruler } from "../widths/ruler.js";
import { cellsByNode, indexOf, type Nodes, nodesAlong, type Stretches } from "./nodes.js";
import type { Polynomial } from "./polynomial-axis.js";
import { widestReach } from "./segments.js";
import type { Weighting } from "./weighting.js";

export interface LineKernel {
  axis: number;
  /** The number of samples along the whole axis. */
  length: number;
  ruler: Ruler;
  weighting: Weighting;
  boundary: Boundary;
  polynomial?: Polynomial;
}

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

export function taskOf(
  kernel: LineKernel,
  nodes: Nodes,
  block: Inputs,
  result: ConvolveResult,
  options: StageOptions,
): LineTask {
  const { axis, weighting, polynomial, boundary } = kernel;
  const repeats = block.variance && boundary !== "ignore" && boundary !== "fill";
  const edges = boundary === "none" || repeats ? boundary : undefined;
  return { axis, nodes, weighting, polynomial, block, result, options, edges };
}

/** The nodes for `count` of a block's samples, from the one at `offset` on. Only an even axis may have an offset. */
export function nodesOf(kernel: LineKernel, first: number, count: number, offset = 0): Nodes {
  const { ruler, weighting, boundary, polynomial } = kernel;
  const { positions, step } = ruler;
  let nodes = nodesAlong(kernel, { first, offset, count, boundary }, (own) => widestReach(own, weighting));
  if (ruler.cells) nodes = { ...nodes, cells: cellsByNode(nodes, ruler.cells, step) };
  if (!polynomial) return nodes;
  return {
    ...nodes,
    ...(!positions && typeof polynomial.x === "number" ? { rate: polynomial.x } : variableOf(polynomial, nodes)),
  };
}

/** The polynomial's variable by node, or its rate if that is constant. Past the ends it runs on at its mean rate. */
function variableOf({ x: given }: Polynomial, nodes: Nodes): Pick<Nodes, "variable" | "rate"> {
  const { x, start, end } = nodes;
  const at = (node: number) => (typeof given === "number" ? given * indexOf(nodes, node) : given[indexOf(nodes, node)]);
  const [origin, last] = [at(start), at(end - 1)];
  const rate = (last - origin) / (x[end - 1] - x[start]) || 1;
  const rounding = 4 * Number.EPSILON * (Math.abs(origin) + Math.abs(last));
  let even = start;
  while (even < end && Math.abs(at(even) - origin - rate * (x[even] - x[start])) <= rounding) even++;
  if (even === end) return { rate };
  const variable = new Float64Array(x.length);
  for (let node = 0; node < x.length; node++) {
    const nearest = Math.min(Math.max(node, start), end - 1);
    variable[node] = at(nearest) + rate * (x[node] - x[nearest]);
  }
  return { variable };
}
