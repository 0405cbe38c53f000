// The mean or the local polynomial along one axis, where no single row of taps serves every output.
import { sizeOf } from "../../arrays/shape.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import { newResult } from "../../engine/run/transfer/results.js";
import { counting } from "../../labels/input.js";
import { finish, type Halo, resultTypeOf, type Stage, type StageOptions, WHOLE_AXIS } from "../stages/stage.js";
import { convolvingOf } from "./even-polynomial.js";
import { sortedNodes, windowsOf } from "./nodes.js";
import { smoothLines } from "./smooth-lines.js";
import { type LineKernel, nodesOf, taskOf } from "./task.js";

export function lineStage(kernel: LineKernel): Stage {
  const { axis } = kernel;
  const byConvolving = convolvingOf(kernel);
  return {
    axes: [axis],
    halo: () => [haloOf(kernel)],
    workingBytes: (shape) => 40 * shape[axis] + (32 * sizeOf(shape)) / shape[axis],
    run(block, first, options) {
      const onProgress = options.onProgress && ((done: number) => done < 1 && options.onProgress?.(done));
      const own = { ...options, coverage: options.coverage || options.minCoverage > 0, onProgress };
      const result = byConvolving?.(block, first[axis], own) ?? byNodes(kernel, block, first[axis], own);
      options.onProgress?.(1);
      return finish(result, block, { ...options, preserveNan: false });
    },
  };
}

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
  if (options.coverage) result.coverage = part(0);
  smoothLines(taskOf(kernel, nodes, block, result, options));
  return result;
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
