// The mean or the local polynomial along one axis, where no single row of taps serves every output.
import { sizeOf } from "../../arrays/shape.js";
import type { Boundary } from "../../engine/problem/options.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import { counting } from "../../labels/input.js";
import { finish, type Halo, resultTypeOf, type Stage, WHOLE_AXIS } from "../stages/stage.js";
import type { Ruler } from "../widths/ruler.js";
import { tapsFor } from "./direct.js";
import { fitter } from "./fits.js";
import { type Line, type LineResult, lineReader, lineWriter } from "./line.js";
import { type Layout, meanOfLines } from "./means.js";
import { indexOf, type Nodes, padded, sortedNodes, windowsOf } from "./nodes.js";
import type { Polynomial } from "./polynomial-axis.js";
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

function once<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= make());
}

export function lineStage(kernel: LineKernel): Stage {
  const { axis, ruler, weighting, boundary } = kernel;
  return {
    axes: [axis],
    halo: () => [haloOf(kernel)],
    workingBytes: (shape) => 96 * shape[axis] + (32 * sizeOf(shape)) / shape[axis],
    run(block, first, options) {
      const { shape } = block.values;
      const nodes = nodesOf(kernel, first[axis], shape[axis]);
      const lines = sizeOf(shape) / shape[axis];
      const windows = once(() => windowsOf(nodes, weighting));
      const layout = {
        nodes,
        weighting,
        lines,
        windows,
        taps: once(() => tapsFor(nodes, windows(), weighting, lines)),
      };
      const wantsCoverage = options.coverage || options.minCoverage > 0;
      const smoothLine = smootherOf(kernel, layout, wantsCoverage, block.weights !== undefined);
      const totals = new Float64Array(wantsCoverage ? nodes.end : 0);
      for (let i = nodes.start; i < totals.length; i++) totals[i] = weighting.total(indexOf(nodes, i));

      const part = () => ({ data: new (resultTypeOf(block.values))(sizeOf(shape)), shape: [...shape] });
      const result: ConvolveResult = part();
      if (block.variance) result.variance = part();
      if (wantsCoverage) result.coverage = part();
      const [writeValues, writeVariance, writeCoverage] = [result, result.variance, result.coverage].map(
        (target) => target && lineWriter(target.data, shape, axis, nodes, target === result.coverage ? 0 : Number.NaN),
      );
      const read = lineReader(block, axis, nodes);
      for (let line = 0; line < lines; line++) {
        const samples = read(line);
        const { values, variance, valid } = smoothLine(samples);
        for (const row of [values, variance, valid]) if (row && boundary === "none") zeroEdges(row, layout);
        for (const row of [values, variance]) if (row && options.preserveNan) keepGaps(row, samples.weights);
        writeValues?.(line, values);
        if (variance) writeVariance?.(line, variance);
        if (valid) {
          for (let i = nodes.start; i < nodes.end; i++) valid[i] /= totals[i];
          writeCoverage?.(line, valid);
        }
        if ((line + 1) % Math.ceil(lines / 50) === 0 && line + 1 < lines) options.onProgress?.((line + 1) / lines);
      }
      options.onProgress?.(1);
      return finish(result, block, { ...options, preserveNan: false });
    },
  };

  function nodesOf({ length }: LineKernel, first: number, count: number): Nodes {
    const nodes = sortedNodes(ruler.positions?.subarray(first, first + count) ?? counting(count), first);
    if (boundary === "ignore" || nodes.end === 0) return nodes;
    // Only the array's own ends have a boundary. A block that is not the whole axis is in ascending or descending order.
    const ends = [first === 0, first + count === length].map((isEnd): Boundary => (isEnd ? boundary : "ignore"));
    const { positions } = ruler;
    if (positions && positions[0] > positions[length - 1]) ends.reverse();
    let reach = 0;
    for (let i = 0; i < (weighting.isVarying ? nodes.end : 1); i++)
      reach = Math.max(reach, weighting.reach(indexOf(nodes, i)));
    return padded(nodes, [ends[0], ends[1]], reach, ruler.step);
  }
}

function smootherOf(kernel: LineKernel, layout: Layout, wantsValid: boolean, isWeighted: boolean) {
  const { polynomial, ruler, weighting } = kernel;
  const { nodes } = layout;
  const { start, end } = nodes;
  if (polynomial) {
    const isUniform = !ruler.positions && !weighting.isVarying && typeof polynomial.x === "number";
    const fit = fitter(layout, { ...polynomial, x: variableOf(polynomial, nodes), isUniform });
    const row = () => new Float64Array(nodes.x.length);
    const result: LineResult = { values: row(), valid: wantsValid ? row() : undefined };
    return (line: Line) => {
      if (line.spread) result.variance ??= row();
      for (let node = start; node < end; node++) fit(line, node, result);
      return result;
    };
  }
  const mean = meanOfLines(layout, wantsValid, isWeighted);
  const fit = once(() => fitter(layout, { order: 0, derivative: 0, x: nodes.x, isUniform: false }));
  return (line: Line) => {
    const result = mean(line);
    // A sample that the boundary repeats is not independent of itself.
    if (line.spread && nodes.x.length > end - start) forEachEdge(layout, (node) => fit()(line, node, result));
    return result;
  };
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

/** Visits the outputs whose windows pass an end of the array. */
function forEachEdge({ nodes: { start, end }, windows }: Layout, visit: (node: number) => void): void {
  const { low, high } = windows();
  for (let node = start; node < end; node++) if (low[node] < start || high[node] > end) visit(node);
}

function zeroEdges(row: Float64Array, layout: Layout): void {
  forEachEdge(layout, (node) => {
    row[node] = 0;
  });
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
