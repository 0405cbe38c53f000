// What `rebin` and `collapse` share: sums over blocks of samples, and the labels of those blocks.

import { toArray, typedArrayName, type View } from "../arrays/input.js";
import { advance, sizeOf, stridesOf } from "../arrays/shape.js";
import type { NdArray } from "../arrays/types.js";
import { beamArea, beamInDegrees } from "./beam.js";
import { continuous } from "./cells.js";
import type { AxisChange, Labels } from "./types.js";

/** One axis by its name or number, or a list of them. */
export type Axes = string | number | readonly (string | number)[];

/**
 * Σ w y over the valid samples of each whole block, divided by Σ w if `isMean`; NaN where there is none. w is the product of
 * the `weights` of each axis that has them, and a sample of weight 0 is a gap.
 */
export function sumBlocks(
  view: View,
  factors: readonly number[],
  weights: readonly (Float64Array | undefined)[],
  isMean: boolean,
): NdArray {
  const { data } = toArray(view, "array");
  const shape = view.shape.map((length, axis) => Math.floor(length / factors[axis]));
  const [from, to] = [stridesOf(view.shape), stridesOf(shape)];
  const [sums, totals] = [new Float64Array(sizeOf(shape)), new Float64Array(sizeOf(shape))];
  const last = shape.length - 1;
  const [blocks, factor, along] = [shape[last], factors[last], weights[last]];
  const used = shape.map((length, axis) => length * factors[axis]);
  const row = new Array<number>(last).fill(0);
  do {
    let [source, target, across] = [0, 0, 1];
    for (let axis = 0; axis < last; axis++) {
      source += row[axis] * from[axis];
      target += Math.floor(row[axis] / factors[axis]) * to[axis];
      across *= weights[axis]?.[row[axis]] ?? 1;
    }
    for (let block = 0, i = 0; block < blocks; block++) {
      let sum = 0;
      let total = 0;
      for (const end = i + factor; i < end; i++) {
        const value = data[source + i];
        const weight = along ? across * along[i] : across;
        if (Number.isNaN(value) || weight === 0) continue;
        sum += weight * value;
        total += weight;
      }
      sums[target + block] += sum;
      totals[target + block] += total;
    }
  } while (advance(row, used));
  for (let i = 0; i < sums.length; i++) sums[i] = totals[i] === 0 ? Number.NaN : isMean ? sums[i] / totals[i] : sums[i];
  return { data: typedArrayName(data) === "Float32Array" ? new Float32Array(sums) : sums, shape };
}

/** An axis in blocks of `factor` samples, each at the mean of its coordinates. */
export function binnedAxis(labels: Labels, axis: number, factor: number, isDropped: boolean): AxisChange {
  const data = continuous(labels.coords[axis], labels.axisInfo[axis]);
  const centres = sumBlocks({ data, shape: [data.length], stride: [1], offset: 0 }, [factor], [], true);
  const hasBeam = beamsAlong(labels, axis);
  return {
    first: (factor - 1) / 2,
    step: factor,
    coords: centres.data as Float64Array,
    isDropped,
    indexAt(block) {
      const middle = block * factor + (factor >> 1);
      const other = hasBeam?.subarray(block * factor, (block + 1) * factor).indexOf(1) ?? -1;
      return other < 0 || hasBeam?.[middle] ? middle : block * factor + other;
    },
  };
}

/** Where each plane has a beam of its own: 1 at each index along the axis whose planes are not all blank. */
function beamsAlong({ beam, shape, axisInfo }: Labels, axis: number): Uint8Array | undefined {
  if (!Array.isArray(beam) || axisInfo[axis].role === "sky") return undefined;
  const stride = stridesOf(shape.map((length, own) => (axisInfo[own].role === "sky" ? 1 : length)))[axis];
  const found = new Uint8Array(shape[axis]);
  beam.forEach((own, plane) => {
    if (beamArea(beamInDegrees(own)) > 0) found[Math.floor(plane / stride) % shape[axis]] = 1;
  });
  return found;
}
