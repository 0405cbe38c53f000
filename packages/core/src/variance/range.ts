// Float32 values of 1e-20, as fluxes in cgs units are, have variances that float32 cannot hold.
import { typedArrayName } from "../arrays/input.js";
import type { NdArray } from "../arrays/types.js";
import type { Inputs } from "../engine/problem/inputs.js";

/** Between these, a variance keeps its digits in float32 through any mean. */
const [SMALLEST, LARGEST] = [1e-24, 1e24];
const PROBES = 1000;

/** A power of two that brings the block's variance near 1, or 1 if it needs none. */
export function varianceScaleOf({ values, variance }: Inputs): number {
  if (!variance || typedArrayName(values.data) !== "Float32Array") return 1;
  const { data } = variance;
  const sizes: number[] = [];
  for (let i = 0, step = Math.ceil(data.length / PROBES); i < data.length; i++) {
    if (!(data[i] > 0 && data[i] < Infinity)) continue;
    sizes.push(data[i]);
    if (sizes.length === 15) break;
    i += 64 * step;
  }
  const typical = sizes.sort((a, b) => a - b)[sizes.length >> 1] ?? 1;
  return typical > SMALLEST && typical < LARGEST ? 1 : 2 ** -Math.round(Math.log2(typical));
}

/** The same samples times `factor`, as doubles. */
export function timesFactor<Array extends { data: ArrayLike<number> }>(
  array: Array,
  factor: number,
): Array & Pick<NdArray, "data"> {
  const data = new Float64Array(array.data);
  for (let i = 0; i < data.length; i++) data[i] *= factor;
  return { ...array, data };
}
