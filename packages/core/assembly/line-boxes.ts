// A running box of one width along one line, in which a sample counts by the share of its step that is inside the box.
// The samples wholly inside a window are summed from two tables, one that runs back from a pivot and one that runs on.
import { at, type Piece, put } from "./line-piece";
import { bytes, multiplyAdd } from "./vector";

/** The table that runs on from the pivot is extended by this many samples at a time. */
const AHEAD = 64;

/** Writes the outputs from `start` up to `end`, of the line that is in the rows. None is left in doubt. */
export function meanBoxes(piece: Piece, start: i32, end: i32, step: f64): void {
  sweep<bool>(piece, start, end, step);
  if (piece.variances) sweep<f64>(piece, start, end, step);
}

/** How many of the four positions from `at` are less than `reach` above `centre`, or no more than that. */
// @inline
function countBelow(at: usize, centre: v128, reach: v128, isInclusive: bool): i32 {
  const near = f64x2.sub(v128.load(at), centre);
  const far = f64x2.sub(v128.load(at, 16), centre);
  const mask = isInclusive
    ? v128.shuffle<i32>(f64x2.le(near, reach), f64x2.le(far, reach), 0, 2, 4, 6)
    : v128.shuffle<i32>(f64x2.lt(near, reach), f64x2.lt(far, reach), 0, 2, 4, 6);
  return popcnt(i32x4.bitmask(mask));
}

/** The taps at two positions, or their squares. */
// @inline
function tapsAt<Spread>(two: v128, centre: v128, reach: v128, full: v128, scale: v128): v128 {
  const taps = f64x2.mul(f64x2.pmin(f64x2.sub(reach, f64x2.abs(f64x2.sub(two, centre))), full), scale);
  return isFloat<Spread>() ? f64x2.mul(taps, taps) : taps;
}

// @inline
function twoRows(taps: v128, row: usize, width: usize): v128 {
  const second = f64x2.mul(f64x2.shuffle(taps, taps, 1, 1), v128.load(row + width));
  return multiplyAdd(f64x2.shuffle(taps, taps, 0, 0), v128.load(row), second);
}

/**
 * Sums the values and their weights, or if `Spread` is a float, the variances. Where samples come at random, a loop that ends
 * at a window's edge is mispredicted every time. So edges move four samples at a time, and ends are summed two at a time.
 */
function sweep<Spread>(piece: Piece, start: i32, end: i32, step: f64): void {
  const x = piece.x;
  const width = piece.width;
  const rows = piece.rows + (isFloat<Spread>() ? piece.linear : 0);
  const table = piece.tables;
  const size = load<f64>(piece.sizes);
  const reach = f64x2.splat((size + step) / 2);
  const full = f64x2.splat(min(size, step));
  const scale = f64x2.splat(1 / step);
  const whole = tapsAt<Spread>(full, full, reach, full, scale);
  const values = piece.values;
  const variances = piece.variances;
  const divisors = piece.taps;
  const keepsGaps = piece.keepsGaps !== 0;
  let low = 0;
  let high = 0;
  let pivot = -1;
  let back = 0;
  let ahead = 0;
  for (let node = start; node < end; node++) {
    const centre = v128.load64_splat(x + bytes(node));
    for (let moved = 4; moved === 4; low += moved) moved = countBelow(x + bytes(low), centre, f64x2.neg(reach), true);
    for (let moved = 4; moved === 4; high += moved) moved = countBelow(x + bytes(high), centre, reach, false);

    let total = f64x2.splat(0);
    let from = low;
    let to = high;
    let isStraddling = true;
    while (isStraddling && to - from >= 8) {
      to -= 2;
      const left = tapsAt<Spread>(v128.load(x + bytes(from)), centre, reach, full, scale);
      const right = tapsAt<Spread>(v128.load(x + bytes(to)), centre, reach, full, scale);
      const ends = f64x2.add(twoRows(left, rows + from * width, width), twoRows(right, rows + to * width, width));
      total = f64x2.add(total, ends);
      from += 2;
      const next = v128.load64_lane(x + bytes(to - 1), v128.load64_zero(x + bytes(from)), 1);
      isStraddling = v128.any_true(f64x2.lt(f64x2.sub(reach, f64x2.abs(f64x2.sub(next, centre))), full));
    }
    if (to - from < 8) {
      for (; from < to; from++) {
        const taps = tapsAt<Spread>(v128.load64_splat(x + bytes(from)), centre, reach, full, scale);
        total = multiplyAdd(taps, v128.load(rows + from * width), total);
      }
    } else {
      if (from > pivot || from < back || to < pivot) {
        // Ends that took many samples here may take fewer next time, so the tables leave room on both sides.
        pivot = ahead = to - ((to - from) >> 3);
        back = low;
        let run = f64x2.splat(0);
        v128.store(table + bytes(2 * pivot), run);
        for (let j = pivot - 1; j >= back; j--) {
          run = f64x2.add(run, v128.load(rows + j * width));
          v128.store(table + bytes(2 * j), run);
        }
      }
      if (to > ahead) {
        let run = v128.load(table + bytes(2 * ahead));
        for (const stop = min(piece.count, to + min(AHEAD, to - from)); ahead < stop; ahead++) {
          run = f64x2.add(run, v128.load(rows + ahead * width));
          v128.store(table + bytes(2 * ahead), run, 16);
        }
      }
      const middle = f64x2.add(v128.load(table + bytes(2 * from)), v128.load(table + bytes(2 * to)));
      total = multiplyAdd(whole, middle, total);
    }
    if (isFloat<Spread>()) {
      put(variances, node, f64x2.extract_lane(total, 0) / at(divisors, node) / at(divisors, node));
      continue;
    }
    // At a gap that is kept, the weight is 0, and so both sums become 0.
    const own = v128.load64_splat(rows + node * width, 8);
    if (keepsGaps) total = v128.and(total, f64x2.gt(own, f64x2.sub(full, full)));
    put(values, node, f64x2.extract_lane(total, 0) / f64x2.extract_lane(total, 1));
    if (variances) put(divisors, node, f64x2.extract_lane(total, 1) || NaN);
  }
}
