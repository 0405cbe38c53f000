import { outerSum, stridesOf } from "../arrays/shape.js";
import type { NdArray } from "../arrays/types.js";

/** Some of an array's samples, as an array of their own. */
export interface Excerpt extends NdArray {
  /** Each sample's flat index in the whole array. */
  places: readonly number[];
}

/**
 * The array without the rows, columns or planes that lie further than `reaches[axis]` from every NaN. Each NaN keeps
 * all that is in its reach, in order, and an edge in its reach stays an edge, so under any boundary a kernel sees the
 * same there as in the whole array. Reach goes round the ends, for the sake of "wrap".
 */
export function surroundingsOfGaps({ data, shape }: NdArray, reaches: readonly number[]): Excerpt {
  const strides = stridesOf(shape);
  const hasGap = shape.map((length) => new Uint8Array(length));
  for (let i = 0; i < data.length; i++) {
    if (!Number.isNaN(data[i])) continue;
    for (let axis = 0; axis < shape.length; axis++) hasGap[axis][Math.floor(i / strides[axis]) % shape[axis]] = 1;
  }
  const kept = hasGap.map((marks, axis) => indicesNear(marks, reaches[axis]));
  const places = outerSum(kept.map((indices, axis) => indices.map((index) => index * strides[axis])));
  const samples = data.slice(0, places.length);
  for (let i = 0; i < places.length; i++) samples[i] = data[places[i]];
  return { data: samples, shape: kept.map(({ length }) => length), places };
}

/** The indices within `reach` of a mark, on a circle. */
function indicesNear(marks: Uint8Array, reach: number): number[] {
  const { length } = marks;
  const near: number[] = [];
  let latest = -Infinity;
  for (let ahead = -reach; ahead < length + reach; ahead++) {
    if (marks[((ahead % length) + length) % length]) latest = ahead;
    if (ahead >= reach && ahead - latest <= 2 * reach) near.push(ahead - reach);
  }
  return near;
}
