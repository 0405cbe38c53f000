import { multiples } from "../arrays/shape.js";
import { sourceIndex } from "../convolve/boundary.js";
import type { Problem } from "../convolve/request.js";

/**
 * How a tile's rows are packed for the trip from the caller's array to its plane. A packed row is any columns that
 * the boundary needs from elsewhere, then the run of columns inside the data. So a tile as wide as the data is one block of memory.
 */
export interface Columns {
  /** The plane's columns before the run. */
  left: number;
  /** The run's first column in the data, and its length. */
  first: number;
  inside: number;
  /** The data's columns that come before the run in a packed row. */
  extra: number[];
  /** For each of the plane's columns outside the run, its place in a packed row, or −1 for padding. */
  outside: number[];
}

/** For a plane of this `width` whose first column stands at index `start` of the data's last axis. */
export function columnsOf({ dataShape, boundary }: Problem, start: number, width: number): Columns {
  const length = dataShape[dataShape.length - 1];
  const left = Math.min(Math.max(-start, 0), width);
  const first = Math.min(Math.max(start, 0), length);
  const inside = Math.min(length - first, width - left);
  const columns = multiples(width - inside, 1).map((i) =>
    sourceIndex(start + (i < left ? i : i + inside), length, boundary[boundary.length - 1]),
  );
  const isExtra = (column: number) => column < first || column >= first + inside;
  const extra = columns.filter(isExtra);
  let next = 0;
  const outside = columns.map((column) => {
    if (Number.isNaN(column)) return -1;
    return isExtra(column) ? next++ : extra.length + column - first;
  });
  return { left, first, inside, extra, outside };
}
