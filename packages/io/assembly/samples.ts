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

export function listFlagged(start: usize, count: i32, bits: i32, list: usize): i32 {
  let next = list;
  // Flags are often scattered, so every place is stored, and only a bad one is kept.
  for (let i = 0; i < count; i++) {
    const flag = load<f64>(start + 8 * i);
    store<i32>(next, i);
    if (bits === 0) next += 4 * ((abs(flag) > 0) as usize);
    else next += 4 * (((abs(flag) < 2.0 ** 63) as usize) & ((((flag as i64 as i32) & bits) !== 0) as usize));
  }
  return ((next - list) >> 2) as i32;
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
