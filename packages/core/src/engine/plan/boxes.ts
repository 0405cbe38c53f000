// When a box is summed in one sweep down each tile, with its gaps, at a cost that does not grow with its size.

import { sizeOf } from "../../arrays/shape.js";
import type { Problem } from "../problem/problem.js";
import type { Factors } from "./factorize.js";

/** A line of taps that are equal but for its ends, which are given as shares of the others, in the order of the samples. */
export interface FlatLine {
  taps: number;
  first: number;
  last: number;
}

/** A tile is some planes of rows. The box lies across the rows, which `axis` counts, and along them. */
export interface Box {
  axis: number;
  across: FlatLine;
  along: FlatLine;
  /** The taps that are at no end. */
  inner: number;
}

/** Nanoseconds for one output, beyond what any plan takes to find gaps and divide; and for a sample above the first row. */
export const BOX_COSTS = { across: 0.55, along: 0.55, leadIn: 0.3 };

/** Rows are cut only if longer than this, and joined up to the lesser length. Then tiles get rows up to about these samples. */
const ROW = { least: 1024, most: 4096, alone: 16384 };
const TILE = { usual: 2 ** 15, most: 2 ** 21 };

export function boxOf({ kernel, totals, boundary }: Problem, factors: Factors | undefined): Box | undefined {
  const { shape, data } = kernel;
  const last = shape.length - 1;
  const vectors = factors?.vectors ?? shape.map((taps) => (taps === data.length ? data : Float64Array.of(1)));
  const across = shape.flatMap((taps, axis) => (taps > 1 && axis < last ? axis : []));
  const axis = across[0] ?? last - 1;
  if (totals.hasNegative || totals.nonZero < data.length || data.length === 1 || across.length > 1) return undefined;
  if (sizeOf(vectors.map(({ length }) => length)) !== data.length || factors?.underflows) return undefined;
  // A column of filled padding is the same in every row, unless some rows are ignored.
  if (
    shape[last] > 1 &&
    (axis < last - 1 || (across.length > 0 && boundary[last] === "fill" && boundary[axis] === "ignore"))
  )
    return undefined;
  const lines = vectors.map((taps) => flatLineOf(taps, totals.isWhole));
  const inner = vectors.reduce((product, taps) => product * taps[taps.length >> 1], 1);
  // A variance takes the squares of the taps, and of the gains, which must be in range.
  if (lines.includes(undefined) || !(totals.smallest > 1e-50 && totals.magnitude < 1e50)) return undefined;
  return { axis, across: lines[axis] ?? ONE_TAP, along: lines[last] ?? ONE_TAP, inner };
}

const ONE_TAP = { taps: 1, first: 1, last: 1 };

/** Whole taps must all be equal, or their sums would not be exact. */
function flatLineOf(taps: Float64Array, isWhole: boolean): FlatLine | undefined {
  if (taps.length === 1) return ONE_TAP;
  const flat = isWhole ? taps : taps.subarray(1, -1);
  if (taps.length < 3 || !flat.every((tap) => tap === taps[1])) return undefined;
  return { taps: taps.length, first: taps[taps.length - 1] / taps[1], last: taps[0] / taps[1] };
}

/** Long rows, which are copied quickly and need no margins, and enough of them to repay those above the first. */
export function boxTile({ outShape }: Problem, { axis, across, along }: Box): number[] {
  const last = outShape.length - 1;
  const tile = outShape.map(() => 1);
  const cut = (own: number, most: number, isPaired = false) => {
    const count = Math.ceil(outShape[own] / Math.max(1, most));
    // An even number of tiles keeps two threads busy to the end.
    tile[own] = Math.ceil(outShape[own] / (count + (isPaired && count > 1 ? count % 2 : 0)));
  };
  cut(last, Math.max(across.taps > 1 ? ROW.most : ROW.alone, 6 * along.taps));
  for (let own = last - 1; own > axis; own--) cut(own, Math.ceil(ROW.least / sizeOf(tile)));
  if (axis < 0) return tile;
  const row = sizeOf(tile);
  const repaying = Math.min(3 * across.taps, Math.max(across.taps / 2, TILE.most / row - across.taps));
  cut(axis, Math.ceil(Math.max(across.taps > 1 ? repaying : 1, TILE.usual / row)), true);
  for (let own = axis - 1; own >= 0; own--) cut(own, Math.floor(TILE.usual / sizeOf(tile)));
  return tile;
}
