// Whether coordinates come in order.
import { remembered } from "./remembered.js";

/** 1 if each coordinate is greater than the one before, −1 if each is less, and 0 otherwise, as where one repeats or is NaN. */
export function directionOf(coords: Float64Array): number {
  const direction = Math.sign(coords[coords.length - 1] - coords[0]) || 0;
  for (let i = 1; i < coords.length; i++) if (!(direction * (coords[i] - coords[i - 1]) > 0)) return 0;
  return direction;
}

/** The finite coordinates that differ, in order. It is the array itself if that is so already, rising or falling. */
export const distinctOf = remembered((coords) => {
  if (directionOf(coords) !== 0) return coords;
  return coords
    .filter(Number.isFinite)
    .sort()
    .filter((x, i, sorted) => x !== sorted[i - 1]);
});
