// The commonest uneven case, a box over one sorted series with nothing but gaps and errors, has a loop of its own.
import type { View } from "../../arrays/input.js";
import { defaultBackend } from "../../engine/backends/choice.js";
import { segmentsOf } from "./segments.js";
import type { LineTask } from "./task.js";

/** Smooths the series, if this is that case. */
export function plainBox({ nodes, weighting, polynomial, block, result, options }: LineTask): boolean {
  const { values, mask, weights, variance } = block;
  const { shape, isVarying } = weighting;
  const { meanBoxes } = defaultBackend();
  if (shape?.profile !== "box" || isVarying || nodes.source || polynomial || !meanBoxes) return false;
  if (mask || weights || result.coverage || values.shape.length > 1) return false;
  if (values.stride[0] !== 1 || (variance && variance.stride[0] !== 1)) return false;
  for (const { x, start, end, offset } of segmentsOf(nodes, weighting)) {
    const partOf = (view: View) => view.data.subarray(view.offset + offset, view.offset + offset + x.length);
    const samples = partOf(values);
    const run = { x, start, end, width: shape.size(0), step: shape.step };
    result.data.set(meanBoxes(run, samples, options.preserveNan), offset + start);
    if (variance)
      result.variance?.data.set(meanBoxes(run, samples, options.preserveNan, partOf(variance)), offset + start);
    options.onProgress?.((offset + end) / nodes.end);
  }
  return true;
}
