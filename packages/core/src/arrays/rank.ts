/** The value that sorting would put at `rank`, by Hoare's selection. It reorders `values`. */
export function valueOfRank(values: Float64Array, rank: number): number {
  for (let low = 0, high = values.length - 1; low < high; ) {
    const pivot = values[rank];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
  return values[rank];
}

/** It reorders `values`. */
export function medianOf(values: Float64Array): number {
  const half = values.length >> 1;
  const upper = valueOfRank(values, half);
  if (values.length % 2 === 1) return upper;
  let lower = values[0];
  for (let i = 1; i < half; i++) if (values[i] > lower) lower = values[i];
  return (lower + upper) / 2;
}

/** The standard deviation of a normal distribution, in units of its median absolute deviation (MAD). */
export const SIGMA_PER_MAD = 1.482602218505602;

/** The standard deviation that the MAD of `values` about `centre` stands for. It overwrites them. */
export function robustSigmaOf(values: Float64Array, centre = medianOf(values)): number {
  for (let i = 0; i < values.length; i++) values[i] = Math.abs(values[i] - centre);
  return SIGMA_PER_MAD * medianOf(values);
}
