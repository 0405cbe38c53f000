// Lists the entries of one output's window: proxies where they can stand in, and otherwise the nodes themselves.
import { at, type Piece, proxyRows, put } from "./line-piece";
import { widestHalf } from "./line-proxies";
import { gaussianTaps } from "./line-sums";

/** A cell still serves an output whose kernel is this many times narrower than those that it was cut for. */
const LEEWAY: f64 = 1.1;

/** Half of the widest cell in the last window. */
export let widestCell: f64 = 0;

/** Gives the number of entries, which is a multiple of four. The window is the nodes from `low` up to `high`. */
export function listWindow(piece: Piece, node: i32, low: i32, high: i32, step: f64): i32 {
  const size = at(piece.sizes, node - piece.start);
  const centre = at(piece.variable, node);
  const group = piece.group;
  const shift = ctz(group);
  let count = 0;
  // The nodes that straddle the ends of a box.
  for (; piece.isBox && low < high && !isInside(piece, node, low, size, step); low++)
    count = listShare(piece, count, node, low, size, step);
  for (; piece.isBox && low < high && !isInside(piece, node, high - 1, size, step); high--)
    count = listShare(piece, count, node, high - 1, size, step);

  const straddling = count;
  const last = high >> shift;
  const limit = piece.isBox ? Infinity : LEEWAY * widestHalf(piece) * size;
  let from = low;
  widestCell = 0;
  for (let next = (low + group - 1) >> shift; next < last; ) {
    const first = load<i32>(piece.cells + 8 * next);
    const end = load<i32>(piece.cells + 8 * next, 4);
    const stop = max(next + 1, min(end, last));
    const isRun = stop === end || (next === first && end > 0);
    if (isRun && (stop - next) << shift > piece.proxies && at(piece.halves, first) <= limit) {
      count = listNodes(piece, count, piece.variable, from, next << shift, centre);
      const rows = stop === end ? proxyRows(piece, next, 0) : proxyRows(piece, stop - 1, 1);
      count = listRun(piece, count, piece.places + 8 * first * piece.proxies, rows, piece.proxies, centre);
      if (at(piece.halves, first) > widestCell) widestCell = at(piece.halves, first);
      from = stop << shift;
    }
    next = stop;
  }
  count = listNodes(piece, count, piece.variable, from, high, centre);

  if (piece.isBox) for (let i = straddling; i < count; i += 2) v128.store(piece.taps + 8 * i, f64x2.splat(1));
  else if (piece.variable === piece.x) gaussianTaps(piece.distances, piece.taps, count, size, piece.terms);
  else {
    for (let i = 0; i < count; i++) put(piece.taps, i, at(piece.x, low + i) - at(piece.x, node));
    gaussianTaps(piece.taps, piece.taps, count, size, piece.terms);
  }
  const zero = f64x2.splat(0);
  v128.store(piece.taps + 8 * count, zero);
  v128.store(piece.taps + 8 * count, zero, 16);
  v128.store(piece.distances + 8 * count, zero);
  v128.store(piece.distances + 8 * count, zero, 16);
  v128.store(piece.entries + 4 * count, i32x4.splat((piece.rows + node * piece.width) as i32));
  return (count + 3) & ~3;
}

// @inline
function listNodes(piece: Piece, count: i32, places: usize, from: i32, to: i32, centre: f64): i32 {
  return listRun(piece, count, places + 8 * from, piece.rows + from * piece.width, to - from, centre);
}

/** It writes up to three entries more. */
// @inline
function listRun(piece: Piece, count: i32, places: usize, rows: usize, length: i32, centre: f64): i32 {
  const origin = f64x2.splat(centre);
  const width = i32x4.splat(piece.width as i32);
  let addresses = i32x4.add(i32x4.splat(rows as i32), i32x4.mul(width, i32x4(0, 1, 2, 3)));
  let distance = piece.distances + 8 * count;
  let entry = piece.entries + 4 * count;
  for (const end = places + 8 * length; places < end; places += 32, distance += 32, entry += 16) {
    v128.store(distance, f64x2.sub(v128.load(places), origin));
    v128.store(distance, f64x2.sub(v128.load(places, 16), origin), 16);
    v128.store(entry, addresses);
    addresses = i32x4.add(addresses, i32x4.shl(width, 2));
  }
  return count + length;
}

// @inline
function extent(cells: usize, other: i32, step: f64): f64 {
  return cells ? at(cells, other) : step / 2;
}

// @inline
function isInside(piece: Piece, node: i32, other: i32, size: f64, step: f64): bool {
  const offset = at(piece.x, other) - at(piece.x, node);
  return (
    offset + extent(piece.above, other, step) <= size / 2 && offset - extent(piece.below, other, step) >= -size / 2
  );
}

/** Lists a node with the share of its cell that the box covers, unless that is none, or only round-off. */
function listShare(piece: Piece, count: i32, node: i32, other: i32, size: f64, step: f64): i32 {
  const offset = at(piece.x, other) - at(piece.x, node);
  const below = extent(piece.below, other, step);
  const above = extent(piece.above, other, step);
  const covered = min(offset + above, size / 2) - max(offset - below, -size / 2);
  put(piece.taps, count, covered / (below + above));
  put(piece.distances, count, at(piece.variable, other) - at(piece.variable, node));
  store<u32>(piece.entries + 4 * count, piece.rows + other * piece.width);
  return covered > (piece.below ? 1e-8 * size : 0) ? count + 1 : count;
}
