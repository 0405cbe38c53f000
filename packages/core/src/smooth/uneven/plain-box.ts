// The commonest uneven case, a box over one sorted series with nothing but gaps, goes straight from the data to the result.
import { defaultBackend } from "../../engine/backends/choice.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import type { Layout } from "./layout.js";
import { MOST_COPIED } from "./means.js";

/** Gives the function that smooths the segment into `result`, if this is that case. */
export function plainBox(
  { nodes, weighting: { fixed } }: Layout,
  { values, mask, weights, variance }: Inputs,
  result: ConvolveResult,
  keepsGaps: boolean,
): (() => void) | undefined {
  const { x, source, variable, offset, start } = nodes;
  if (fixed?.profile !== "box" || source || variable || mask || weights || variance || result.coverage)
    return undefined;
  const { meanBoxes } = defaultBackend();
  if (!meanBoxes || values.shape.length > 1 || values.stride[0] !== 1 || x.length > MOST_COPIED) return undefined;
  const samples = values.data.subarray(values.offset + offset, values.offset + offset + x.length);
  const run = { ...nodes, width: fixed.size, step: fixed.step };
  return () => result.data.set(meanBoxes(run, samples, keepsGaps), offset + start);
}
