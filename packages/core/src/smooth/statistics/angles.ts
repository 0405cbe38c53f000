// Angles are averaged as unit vectors.
import { flatten, type View } from "../../arrays/input.js";
import { sizeOf } from "../../arrays/shape.js";
import { toAngles, toUnitVectors } from "../../arrays/turns.js";
import type { FloatArray, NdArray } from "../../arrays/types.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import { newResult } from "../../engine/run/transfer/results.js";
import { resultTypeOf, type Stage, viewOf, workingBytesOf } from "../stages/stage.js";

/** Vectors whose mean is shorter than this have cancelled, and give no direction. */
const SHORTEST = 1e-11;

export function unitVectorsOf(values: View, period: number): [cosines: View, sines: View] {
  const angles = flatten(values, Float64Array);
  const [cosines, sines] = [0, 1].map(() => newResult(angles.length, false) as Float64Array);
  toUnitVectors(angles, period, cosines, sines);
  return [viewOf({ data: cosines, shape: values.shape }), viewOf({ data: sines, shape: values.shape })];
}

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
      const data = newResult(y.length, Type === Float32Array);
      if (isDeviation) writeDeviations(x.data, y, period, data);
      else writeDirections(x.data, y, period, data, x.variance?.data);
      const narrowed = (part: NdArray): NdArray => ({ data: flatten(viewOf(part), Type), shape: part.shape });
      const result: ConvolveResult = { data, shape: x.shape };
      if (x.variance) result.variance = narrowed(x.variance);
      if (x.coverage) result.coverage = narrowed(x.coverage);
      return result;
    },
  };
}

function writeDeviations(x: FloatArray, y: FloatArray, period: number, data: FloatArray): void {
  for (let i = 0; i < data.length; i++)
    data[i] = (Math.sqrt(Math.max(0, -Math.log(x[i] * x[i] + y[i] * y[i]))) * period) / (2 * Math.PI);
}

/** The directions of mean vectors, in [0, period). The `variance` of a mean becomes that of its direction. */
export function writeDirections(
  x: FloatArray,
  y: FloatArray,
  period: number,
  data: FloatArray,
  variance?: FloatArray,
): void {
  const angles = data.BYTES_PER_ELEMENT === 8 ? data : newResult(data.length, false);
  toAngles(x, y, period, SHORTEST, angles);
  for (let i = 0; i < data.length; i++) {
    const angle = angles[i];
    data[i] = angle < -1e-12 * period ? angle + period : Math.max(angle, 0);
    if (data[i] >= period) data[i] = 0;
    if (variance) variance[i] = Number.isNaN(angle) ? angle : variance[i] / (x[i] * x[i] + y[i] * y[i]);
  }
}
