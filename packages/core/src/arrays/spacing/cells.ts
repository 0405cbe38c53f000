// The stretch of an axis that each sample stands for.
import { breaksOf } from "./breaks.js";
import { distinctOf } from "./order.js";

/** For each sample, the distances from its coordinate down and up to the edges of its cell. */
export interface Cells {
  below: Float64Array;
  above: Float64Array;
}

/** Levels may spread out this much from one step to the next, and a step between two much shorter ones is a break. */
const LEVEL_BREAK = 1.75;

/**
 * Cells that meet midway between neighbours, in whatever order the coordinates come. At an end or a break a cell is as wide
 * outwards as inwards. Repeats share their cell, and a coordinate that is not finite gets none. `areLevels` tells that the
 * steps may grow quickly, as depths do.
 */
export function cellsBetween(coords: Float64Array, areLevels = false): Cells {
  const distinct = distinctOf(coords);
  const { length } = distinct;
  const stepAfter = (i: number) => Math.abs(distinct[i + 1] - distinct[i]);
  const halves = new Float64Array(length + 1);
  for (let i = 1; i < length; i++) halves[i] = stepAfter(i - 1) / 2;
  const alone = new Map<number, number>();
  for (const { after, step } of breaksOf(distinct)) {
    if (areLevels && !(stepAfter(after) > LEVEL_BREAK * Math.max(stepAfter(after - 1), stepAfter(after + 1)))) continue;
    halves[after + 1] = 0;
    alone.set(after, step / 2).set(after + 1, step / 2);
  }
  const [before, after] = [new Float64Array(length), new Float64Array(length)];
  for (let i = 0; i < length; i++) {
    before[i] = halves[i] || halves[i + 1] || (alone.get(i) ?? 0);
    after[i] = halves[i + 1] || before[i];
  }
  const cells = distinct[0] > distinct[length - 1] ? { below: after, above: before } : { below: before, above: after };
  return distinct === coords ? cells : shared(coords, distinct, cells);
}

function shared(coords: Float64Array, distinct: Float64Array, { below, above }: Cells): Cells {
  const places = new Map(Array.from(distinct, (x, place) => [x, place]));
  const counts = new Int32Array(distinct.length);
  for (const x of coords) if (places.has(x)) counts[places.get(x) as number]++;
  const spread = (halves: Float64Array) =>
    coords.map((x) => {
      const place = places.get(x);
      return place === undefined ? 0 : halves[place] / counts[place];
    });
  return { below: spread(below), above: spread(above) };
}

/** Cells from two edges for each sample, in either order. Undefined if a sample's have no width, as an instant's do. */
export function cellsWithin(coords: Float64Array, bounds: Float64Array): Cells | undefined {
  const below = coords.map((x, i) => x - Math.min(bounds[2 * i], bounds[2 * i + 1]));
  const above = coords.map((x, i) => Math.max(bounds[2 * i], bounds[2 * i + 1]) - x);
  return below.every((half, i) => half + above[i] > 0 && half + above[i] < Infinity) ? { below, above } : undefined;
}

export function widthsOf({ below, above }: Cells): Float64Array {
  const widths = new Float64Array(below.length);
  for (let i = 0; i < widths.length; i++) widths[i] = below[i] + above[i];
  return widths;
}
