// Float32 values of 1e-20, as fluxes in cgs units are, have variances that float32 cannot hold.
import { typedArrayName, type View } from "../arrays/input.js";
import type { NdArray } from "../arrays/types.js";
import type { Inputs } from "../engine/problem/inputs.js";

/** Between these, a variance keeps its digits in float32 through any mean. */
const [SMALLEST, LARGEST] = [1e-24, 1e24];
const PROBES = 15;

/** The median of a few of the entries that are finite and above 0. */
function typicalOf({ data }: View): number {
  const sizes: number[] = [];
  for (let i = 0; i < data.length && sizes.length < PROBES; i++) {
    if (!(data[i] > 0 && data[i] < Infinity)) continue;
    sizes.push(data[i]);
    i += Math.floor(data.length / PROBES);
  }
  return sizes.sort((a, b) => a - b)[sizes.length >> 1] ?? 1;
}

export function suitsFloat32(variance: View): boolean {
  const typical = typicalOf(variance);
  return typical > SMALLEST && typical < LARGEST;
}

/** A power of two that brings the block's variance near 1, or as near as its largest entry allows; 1 if it needs none. */
export function varianceScaleOf({ values, variance }: Inputs): number {
  if (!variance || typedArrayName(values.data) !== "Float32Array" || suitsFloat32(variance)) return 1;
  const typical = typicalOf(variance);
  let largest = typical;
  for (let i = 0; i < variance.data.length; i++)
    if (variance.data[i] > largest && variance.data[i] < Infinity) largest = variance.data[i];
  // Bad samples are often given a huge variance. The others must keep their digits even so.
  const unit = Math.min(Math.max(typical, largest / LARGEST), typical / SMALLEST);
  return 2 ** -Math.round(Math.log2(unit));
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
