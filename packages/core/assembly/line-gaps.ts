// A plain strip is sixteen lines with nothing but their values. Its rows end in a vector of the node's share, whose sum is the
// divisor of a window that has no gap. Where gaps are few, their taps are subtracted from that, which spares a second sum.
import { at, type Piece, put, sampleAt } from "./line-piece";
import { writeMeans } from "./line-rows";
import { sumRows } from "./line-sums";
import { type Listed, windowAt } from "./line-windows";
import { bytes } from "./vector";

/** The bytes of a row's values. Their weights follow, and then the share. */
const HALF: usize = 128;
const SHARE: usize = 2 * HALF;
/** A divisor that is less than this share of the total has lost too many digits. */
const LEAST_LEFT: f64 = 1.0 / 64;

// @inline
export function isPlain(piece: Piece): bool {
  return piece.gaps !== 0;
}

/**
 * A strip's record: 1 for each lane that has any sample, and 0 for the others; for each node and the end, the number of gaps
 * before it; and then each gap, as 16 · node + lane. The gaps of a line that has no sample are left out.
 */
// @inline
function recordOf(piece: Piece, first: i32): usize {
  return piece.gaps + (first >> 4) * (HALF + 68 * (piece.count + 4));
}

export function fillPlainRows(piece: Piece, first: i32, rows: usize): void {
  const count = piece.count;
  const width = piece.width;
  const step = piece.lineStep;
  const last = (min(16, piece.lines - first) - 1) * step;
  const record = recordOf(piece, first);
  const starts = record + HALF;
  const isRun = step === 8 && last === HALF - 8;
  let alive = 0;
  for (let node = 0, row = rows; node < count; node++, row += width) {
    const share = f64x2.splat(piece.shares ? at(piece.shares, node) : 1);
    const counts = f64x2.gt(share, f64x2.splat(0));
    const from = piece.values + sampleAt(piece, node, first);
    if (!isRun) for (let lane = 0; lane < 16; lane++) put(row, lane, load<f64>(from + min<usize>(lane * step, last)));
    const source = isRun ? from : row;
    const valid =
      splitFour(source, row, share, counts) |
      (splitFour(source + 32, row + 32, share, counts) << 4) |
      (splitFour(source + 64, row + 64, share, counts) << 8) |
      (splitFour(source + 96, row + 96, share, counts) << 12);
    v128.store(row, share, SHARE);
    store<i32>(starts + 4 * node, valid);
    alive |= valid;
  }
  for (let lane = 0; lane < 16; lane++) store<f64>(record + bytes(lane), f64((alive >> lane) & 1));
  const list = starts + 4 * (count + 1);
  let found = 0;
  for (let node = 0; node < count; node++) {
    let missing = alive & ~load<i32>(starts + 4 * node);
    store<i32>(starts + 4 * node, found);
    for (; missing; missing &= missing - 1) store<i32>(list + 4 * found++, 16 * node + ctz(missing));
  }
  store<i32>(starts + 4 * count, found);
}

/** Stores four values and their weights, and gives a bit for each that is valid. */
// @inline
function splitFour(source: usize, row: usize, share: v128, counts: v128): i32 {
  const a = v128.load(source);
  const b = v128.load(source, 16);
  const hasA = v128.and(f64x2.eq(a, a), counts);
  const hasB = v128.and(f64x2.eq(b, b), counts);
  v128.store(row, v128.and(f64x2.mul(a, share), hasA));
  v128.store(row, v128.and(f64x2.mul(b, share), hasB), 16);
  v128.store(row, v128.and(share, hasA), HALF);
  v128.store(row, v128.and(share, hasB), HALF + 16);
  return i32x4.bitmask(v128.shuffle<i32>(hasA, hasB, 0, 2, 4, 6));
}

/** Writes a strip's means at one node. The first strip finds the window's total. */
export function writePlainMeans(piece: Piece, node: i32, first: i32, rows: usize, listed: Listed): void {
  const sums = piece.moments;
  const taps = piece.taps + bytes(listed.first);
  const entries = piece.entries + 4 * listed.first;
  const count = listed.count;
  if (first === 0) {
    sumRows(taps, entries, count, rows + SHARE, 16, sums);
    listed.total = load<f64>(sums);
  }
  const total = listed.total;
  const low = windowAt(piece, node).low;
  // A gap's tap can be looked up only if the entries are just the window's nodes, in order.
  const isDirect = !piece.isBox && listed.widestCell === 0;
  const record = recordOf(piece, first);
  const from = load<i32>(record + 4 * low, HALF);
  const to = load<i32>(record + 4 * windowAt(piece, node).high, HALF);
  const whole = f64x2.splat(total);
  let needsSum = to - from > (isDirect ? 2 * count : 0);
  if (!needsSum) {
    for (let i: usize = 0; i < HALF; i += 16) v128.store(sums + i, f64x2.mul(whole, v128.load(record + i)), HALF);
    const list = record + HALF + 4 * (piece.count + 1);
    const shares = piece.shares;
    for (let next = list + 4 * from, end = list + 4 * to; next < end; next += 4) {
      const gap = load<i32>(next);
      const divisor = sums + bytes(gap & 15);
      const tap = at(taps, (gap >> 4) - low);
      store<f64>(divisor, load<f64>(divisor, HALF) - (shares ? tap * at(shares, gap >> 4) : tap), HALF);
    }
  }
  sumRows(taps, entries, count, rows, HALF, sums);
  if (!needsSum && to > from) {
    const least = f64x2.splat(LEAST_LEFT * total);
    let isLost = f64x2.splat(0);
    for (let i: usize = 0; i < HALF; i += 16)
      isLost = v128.or(isLost, f64x2.lt(v128.load(sums + i, HALF), f64x2.mul(least, v128.load(record + i))));
    needsSum = v128.any_true(isLost);
  }
  if (needsSum) sumRows(taps, entries, count, rows + HALF, HALF, sums + HALF);
  const own = rows + node * piece.width;
  if (first + 16 > piece.lines || !divide(piece, own, piece.values + sampleAt(piece, node, first)))
    writeMeans(piece, node, first, own, sums);
}

/** As `writeMeans`, for a full strip. False if some mean is in doubt. */
// @inline
function divide(piece: Piece, own: usize, target: usize): bool {
  const sums = piece.moments;
  const weights = piece.keepsGaps ? own : sums;
  const step = piece.lineStep;
  const zero = f64x2.splat(0);
  let doubts = zero;
  for (let i: usize = 0; i < HALF; i += 16, target += 2 * step) {
    const means = f64x2.div(v128.load(sums + i), v128.load(sums + i, HALF));
    const isEmpty = f64x2.eq(v128.load(weights + i, HALF), zero);
    doubts = v128.or(doubts, v128.andnot(f64x2.sub(means, means), isEmpty));
    v128.store64_lane(target, v128.or(means, isEmpty), 0);
    v128.store64_lane(target + step, v128.or(means, isEmpty), 1);
  }
  return !v128.any_true(doubts);
}
