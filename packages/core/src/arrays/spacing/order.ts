// Whether coordinates come in order.
import { remembered } from "./remembered.js";

/** 1 if each coordinate is greater than the one before, −1 if each is less, and 0 otherwise, as where one repeats or is NaN. */
export function directionOf(coords: Float64Array): number {
  const direction = Math.sign(coords[coords.length - 1] - coords[0]) || 0;
  const end = (coords.length - 4) | 0;
  let i = 0;
  // Four at a time, since the loop's own tests cost as much as a comparison.
  for (let last = direction * coords[0]; i < end; i += 4) {
    const a = direction * coords[i + 1];
    const b = direction * coords[i + 2];
    const c = direction * coords[i + 3];
    const d = direction * coords[i + 4];
    if (!(last < a && a < b && b < c && c < d)) return 0;
    last = d;
  }
  for (; i + 1 < coords.length; i++) if (!(direction * coords[i] < direction * coords[i + 1])) return 0;
  return direction;
}

/** The finite coordinates that differ, in order. It is the array itself if that is so already, rising or falling. */
export const distinctOf = remembered((coords) => {
  if (directionOf(coords) !== 0) return coords;
  const sorted = new Float64Array(coords.length);
  let [count, isSorted] = [0, true];
  for (let i = 0; i < coords.length; i++) {
    if (!Number.isFinite(coords[i])) continue;
    isSorted &&= count === 0 || coords[i] >= sorted[count - 1];
    sorted[count++] = coords[i];
  }
  if (!isSorted) sorted.subarray(0, count).sort();
  let kept = Math.min(1, count);
  for (let i = 1; i < count; i++) if (sorted[i] !== sorted[kept - 1]) sorted[kept++] = sorted[i];
  return sorted.subarray(0, kept);
});
