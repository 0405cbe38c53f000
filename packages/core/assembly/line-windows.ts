// Finds each output's window, and lists its entries: proxies where they can stand in, and otherwise the nodes themselves.
import { at, type Piece, proxyRows, put, sizeAt } from "./line-piece";
import { widestHalf } from "./line-proxies";
import { toExponent } from "./line-sums";

/** A cell still serves an output whose kernel is this many times narrower than those that it was cut for. */
const LEEWAY: f64 = 1.1;

/** The nodes from `low` up to `high`. Those from `start` up to `end` are wholly inside, and the others straddle a box's end. */
export class Window {
  low!: i32;
  high!: i32;
  start!: i32;
  end!: i32;
}

// @inline
export function windowAt(piece: Piece, node: i32): Window {
  return changetype<Window>(piece.windows + ((node as usize) << 4));
}

/** For the outputs from `start` up to `end`. */
export function findWindows(piece: Piece, start: i32, end: i32, step: f64): void {
  const x = piece.x;
  const count = piece.count;
  const isRegular = piece.isEven !== 0 && (piece.varies | (piece.below as i32)) === 0;
  for (let node = start, low = start, high = start; node < end; node++) {
    const reach = at(piece.reaches, node & piece.varies);
    const centre = at(x, node);
    while (low < node && centre - at(x, low) >= reach) low++;
    while (low > 0 && centre - at(x, low - 1) < reach) low--;
    while (high < count && (high <= node || at(x, high) - centre < reach)) high++;
    while (high > node + 1 && at(x, high - 1) - centre >= reach) high--;
    let from = low;
    let to = high;
    if (piece.trailing > 0) for (to = node + 1; to < high && at(x, to) === centre; ) to++;
    else if (piece.trailing < 0) for (from = node; from > low && at(x, from - 1) === centre; ) from--;
    else if (piece.isBox) {
      const half = sizeAt(piece, node) / 2;
      while (from < to && !isInside(piece, from, centre, half, step)) from++;
      while (from < to && !isInside(piece, to - 1, centre, half, step)) to--;
    }
    const window = windowAt(piece, node);
    window.low = piece.trailing ? from : low;
    window.high = piece.trailing ? to : high;
    window.start = from;
    window.end = to;
    if (!isRegular || low === 0) continue;
    // Away from the ends, each window is the last one moved on by a node.
    let moved = v128.load(changetype<usize>(window));
    for (const one = i32x4.splat(1); node + 1 < end && high < count; low++, high++) {
      moved = i32x4.add(moved, one);
      v128.store(changetype<usize>(windowAt(piece, ++node)), moved);
    }
  }
}

/** A window's entries: the first of them, and their number, which is a multiple of four. */
export class Listed {
  /** Half of its widest cell, or 0 if it has no proxies. */
  widestCell!: f64;
  /** The sum of its taps times the nodes' shares, in a piece of plain strips. */
  total!: f64;
  first!: i32;
  count!: i32;
}

