// The mean or the local polynomial along one axis, where no single row of taps serves every output.
import { sizeOf } from "../../arrays/shape.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { Boundary } from "../../engine/problem/options.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import { counting } from "../../labels/input.js";
import { finish, type Halo, resultTypeOf, type Stage, type StageOptions, WHOLE_AXIS } from "../stages/stage.js";
import type { Ruler } from "../widths/ruler.js";
import { fitter } from "./fits.js";
import { forEachEdge, type Layout, layoutOf, once } from "./layout.js";
import { type Line, type LineResult, lineReader, lineWriter } from "./line.js";
import { meanOfLines } from "./means.js";
import { cellsByNode, indexOf, type Nodes, padded, sortedNodes, windowsOf } from "./nodes.js";
import { plainBox } from "./plain-box.js";
import type { Polynomial } from "./polynomial-axis.js";
import { segmentsOf, widestReach } from "./segments.js";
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
  const { axis, weighting } = kernel;
  return {
    axes: [axis],
    halo: () => [haloOf(kernel)],
    workingBytes: (shape) => 40 * shape[axis] + (32 * sizeOf(shape)) / shape[axis],
    run(block, first, options) {
      const { shape } = block.values;
      const nodes = nodesOf(kernel, first[axis], shape[axis]);
      const outputs = nodes.end - nodes.start;
      const part = (unplaced: number) => {
        const data = new (resultTypeOf(block.values))(sizeOf(shape));
        if (outputs < shape[axis]) data.fill(unplaced);
        return { data, shape: [...shape] };
      };
      const result: ConvolveResult = part(Number.NaN);
      if (block.variance) result.variance = part(Number.NaN);
      if (options.coverage || options.minCoverage > 0) result.coverage = part(0);
      const lines = sizeOf(shape) / shape[axis];
      let [done, reported] = [0, 0];
      for (const segment of segmentsOf(nodes, weighting)) {
        const smoothLine = lineSmoother(kernel, layoutOf(segment, weighting, lines), block, result, options);
        for (let line = 0; line < lines; line++) {
          smoothLine(line);
          done += segment.end - segment.start;
          if (done - reported < 0.02 * outputs * lines || done === outputs * lines) continue;
          reported = done;
          options.onProgress?.(done / (outputs * lines));
        }
      }
      options.onProgress?.(1);
      return finish(result, block, { ...options, preserveNan: false });
    },
  };
}

function nodesOf(kernel: LineKernel, first: number, count: number): Nodes {
  const { length, ruler, weighting, boundary, polynomial } = kernel;
  const { positions, step } = ruler;
  let nodes = sortedNodes(positions?.subarray(first, first + count) ?? counting(count), first);
  // Only the array's own ends have a boundary. A block that is not the whole axis is in ascending or descending order.
  const ends = [first === 0, first + count === length].map((isEnd): Boundary => (isEnd ? boundary : "ignore"));
  if (positions && positions[0] > positions[length - 1]) ends.reverse();
  nodes = padded(nodes, [ends[0], ends[1]], widestReach(nodes, weighting), step);
  if (ruler.cells) nodes = { ...nodes, cells: cellsByNode(nodes, ruler.cells, step) };
  return polynomial ? { ...nodes, variable: variableOf(polynomial, nodes) } : nodes;
}

/** The polynomial's variable by node. Past the ends it runs on at its mean rate. */
function variableOf({ x: given }: Polynomial, nodes: Nodes): Float64Array {
  const { x, start, end } = nodes;
  const at = (node: number) => (typeof given === "number" ? given * indexOf(nodes, node) : given[indexOf(nodes, node)]);
  const rate = (at(end - 1) - at(start)) / (x[end - 1] - x[start]) || 1;
  return x.map((position, node) => {
    const nearest = Math.min(Math.max(node, start), end - 1);
    return at(nearest) + rate * (position - x[nearest]);
  });
}

/** Gives the function that reads one line of a segment, smooths it and writes it into `result`. */
function lineSmoother(
  kernel: LineKernel,
  layout: Layout,
  block: Inputs,
  result: ConvolveResult,
  options: StageOptions,
) {
  const { nodes, weighting } = layout;
  const quick = plainBox(layout, block, result, options.preserveNan);
  if (quick) return quick;
  const read = lineReader(block, kernel.axis, nodes);
  const smooth = methodOf(kernel, layout, result.coverage !== undefined, block.weights !== undefined);
  const write = lineWriter(result.shape, kernel.axis, nodes);
  const totals = new Float64Array(result.coverage ? nodes.end : 0);
  for (let i = nodes.start; i < totals.length; i++) totals[i] = weighting.total(indexOf(nodes, i));
  return (line: number): void => {
    const samples = read(line);
    const { values, variance, valid } = smooth(samples);
    if (kernel.boundary === "none")
      for (const row of [values, variance, valid]) forEachEdge(layout, (node) => row?.fill(0, node, node + 1));
    for (const row of [values, variance]) if (row && options.preserveNan) keepGaps(row, samples.weights);
    write(result.data, line, values);
    if (result.variance && variance) write(result.variance.data, line, variance);
    if (!result.coverage || !valid) return;
    for (let i = nodes.start; i < nodes.end; i++) valid[i] /= totals[i];
    write(result.coverage.data, line, valid);
  };
}

function methodOf(
  { polynomial, ruler, boundary }: LineKernel,
  layout: Layout,
  wantsValid: boolean,
  isWeighted: boolean,
) {
  const { x, variable = x, start, end } = layout.nodes;
  if (polynomial) {
    const isUniform = !ruler.positions && !layout.weighting.isVarying && typeof polynomial.x === "number";
    const fit = fitter(layout, { ...polynomial, x: variable, isUniform });
    const row = () => new Float64Array(x.length);
    const result: LineResult = { values: row(), valid: wantsValid ? row() : undefined };
    return (line: Line) => {
      if (line.spread) result.variance ??= row();
      for (let node = start; node < end; node++) fit(line, node, result);
      return result;
    };
  }
  const mean = meanOfLines(layout, wantsValid, isWeighted);
  const fit = once(() => fitter(layout, { order: 0, derivative: 0, x, isUniform: false }));
  return (line: Line) => {
    const result = mean(line);
    // A sample that the boundary repeats is not independent of itself.
    if (line.spread && boundary !== "ignore") forEachEdge(layout, (node) => fit()(line, node, result));
    return result;
  };
}

function keepGaps(row: Float64Array, weights: Float64Array): void {
  for (let i = 0; i < row.length; i++) if (weights[i] === 0) row[i] = Number.NaN;
}

function haloOf({ length, ruler, weighting, boundary, polynomial }: LineKernel): Halo {
  if (boundary === "wrap") return WHOLE_AXIS;
  if (boundary !== "ignore" && polynomial && typeof polynomial.x !== "number") return WHOLE_AXIS;
  if (!ruler.positions && !weighting.isVarying) return { samples: Math.ceil(weighting.reach(0)), wraps: false };
  const nodes = sortedNodes(ruler.positions ?? counting(length), 0);
  const { source } = nodes;
  if (source && !(source.length === length && source.every((sample, node) => sample === length - 1 - node)))
    return WHOLE_AXIS;
  const { low, high } = windowsOf(nodes, weighting);
  let samples = 0;
  for (let node = 0; node < length; node++) samples = Math.max(samples, node - low[node], high[node] - 1 - node);
  // A boundary repeats samples until it meets one that is out of reach.
  return { samples: boundary === "ignore" ? samples : samples + 1, wraps: false };
}
