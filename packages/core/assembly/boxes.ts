// A running box over samples that lie anywhere along a line. Its contract is in simd-routines.ts.
// The samples wholly inside a window are summed from two tables, one that runs back from a pivot and one that runs on.
import { bytes } from "./vector";

/** The table that runs on from the pivot is extended by this many samples at a time. */
const AHEAD = 64;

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

// @inline
function tapsAt(at: usize, centre: v128, reach: v128, full: v128): v128 {
  return f64x2.pmin(f64x2.sub(reach, f64x2.abs(f64x2.sub(v128.load(at), centre))), full);
}

// @inline
function pairAt(a: usize, b: usize, index: i32): v128 {
  return f64x2.replace_lane(v128.load64_zero(a + bytes(index)), 1, load<f64>(b + bytes(index)));
}

/** A factor for each of the two lines. */
// @inline
function forBoth(factor: f64, isSquared: bool): v128 {
  return f64x2.replace_lane(f64x2.splat(factor), 0, isSquared ? factor * factor : factor);
}

/**
 * Where samples come at random, a loop that ends at a window's edge is mispredicted every time. So edges move four samples
 * at a time, and ends are summed two at a time.
 */
export function sumBoxes(
  positions: i32,
  count: i32,
  start: i32,
  end: i32,
  width: f64,
  step: f64,
  inputs: i32,
  sums: i32,
  tables: i32,
  isSquared: bool,
): void {
  const x = bytes(positions);
  const a = bytes(inputs);
  const b = bytes(inputs + count);
  const table = bytes(tables);
  const reach = f64x2.splat((width + step) / 2);
  const least = min(width, step);
  const full = f64x2.splat(least);
  const whole = forBoth(least, isSquared);
  const scale = forBoth(1 / step, isSquared);
  let low = 0;
  let high = 0;
  let pivot = -1;
  let back = 0;
  let ahead = 0;
  for (let node = start; node < end; node++) {
    const centre = v128.load64_splat(x + bytes(node));
    for (let moved = 4; moved === 4; low += moved) moved = countBelow(x + bytes(low), centre, f64x2.neg(reach), true);
    for (let moved = 4; moved === 4; high += moved) moved = countBelow(x + bytes(high), centre, reach, false);

    let sumsA = f64x2.splat(0);
    let sumsB = sumsA;
    let from = low;
    let to = high;
    let isStraddling = true;
    while (isStraddling && to - from >= 8) {
      to -= 2;
      const left = tapsAt(x + bytes(from), centre, reach, full);
      const right = tapsAt(x + bytes(to), centre, reach, full);
      const near = f64x2.mul(left, v128.load(a + bytes(from)));
      const far = f64x2.mul(right, v128.load(a + bytes(to)));
      sumsA = f64x2.add(
        sumsA,
        isSquared ? f64x2.add(f64x2.mul(left, near), f64x2.mul(right, far)) : f64x2.add(near, far),
      );
      sumsB = f64x2.add(
        sumsB,
        f64x2.add(f64x2.mul(left, v128.load(b + bytes(from))), f64x2.mul(right, v128.load(b + bytes(to)))),
      );
      from += 2;
      const next = f64x2.replace_lane(v128.load64_zero(x + bytes(from)), 1, load<f64>(x + bytes(to - 1)));
      isStraddling = v128.any_true(f64x2.lt(f64x2.sub(reach, f64x2.abs(f64x2.sub(next, centre))), full));
    }
    let total = f64x2.add(f64x2.shuffle(sumsA, sumsB, 0, 2), f64x2.shuffle(sumsA, sumsB, 1, 3));
    if (to - from < 8) {
      for (; from < to; from++) {
        const taps = tapsAt(x + bytes(from), centre, reach, full);
        total = f64x2.add(total, f64x2.mul(forBoth(f64x2.extract_lane(taps, 0), isSquared), pairAt(a, b, from)));
      }
    } else {
      if (from > pivot || from < back || to < pivot) {
        // Ends that took many samples here may take fewer next time, so the tables leave room on both sides.
        pivot = ahead = to - ((to - from) >> 3);
        back = low;
        let run = f64x2.splat(0);
        v128.store(table + bytes(2 * pivot), run);
        for (let j = pivot - 1; j >= back; j--) {
          run = f64x2.add(run, pairAt(a, b, j));
          v128.store(table + bytes(2 * j), run);
        }
      }
      if (to > ahead) {
        let run = v128.load(table + bytes(2 * ahead));
        for (const stop = min(count, to + AHEAD); ahead < stop; ahead++) {
          run = f64x2.add(run, pairAt(a, b, ahead));
          v128.store(table + bytes(2 * ahead), run, 16);
        }
      }
      const middle = f64x2.add(v128.load(table + bytes(2 * from)), v128.load(table + bytes(2 * to)));
      total = f64x2.add(total, f64x2.mul(whole, middle));
    }
    total = f64x2.mul(total, scale);
    store<f64>(bytes(sums + node), f64x2.extract_lane(total, 0));
    store<f64>(bytes(sums + count + node), f64x2.extract_lane(total, 1));
  }
}

/** The first of the two lines holds values. They become 0 at the gaps, and the second line their validity. */
export function splitGaps(inputs: i32, count: i32): void {
  const toValidity = bytes(count);
  const one = f64x2.splat(1);
  for (let at = bytes(inputs), end = at + toValidity; at < end; at += 8) {
    const value = v128.load64_zero(at);
    const isValid = f64x2.eq(value, value);
    v128.store64_lane(at, v128.and(value, isValid), 0);
    v128.store64_lane(at + toValidity, v128.and(one, isValid), 0);
  }
}

export function zeroAtGaps(inputs: i32, count: i32): void {
  for (let i = 0; i < count; i++) if (load<f64>(bytes(inputs + count + i)) === 0) store<f64>(bytes(inputs + i), 0);
}

/** Divides the first line of sums by the second, or by its square. With `keepsGaps`, it is NaN where the inputs' validity is 0. */
export function divideSums(sums: i32, inputs: i32, count: i32, keepsGaps: bool, isSquared: bool): void {
  for (let i = 0; i < count; i++) {
    const kept = keepsGaps ? load<f64>(bytes(inputs + count + i)) : 1;
    const total = kept * load<f64>(bytes(sums + count + i));
    store<f64>(bytes(sums + i), (kept * load<f64>(bytes(sums + i))) / (isSquared ? total * total : total));
  }
}