/** Lists a window from entry `count` on, and gives the end of its entries. `gaussianTaps` must finish a Gaussian's taps. */
export function listWindow(piece: Piece, count: i32, node: i32, step: f64, listed: Listed): i32 {
  listed.first = count;
  listed.widestCell = 0;
  const size = sizeAt(piece, node);
  const centre = at(piece.variable, node);
  const window = windowAt(piece, node);
  for (let other = window.low; other < window.start; other++) count = listShare(piece, count, node, other, step);
  for (let other = window.end; other < window.high; other++) count = listShare(piece, count, node, other, step);

  const first = count;
  const scale = toExponent(size);
  const group = piece.group;
  const shift = ctz(group);
  const last = window.end - window.start > piece.proxies ? window.end >> shift : 0;
  const limit = piece.isBox ? Infinity : LEEWAY * widestHalf(piece) * size;
  let from = window.start;
  for (let next = (from + group - 1) >> shift; next < last; ) {
    const head = load<i32>(piece.cells + 8 * next);
    const end = load<i32>(piece.cells + 8 * next, 4);
    const stop = max(next + 1, min(end, last));
    const isRun = stop === end || (next === head && end > 0);
    if (isRun && (stop - next) << shift > piece.proxies && at(piece.halves, head) <= limit) {
      count = listNodes(piece, count, from, next << shift, centre, scale);
      const rows = stop === end ? proxyRows(piece, next, 0) : proxyRows(piece, stop - 1, 1);
      count = listRun(piece, count, piece.places + 8 * head * piece.proxies, rows, piece.proxies, centre, scale);
      if (at(piece.halves, head) > listed.widestCell) listed.widestCell = at(piece.halves, head);
      from = stop << shift;
    }
    next = stop;
  }
  count = listNodes(piece, count, from, window.end, centre, scale);

  if (piece.isBox) for (let i = first; i < count; i += 2) v128.store(piece.taps + 8 * i, f64x2.splat(1));
  else if (piece.variable !== piece.x)
    for (let i = first; i < count; i++)
      put(piece.taps, i, scale * (at(piece.x, window.low + i - first) - at(piece.x, node)));
  const none = f64x2.splat(piece.isBox ? 0 : Infinity);
  v128.store(piece.taps + 8 * count, none);
  v128.store(piece.taps + 8 * count, none, 16);
  v128.store(piece.distances + 8 * count, f64x2.splat(0));
  v128.store(piece.distances + 8 * count, f64x2.splat(0), 16);
  v128.store(piece.entries + 4 * count, i32x4.splat((node * piece.width) as i32));
  listed.count = (count - listed.first + 3) & ~3;
  return listed.first + listed.count;
}

// @inline
function listNodes(piece: Piece, count: i32, from: i32, to: i32, centre: f64, scale: f64): i32 {
  return listRun(piece, count, piece.variable + 8 * from, from * piece.width, to - from, centre, scale);
}

/** It writes up to three entries more. */
// @inline
function listRun(piece: Piece, count: i32, places: usize, rows: usize, length: i32, centre: f64, scale: f64): i32 {
  const origin = f64x2.splat(centre);
  const factor = f64x2.splat(scale);
  const width = i32x4.splat(piece.width as i32);
  const toDistances = piece.order ? piece.distances - piece.taps : 0;
  let addresses = i32x4.add(i32x4.splat(rows as i32), i32x4.mul(width, i32x4(0, 1, 2, 3)));
  let tap = piece.taps + 8 * count;
  let entry = piece.entries + 4 * count;
  for (const end = places + 8 * length; places < end; places += 32, tap += 32, entry += 16) {
    const near = f64x2.sub(v128.load(places), origin);
    const far = f64x2.sub(v128.load(places, 16), origin);
    if (toDistances) {
      v128.store(tap + toDistances, near);
      v128.store(tap + toDistances, far, 16);
    }
    v128.store(tap, f64x2.mul(near, factor));
    v128.store(tap, f64x2.mul(far, factor), 16);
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
function isInside(piece: Piece, other: i32, centre: f64, half: f64, step: f64): bool {
  const offset = at(piece.x, other) - centre;
  return offset + extent(piece.above, other, step) <= half && offset - extent(piece.below, other, step) >= -half;
}

/** The share of another node's cell that a node's box covers, or 0 if that is only round-off. */
export function shareCovered(piece: Piece, node: i32, other: i32, step: f64): f64 {
  const size = sizeAt(piece, node);
  const offset = at(piece.x, other) - at(piece.x, node);
  const below = extent(piece.below, other, step);
  const above = extent(piece.above, other, step);
  const covered = min(offset + above, size / 2) - max(offset - below, -size / 2);
  return covered > (piece.below ? 1e-8 * size : 0) ? covered / (below + above) : 0;
}

function listShare(piece: Piece, count: i32, node: i32, other: i32, step: f64): i32 {
  const share = shareCovered(piece, node, other, step);
  put(piece.taps, count, share);
  store<u32>(piece.entries + 4 * count, other * piece.width);
  return share > 0 ? count + 1 : count;
}
