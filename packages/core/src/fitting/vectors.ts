export function dot(a: Float64Array, b: Float64Array): number {
  // Two sums, so that no addition waits for the one before.
  const { length } = a;
  let even = length % 2 === 1 ? a[length - 1] * b[length - 1] : 0;
  let odd = 0;
  for (let i = 1; i < length; i += 2) {
    even += a[i - 1] * b[i - 1];
    odd += a[i] * b[i];
  }
  return even + odd;
}

export const norm = (vector: Float64Array): number => Math.sqrt(dot(vector, vector));

export function difference(a: Float64Array, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = a[i] - b[i];
  return result;
}

/** sum += factor · vector */
export function addScaled(sum: Float64Array, vector: Float64Array, factor: number): void {
  for (let i = 0; i < sum.length; i++) sum[i] += factor * vector[i];
}
