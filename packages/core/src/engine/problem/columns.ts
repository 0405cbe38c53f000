import { sourceIndex } from "./boundary.js";
import type { Problem } from "./problem.js";

/**
 * How a tile's rows are packed for the trip from the caller's array to its padded tile. A tile as wide as the data travels
 * without its margins, as one block of memory. Any other is copied a row at a time anyway, and so travels complete.
 */
export interface Columns {
  /** The run of columns inside the data: its first column there, and its length. */
  first: number;
  inside: number;
  /** The data's columns that are packed before and after the run, or −1 for padding. */
  before: Int32Array;
  after: Int32Array;
  /** The samples in a packed row, and the padded tile's columns before them. */
  packed: number;
  left: number;
  /** For each of the padded tile's other columns, its place in a packed row, or −1 for padding. */
  outside: Int32Array;
}

const NONE = new Int32Array(0);

/** For a padded tile of this `width` whose first column stands at index `start` of the data's last axis. */
export function columnsOf({ dataShape, boundary }: Problem, start: number, width: number): Columns {
  const length = dataShape[dataShape.length - 1];
  const left = Math.min(Math.max(-start, 0), width);
  const first = Math.min(Math.max(start, 0), length);
  const inside = Math.min(length - first, width - left);
  const margins = new Int32Array(width - inside);
  for (let i = 0; i < margins.length; i++) {
    const column = sourceIndex(start + (i < left ? i : i + inside), length, boundary[boundary.length - 1]);
    margins[i] = Number.isNaN(column) ? -1 : column;
  }
  if (inside === length) return { first, inside, before: NONE, after: NONE, packed: inside, left, outside: margins };
  const [before, after] = [margins.subarray(0, left), margins.subarray(left)];
  return { first, inside, before, after, packed: width, left: 0, outside: NONE };
}
