// The steps around sums that have weights, masks, ignored padding or a variance.
import { bytes, entry, twoAt } from "./vector";

export function blankSamples(values: i32, flags: i32, count: i32, isMask: bool): void {
  const toFlags = bytes(flags) - bytes(values);
  const zero = f64x2.splat(0);
  const even = bytes(values + (count & ~1));
  for (let at = bytes(values); at < even; at += 16) {
    const two = v128.load(at + toFlags);
    // A number whose every bit is set is NaN.
    v128.store(at, v128.or(v128.load(at), isMask ? f64x2.ne(two, zero) : v128.not(f64x2.gt(two, zero))));
  }
  const last = load<f64>(even + toFlags);
  if (count & 1 && (isMask ? last !== 0 : !(last > 0))) store<f64>(even, NaN);
}

export function multiply(first: i32, second: i32, factor: f64, target: i32, count: i32): void {
  const factors = f64x2.splat(factor);
  for (let i: usize = 0; i < bytes(count); i += 16) {
    const share = f64x2.mul(v128.load(bytes(second) + i), factors);
    v128.store(bytes(target) + i, f64x2.mul(v128.load(bytes(first) + i), share));
  }
}

export function addLines(
  target: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  factors: i32,
  choices: i32,
  lines: i32,
  less: f64,
  inner: f64,
  firstInner: i32,
  endOfInner: i32,
  isFloat32: bool,
): void {
  for (let row = 0; row < rowCount; row++) {
    const start = entry(rows, row);
    const factor = load<f64>(bytes(factors + row));
    const line = lines + entry(choices, row);
    const resumed = factor === inner && line === lines ? endOfInner : firstInner;
    if (isFloat32) {
      addMultiple<f32>(bytes(target) + 4 * start, line, 0, firstInner, factor, less);
      addMultiple<f32>(bytes(target) + 4 * start, line, resumed, width, factor, less);
    } else {
      addMultiple<f64>(bytes(target + start), line, 0, firstInner, factor, less);
      addMultiple<f64>(bytes(target + start), line, resumed, width, factor, less);
    }
  }
}

// @inline
function addMultiple<Sample extends number>(row: usize, line: i32, from: i32, to: i32, factor: f64, less: f64): void {
  const factors = f64x2.splat(factor);
  const lessened = f64x2.splat(less);
  let i = bytes(from);
  for (; i + 16 <= bytes(to); i += 16) {
    const change = f64x2.sub(f64x2.mul(factors, v128.load(bytes(line) + i)), lessened);
    const sums = f64x2.add(twoAt<Sample>(row, i), change);
    if (sizeof<Sample>() === 8) v128.store(row + i, sums);
    else v128.store64_lane(row + (i >> 1), f32x4.demote_f64x2_zero(sums), 0);
  }
  const last = row + (i >> 3) * sizeof<Sample>();
  if (i < bytes(to)) store<Sample>(last, (load<Sample>(last) + (factor * load<f64>(bytes(line) + i) - less)) as Sample);
}

export function scaleVariances(
  squares: i32,
  divisor: i32,
  values: i32,
  target: i32,
  starts: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  total: f64,
  unit: f64,
  leastSquares: f64,
  leastDivisor: f64,
): bool {
  const totals = f64x2.splat(total);
  const perUnit = f64x2.splat(1 / unit);
  const fewest = f64x2.splat(leastSquares);
  const least = f64x2.splat(leastDivisor);
  const lost = f64x2.splat(-Infinity);
  const zero = f64x2.splat(0);
  let anyLost = zero;
  for (let row = 0; row < rowCount; row++) {
    const position = bytes(entry(rows, row));
    const output = bytes(entry(starts, row));
    for (let i: usize = 0; i < bytes(width); i += 16) {
      const sum = v128.load(bytes(squares) + position + i);
      let isLost = f64x2.eq(sum, lost);
      let variance = f64x2.pmax(sum, zero);
      if (total > 0) {
        const below = f64x2.mul(f64x2.abs(v128.load(bytes(divisor) + position + i)), perUnit);
        const gain = f64x2.div(totals, below);
        variance = f64x2.mul(f64x2.mul(gain, variance), gain);
        isLost = v128.or(isLost, v128.and(f64x2.lt(sum, fewest), f64x2.lt(below, least)));
      }
      const value = v128.load(bytes(values) + output + i);
      const isGap = f64x2.ne(value, value);
      anyLost = v128.or(anyLost, v128.andnot(isLost, isGap));
      v128.store(bytes(target) + output + i, v128.or(v128.bitselect(lost, variance, isLost), isGap));
    }
  }
  return v128.any_true(anyLost);
}
