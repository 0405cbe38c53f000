// Leaves out the samples that lie far from the trend, again and again until none is added.
import { robustSigmaOf } from "../../arrays/rank.js";
import { multiples, outerSum, stridesOf } from "../../arrays/shape.js";
import type { FloatArray } from "../../arrays/types.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import { flat, gapsOf, resultTypeOf, type Stage, type StageOptions } from "./stage.js";

export interface Clipping {
  /** The block with the clipped samples masked. */
  inputs: Inputs;
  clipped: FloatArray;
  /** Whether a series or plane had no scatter to measure outliers by. */
  hasNoScatter: boolean;
}

/** The block must hold the stage's axes whole. Each series or plane along them has its own deviation. */
export function clipOutliers(
  stage: Stage,
  block: Inputs,
  first: readonly number[],
  limit: number,
  { threads, onProgress }: Pick<StageOptions, "threads" | "onProgress">,
): Clipping {
  const { shape } = block.values;
  const stride = stridesOf(shape);
  const offsetsAlong = (isMixed: boolean) =>
    outerSum(shape.map((length, axis) => multiples(stage.axes.includes(axis) === isMixed ? length : 1, stride[axis])));
  const members = offsetsAlong(true);
  const values = flat(block.values);
  const gaps = gapsOf(block);
  const mask = gaps.slice();
  const inputs: Inputs = { ...block, mask: { data: mask, shape, stride, offset: 0 } };
  const { variance: _, ...withoutVariance } = inputs;
  const Type = resultTypeOf(block.values);
  const clipped = new Type(values.length);
  // An infinite sample has no residual, as it makes the trend infinite too.
  for (let i = 0; i < values.length; i++) if (!gaps[i] && !Number.isFinite(values[i])) mask[i] = clipped[i] = 1;
  const scratch = new Float64Array(members.length);
  const rounding = Type === Float32Array ? 2 ** -25 : 1e-13;
  let hasNoScatter = false;
  let unsettled = offsetsAlong(false);
  for (let round = 1; unsettled.length > 0; round++) {
    const trend = stage.run(withoutVariance, first, {
      preserveNan: false,
      minCoverage: 0,
      coverage: false,
      threads,
    }).data;
    unsettled = unsettled.filter((start) => {
      let count = 0;
      let logSum = 0;
      let nonZero = 0;
      for (const offset of members) {
        const at = start + offset;
        if (gaps[at] || !Number.isFinite(values[at] - trend[at])) continue;
        scratch[count++] = values[at] - trend[at];
        if (values[at] === 0) continue;
        logSum += Math.log(Math.abs(values[at]));
        nonZero++;
      }
      if (count === 0) return false;
      const sigma = robustSigmaOf(scratch.subarray(0, count));
      // Round-off is not scatter. It is judged by the geometric mean of the magnitudes, which one wild sample hardly moves.
      if (sigma <= (nonZero > 0 ? rounding * Math.exp(logSum / nonZero) : 0)) {
        hasNoScatter ||= round === 1;
        return false;
      }
      let isChanged = false;
      for (const offset of members) {
        const at = start + offset;
        if (mask[at] || !(Math.abs(values[at] - trend[at]) > limit * sigma)) continue;
        mask[at] = clipped[at] = 1;
        isChanged = true;
      }
      return isChanged;
    });
    // The number of rounds is not known beforehand.
    onProgress?.(1 - 0.75 ** round);
  }
  return { inputs, clipped, hasNoScatter };
}
