/** What `values.sort()[rank]` would be, by Hoare's selection, in linear time. It reorders `values`, which hold no NaN. */
export function valueOfRank(values: Float64Array, rank: number): number {
  let first = 0;
  let last = values.length - 1;
  while (first < last) {
    const pivot = values[(first + last) >> 1];
    let up = first;
    let down = last;
    while (up <= down) {
      while (values[up] < pivot) up++;
      while (values[down] > pivot) down--;
      if (up > down) break;
      const value = values[up];
      values[up++] = values[down];
      values[down--] = value;
    }
    if (down < rank) first = up;
    if (rank < up) last = down;
  }
  return values[rank];
}
