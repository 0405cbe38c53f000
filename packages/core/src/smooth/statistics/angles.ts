// Angles are averaged as unit vectors.
import { flatten, type View } from "../../arrays/input.js";
import { sizeOf } from "../../arrays/shape.js";
import type { FloatArray, NdArray } from "../../arrays/types.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import { resultTypeOf, type Stage, viewOf, workingBytesOf } from "../stages/stage.js";

/** Vectors whose mean is shorter than this have cancelled, and give no direction. */
const SHORTEST = 1e-11;

export function unitVectorsOf(values: View, period: number): [cosines: View, sines: View] {
  const angles = flatten(values, Float64Array);
  const [cosines, sines] = [new Float64Array(angles.length), new Float64Array(angles.length)];
  for (let i = 0; i < angles.length; i++) {
    const radians = (angles[i] * 2 * Math.PI) / period;
    cosines[i] = Math.cos(radians);
    sines[i] = Math.sin(radians);
  }
  return [viewOf({ data: cosines, shape: values.shape }), viewOf({ data: sines, shape: values.shape })];
}

/** From −period / 2 to period / 2. */
export const angleOf = (x: number, y: number, period: number) => (Math.atan2(y, x) * period) / (2 * Math.PI);

/** The direction of the mean vector or, as a `deviation`, √(−2 ln R) for its length R. */
export function angleStage(mean: Stage, period: number, isDeviation: boolean): Stage {
  return {
    ...mean,
    dropsVariance: isDeviation || mean.dropsVariance,
    workingBytes: (shape) => 56 * sizeOf(shape) + workingBytesOf(mean, shape),
    run({ variance, ...block }, first, options) {
      const [cosines, sines] = unitVectorsOf(block.values, period);
      const half = (done: number) => options.onProgress && ((own: number) => options.onProgress?.((done + own) / 2));
      const x = mean.run({ ...block, values: cosines, ...(!isDeviation && { variance }) }, first, {
        ...options,
        onProgress: half(0),
      });
      const y = mean.run({ ...block, values: sines }, first, { ...options, coverage: false, onProgress: half(1) }).data;
      const Type = resultTypeOf(block.values);
      const data: FloatArray = new Type(y.length);
      for (let i = 0; i < data.length; i++) {
        const squared = x.data[i] ** 2 + y[i] ** 2;
        if (isDeviation) {
          data[i] = (Math.sqrt(Math.max(0, -Math.log(squared))) * period) / (2 * Math.PI);
          continue;
        }
        const angle = squared > SHORTEST ** 2 ? angleOf(x.data[i], y[i], period) : Number.NaN;
        data[i] = angle < -1e-12 * period ? angle + period : Math.max(angle, 0);
        if (data[i] >= period) data[i] = 0;
        if (x.variance) x.variance.data[i] = Number.isNaN(angle) ? angle : x.variance.data[i] / squared;
      }
      const narrowed = (part: NdArray): NdArray => ({ data: flatten(viewOf(part), Type), shape: part.shape });
      const result: ConvolveResult = { data, shape: x.shape };
      if (x.variance) result.variance = narrowed(x.variance);
      if (x.coverage) result.coverage = narrowed(x.coverage);
      return result;
    },
  };
}
