// The mean or the local polynomial along one axis, where no single row of taps serves every output.
import { sizeOf } from "../../arrays/shape.js";
import { convolvePlain } from "../../convolve/plain.js";
import { lazily } from "../../engine/caches/once.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { Boundary } from "../../engine/problem/options.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import { newResult } from "../../engine/run/transfer/results.js";
import { counting } from "../../labels/input.js";
import { finish, type Halo, resultTypeOf, type Stage, type StageOptions, viewOf, WHOLE_AXIS } from "../stages/stage.js";
import type { Ruler } from "../widths/ruler.js";
import { brokenStretches, coefficientsOf, endWriter } from "./even-polynomial.js";
import { cellsByNode, indexOf, type Nodes, nodesAlong, type Stretches, sortedNodes, windowsOf } from "./nodes.js";
import type { Polynomial } from "./polynomial-axis.js";
import { widestReach } from "./segments.js";
import { smoothLines } from "./smooth-lines.js";
import type { LineTask } from "./task.js";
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

export function lineStage(kernel: LineKernel): Stage {
  const { axis } = kernel;
  const byConvolving = convolvingOf(kernel);
  return {
    axes: [axis],
    halo: () => [haloOf(kernel)],
    workingBytes: (shape) => 40 * shape[axis] + (32 * sizeOf(shape)) / shape[axis],
    run(block, first, options) {
      const onProgress = options.onProgress && ((done: number) => done < 1 && options.onProgress?.(done));
      const own = { ...options, onProgress };
      const result = byConvolving?.(block, first[axis], own) ?? byNodes(kernel, block, first[axis], own);
      options.onProgress?.(1);
      return finish(result, block, { ...options, preserveNan: false });
    },
  };
}

const wantsCoverage = ({ coverage, minCoverage }: StageOptions) => coverage || minCoverage > 0;

function byNodes(kernel: LineKernel, block: Inputs, first: number, options: StageOptions): ConvolveResult {
  const { shape } = block.values;
  const nodes = nodesOf(kernel, first, shape[kernel.axis]);
  const part = (unplaced: number) => {
    const data = newResult(sizeOf(shape), resultTypeOf(block.values) === Float32Array);
    if (nodes.end - nodes.start < shape[kernel.axis]) data.fill(unplaced);
    return { data, shape: [...shape] };
  };
  const result: ConvolveResult = part(Number.NaN);
  if (block.variance) result.variance = part(Number.NaN);
  if (wantsCoverage(options)) result.coverage = part(0);
  smoothLines(taskOf(kernel, nodes, block, result, options));
  return result;
}

function taskOf(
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

/** Stretches that are nearer to each other than this are taken in one run of nodes. */
const NEAR = 2048;
/** Ends of up to this many products are summed with coefficients that are kept, in less time than the loops take to start. */
const FEW_PRODUCTS = 4096;

/** For a polynomial on an even axis: one convolution, and then the outputs whose windows are not full, unless most are not. */
function convolvingOf(kernel: LineKernel) {
  const { axis, ruler, weighting, polynomial, boundary } = kernel;
  if (!polynomial || ruler.positions || weighting.isVarying || typeof polynomial.x !== "number") return undefined;
  const fit = { ...polynomial, weighting, step: polynomial.x };
  const radius = Math.ceil(weighting.reach(0)) - 1;
  const taps = lazily(() => coefficientsOf(fit, radius, radius).reverse());
  const ends = [false, true].map((isLast) => lazily(() => endWriter(fit, radius, isLast)));
  return (block: Inputs, first: number, options: StageOptions): ConvolveResult | undefined => {
    const count = block.values.shape[axis];
    if (block.mask || block.weights || 2 * radius >= count) return undefined;
    const stretches = brokenStretches(block, axis, radius, boundary);
    if (stretches.reduce((sum, [from, to]) => sum + to - from, 0) > 0.9 * count) return undefined;
    if (Number.isNaN(taps()[0])) return undefined;
    const result = convolvePlain(block.values, taps(), {
      axes: [axis],
      boundary: boundary === "ignore" ? "extend" : boundary,
      nanTreatment: "fill",
      variance: block.variance,
      coverage: wantsCoverage(options),
      threads: options.threads,
      onProgress: options.onProgress,
    });
    const products = (sizeOf(block.values.shape) / count) * radius ** 2;
    if (boundary === "ignore" && !result.variance && !result.coverage && products <= FEW_PRODUCTS) {
      const write = (end: number) => ends[end]()(block.values, viewOf(result), axis);
      const isClear = [stretches[0][1] === radius, stretches[stretches.length - 1][0] === count - radius];
      if (isClear[0] && stretches.shift()) write(0);
      if (isClear[1] && stretches.pop()) write(1);
    }
    const near = boundary === "wrap" ? count : Math.max(NEAR, 2 * radius);
    for (let i = 0; i < stretches.length; i++) {
      const [head, from] = [i, stretches[i][0]];
      while (i + 1 < stretches.length && stretches[i + 1][0] - stretches[i][1] < near) i++;
      const to = stretches[i][1];
      const [low, high] = boundary === "wrap" ? [0, count] : [Math.max(0, from - radius), Math.min(count, to + radius)];
      const all = nodesOf(kernel, first, high - low, low);
      const nodes = { ...all, start: all.start + from - low, end: all.start + to - low };
      const shift = all.start - low;
      const wanted: Stretches = stretches.slice(head, i + 1).map(([from, to]) => [from + shift, to + shift]);
      smoothLines({ ...taskOf(kernel, nodes, block, result, { ...options, onProgress: undefined }), wanted });
    }
    return result;
  };
}

/** The nodes for `count` of a block's samples, from the one at `offset` on. Only an even axis may have an offset. */
function nodesOf(kernel: LineKernel, first: number, count: number, offset = 0): Nodes {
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

function haloOf({ length, ruler, weighting, boundary, polynomial }: LineKernel): Halo {
  if (boundary === "wrap") return WHOLE_AXIS;
  if (boundary !== "ignore" && polynomial && typeof polynomial.x !== "number") return WHOLE_AXIS;
  if (!ruler.positions && !weighting.isVarying) return { samples: Math.ceil(weighting.reach(0)), wraps: false };
  const nodes = sortedNodes(ruler.positions ?? counting(length), 0);
  const { source } = nodes;
  if (source && !(source.length === length && source.every((sample, node) => sample === length - 1 - node)))
    return WHOLE_AXIS;
  let samples = 0;
  if (weighting.isVarying) {
    const { low, high } = windowsOf(nodes, weighting);
    for (let node = 0; node < length; node++) samples = Math.max(samples, node - low[node], high[node] - 1 - node);
  } else samples = mostWithin(nodes.x, weighting.reach(0));
  // A boundary repeats samples until it meets one that is out of reach.
  return { samples: boundary === "ignore" ? samples : samples + 1, wraps: false };
}

/** The most places that follow any one of these ascending ones by less than `reach`. */
function mostWithin(x: Float64Array, reach: number): number {
  let most = 0;
  for (let i = 0, { length } = x; i + most + 1 < length; i++)
    while (i + most + 1 < length && x[i + most + 1] - x[i] < reach) most++;
  return most;
}
