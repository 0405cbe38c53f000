import type { NdArray } from "./types.js";

/** The array whose entry [i…, j…, …] is factors[0][i…] · factors[1][j…] · … */
export function outerProduct(factors: readonly NdArray<Float64Array>[]): NdArray<Float64Array> {
  return factors.reduce((left, right) => {
    const data = new Float64Array(left.data.length * right.data.length);
    for (let i = 0, next = 0; i < left.data.length; i++)
      for (let j = 0; j < right.data.length; j++) data[next++] = left.data[i] * right.data[j];
    return { data, shape: [...left.shape, ...right.shape] };
  });
}
