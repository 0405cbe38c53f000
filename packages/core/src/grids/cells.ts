// All that smoothing needs to know of the cells in a box. It takes about as long as smoothing, so the last answer is kept.
import { checksumOf } from "../arrays/spacing/remembered.js";
import { Once } from "../engine/caches/once.js";
import type { Box, Grid, Positions } from "./grid.js";
import { Rim } from "./rim.js";
import { areasOf } from "./steps.js";

export interface Cells extends Positions {
  first: Box["first"];
  /** 0 for a cell that has no place. Each of a group of twins has its whole area. */
  areas: Float64Array;
  /** Groups of cells that are one and the same, and so count once. */
  twins: number[][];
  /** Whatever else has been worked out from them. */
  derived: Once<Cells>;
}

/** More cells than this are kept only until memory is next collected. */
const MOST_KEPT = 2 ** 21;

let last: { key: string; cells: Pick<WeakRef<Cells>, "deref"> } | undefined;

export function cellsIn(grid: Grid, box: Box): Cells {
  const given = grid.key ? undefined : grid.positionsIn(box);
  const sums = given && [given.latitudes, given.longitudes, given.areas].map((list) => list && checksumOf(list));
  const key = JSON.stringify([grid.key, sums, box]);
  const known = last?.key === key ? last.cells.deref() : undefined;
  // The arrays that a grid gives may be the user's, and those of an earlier call may have been edited since.
  if (known) return Object.assign(known, given && { latitudes: given.latitudes, longitudes: given.longitudes });
  last = undefined;
  const positions = given ?? grid.positionsIn(box);
  const areas = areasOf(positions);
  // A globe's own areas have shared out its repeats already.
  const twins = grid.kind === "globe" ? [] : new Rim(positions).twins(areas);
  const cells = { ...positions, first: box.first, areas, twins } as Cells;
  cells.derived = new Once(cells);
  last = { key, cells: areas.length > MOST_KEPT ? new WeakRef(cells) : { deref: () => cells } };
  return cells;
}

/** Divides the weights of each group of twins by the number of them that count, in place. */
export function shareAmongTwins(
  weights: Float64Array,
  twins: readonly number[][],
  counts: (cell: number) => boolean,
): Float64Array {
  for (const group of twins) {
    const count = group.filter(counts).length;
    if (count > 1) for (const cell of group) weights[cell] /= count;
  }
  return weights;
}
