// Where a result lies on its source's axes. Files and figures must agree on it.

/**
 * The source's index of the first sample of a result that is `growth` samples longer. A kernel of k taps, centred on
 * tap floor(k / 2), changes a length by k - 1. A "full" result then starts floor(k / 2) samples before the source,
 * and a "valid" one floor((k - 1) / 2) samples into it.
 */
export function startOfResult(growth: number): number {
  return growth > 0 ? -Math.ceil(growth / 2) : Math.floor(Math.abs(growth) / 2);
}

/** The coordinate of sample `index`. Past either end, the axis goes on at the spacing of that end. */
export function coordinateAt(coords: Float64Array, index: number): number {
  const last = coords.length - 1;
  if (index >= 0 && index <= last) return coords[index];
  if (last === 0) return coords[0] + index;
  if (index < 0) return coords[0] + index * (coords[1] - coords[0]);
  return coords[last] + (index - last) * (coords[last] - coords[last - 1]);
}

/** Whether one list of positions is an unbroken part of the other, as a result's x and its source's are in any mode. */
export function onOneGrid(a: Float64Array, b: Float64Array): boolean {
  const [part, whole] = a.length <= b.length ? [a, b] : [b, a];
  const start = whole.findIndex((position) => Object.is(position, part[0]));
  return start >= 0 && part.every((position, i) => Object.is(position, whole[start + i]));
}
