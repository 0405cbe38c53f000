import { sourceIndex } from "../convolve/boundary.js";
import type { Problem } from "../convolve/request.js";

/**
 * How a tile's rows are packed for the trip from the caller's array to its plane. A packed row is the run of columns
 * inside the data, then any others that the boundary needs. So a tile as wide as the data is one block of memory.
 */
export interface Columns {
  /** The plane's columns before the run. */
  left: number;
  /** The run's first column in the data, and its length. */
  first: number;
  inside: number;
  /** The data's columns that follow the run in a packed row. */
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
  const extra: number[] = [];
  const outside: number[] = [];
  for (let i = 0; i < width - inside; i++) {
    const column = sourceIndex(start + (i < left ? i : i + inside), length, boundary[boundary.length - 1]);
    if (Number.isNaN(column)) outside.push(-1);
    else if (column >= first && column < first + inside) outside.push(column - first);
    else outside.push(inside + extra.push(column) - 1);
  }
  return { left, first, inside, extra, outside };
}
