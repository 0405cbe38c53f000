// Gaps, errors and flags. A length in bytes is rounded up to whole vectors.

export function squareSingles(start: usize, length: usize, least: f32, most: f32): bool {
  let unusual = i32x4.splat(0);
  for (let at = start; at < start + length; at += 16) {
    const errors = v128.load(at);
    const squares = f32x4.mul(errors, errors);
    const isSmall = v128.and(f32x4.le(squares, f32x4.splat(least)), f32x4.gt(errors, f32x4.splat(0)));
    const isOutside = v128.or(f32x4.lt(errors, f32x4.splat(0)), f32x4.ge(squares, f32x4.splat(most)));
    unusual = v128.or(unusual, v128.or(isSmall, isOutside));
    v128.store(at, squares);
  }
  return !v128.any_true(unusual);
}

export function takeRoots(start: usize, length: usize, width: i32): void {
  for (let at = start; at < start + length; at += 16)
    v128.store(at, width === 4 ? f32x4.sqrt(v128.load(at)) : f64x2.sqrt(v128.load(at)));
}

export function markFlagged(start: usize, words: i32, bits: i32, marks: usize): i32 {
  let count = 0;
  for (let word = 0; word < words; word++) {
    let mark = 0;
    for (let i = 0, at = start + 256 * word; i < 32; i += 4, at += 32) {
      if (bits === 0) mark |= (areSet(v128.load(at)) | (areSet(v128.load(at, 16)) << 2)) << i;
      else for (let j = 0; j < 4; j++) mark |= hasBits(load<f64>(at + 8 * j), bits) << (i + j);
    }
    store<i32>(marks + 4 * word, mark);
    count += popcnt(mark);
  }
  return count;
}

// @inline
function areSet(flags: v128): i32 {
  return i64x2.bitmask(f64x2.gt(f64x2.abs(flags), f64x2.splat(0)));
}

// @inline
function hasBits(flag: f64, bits: i32): i32 {
  return ((abs(flag) < 2.0 ** 63) as i32) & ((((flag as i64 as i32) & bits) !== 0) as i32);
}

export function blankBetween(start: usize, length: usize, width: i32, low: f64, high: f64): void {
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  const gaps = width === 4 ? f32x4.splat(NaN) : f64x2.splat(NaN);
  for (let at = start; at < start + length; at += 16) {
    const values = v128.load(at);
    let isGap = isBetween(width === 4 ? f64x2.promote_low_f32x4(values) : values, lows, highs);
    if (width === 4) {
      const back = isBetween(f64x2.promote_low_f32x4(v128.load64_zero(at, 8)), lows, highs);
      isGap = i16x8.narrow_i32x4_s(isGap, back);
    }
    v128.store(at, v128.bitselect(gaps, values, isGap));
  }
}

// @inline
function isBetween(values: v128, lows: v128, highs: v128): v128 {
  return v128.and(f64x2.ge(values, lows), f64x2.le(values, highs));
}
