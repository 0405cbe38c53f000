import { multiples } from "../arrays/shape.js";
import { sourceIndex } from "../convolve/boundary.js";
import type { Problem } from "../convolve/request.js";

/**
 * How a tile's rows are packed for the trip from the caller's array to its plane. A tile as wide as the data travels
 * without its margins, as one block of memory. Any other is copied a row at a time anyway, and so travels complete.
 */
export interface Columns {
  /** The run of columns inside the data: its first column there, and its length. */
  first: number;
  inside: number;
  /** The data's columns that are packed before and after the run, or NaN for padding. */
  before: number[];
  after: number[];
  /** The samples in a packed row, and the plane's columns before them. */
  packed: number;
  left: number;
  /** For each of the plane's other columns, its place in a packed row, or −1 for padding. */
  outside: number[];
}

/** For a plane of this `width` whose first column stands at index `start` of the data's last axis. */
export function columnsOf({ dataShape, boundary }: Problem, start: number, width: number): Columns {
  const length = dataShape[dataShape.length - 1];
  const left = Math.min(Math.max(-start, 0), width);
  const first = Math.min(Math.max(start, 0), length);
  const inside = Math.min(length - first, width - left);
  const margins = multiples(width - inside, 1).map((i) =>
    sourceIndex(start + (i < left ? i : i + inside), length, boundary[boundary.length - 1]),
  );
  if (inside < length)
    return {
      first,
      inside,
      before: margins.slice(0, left),
      after: margins.slice(left),
      packed: width,
      left: 0,
      outside: [],
    };
  const outside = margins.map((column) => (Number.isNaN(column) ? -1 : column));
  return { first, inside, before: [], after: [], packed: inside, left, outside };
}
