/** The value that sorting would put at `rank`. It reorders `values`, so that none before that is greater or after it less. */
export function valueOfRank(values: Float64Array, rank: number): number {
  for (let low = 0, high = values.length - 1, round = 0; low < high; round++) {
    // A pivot between three samples, which move about from round to round so that no pattern keeps it poor.
    const a = values[low + ((round * 7919) % (high - low))];
    const b = values[rank];
    const c = values[high];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
    const below = partition(values, low, high, pivot, false);
    if (rank < below) high = below - 1;
    else if (below > low) low = below;
    else {
      // The pivot is the least, and may have many equals.
      low = Math.max(partition(values, low, high, pivot, true), low + 1);
      if (rank < low) break;
    }
  }
  return values[rank];
}

/** Moves the values below the pivot to the front, and gives their end. The comparisons are counted, as they cannot be predicted. */
function partition(values: Float64Array, low: number, high: number, pivot: number, takesEquals: boolean): number {
  let end = low;
  for (let i = low; i <= high; i++) {
    const value = values[i];
    values[i] = values[end];
    values[end] = value;
    end += takesEquals ? Number(value <= pivot) | 0 : Number(value < pivot) | 0;
  }
  return end;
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
