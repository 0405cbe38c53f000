import { bytes, entry, multiplyAdd, setEntry } from "./vector";

/** A divisor above this share of the total gives a gain that cannot overflow. */
const SMALLEST_SHARE: f64 = 1e-300;
/** Divisors that are within this factor of 1, twice over, have a product in range. */
const RANGE: f64 = 1e60;

export function divideRows(
  top: i32,
  bottom: i32,
  target: i32,
  starts: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  total: f64,
  empty: f64,
  safe: f64,
  list: i32,
  isWithinTotal: bool,
): i32 {
  const isPaired = isWithinTotal && total > 1 / RANGE && total < RANGE;
  const totals = f64x2.splat(total);
  const least = f64x2.splat(
    total > 0 ? max(max(safe, empty), (isPaired ? 1 / RANGE : SMALLEST_SHARE) * total) : Infinity,
  );
  const toBottom = bytes(bottom) - bytes(top);
  let count = 0;
  for (let row = 0; row < rowCount; row++) {
    let at = bytes(top + entry(rows, row));
    let output = bytes(target + entry(starts, row));
    const end = at + bytes(width);
    while (at < end) {
      const done = isPaired
        ? dividePairs(at, end, toBottom, output, totals, least)
        : divideEach(at, end, toBottom, output, totals, least);
      at += done;
      output += done;
      if (at + 64 <= end && areEmpty(at + toBottom, empty))
        for (let i: usize = 0; i < 64; i += 16) v128.store(output + i, f64x2.splat(NaN));
      else count = divideCarefully(at, min(at + 64, end), toBottom, output, total, empty, safe, top, list, count);
      at += 64;
      output += 64;
    }
  }
  return count;
}

// These two divide eight outputs at a time, up to the first divisor that is `least` or less, and give the bytes done.
function divideEach(start: usize, end: usize, toBottom: usize, output: usize, totals: v128, least: v128): usize {
  return divideEights(start, end, toBottom, output, totals, least, false);
}

function dividePairs(start: usize, end: usize, toBottom: usize, output: usize, totals: v128, least: v128): usize {
  return divideEights(start, end, toBottom, output, totals, least, true);
}

// @inline
function divideEights(
  start: usize,
  end: usize,
  toBottom: usize,
  output: usize,
  totals: v128,
  least: v128,
  isPaired: bool,
): usize {
  const stop = start + ((end - start) & ~63);
  const toOutput = output - start;
  let at = start;
  for (; at < stop; at += 64) {
    const a = v128.load(at + toBottom);
    const b = v128.load(at + toBottom, 16);
    const c = v128.load(at + toBottom, 32);
    const d = v128.load(at + toBottom, 48);
    if (i64x2.bitmask(f64x2.le(f64x2.pmin(f64x2.pmin(a, b), f64x2.pmin(c, d)), least)) !== 0) break;
    const first = f64x2.div(f64x2.splat(1), f64x2.mul(a, b));
    const second = f64x2.div(f64x2.splat(1), f64x2.mul(c, d));
    v128.store(at + toOutput, f64x2.mul(v128.load(at), gainOf(totals, a, b, first, isPaired)));
    v128.store(at + toOutput, f64x2.mul(v128.load(at, 16), gainOf(totals, b, a, first, isPaired)), 16);
    v128.store(at + toOutput, f64x2.mul(v128.load(at, 32), gainOf(totals, c, d, second, isPaired)), 32);
    v128.store(at + toOutput, f64x2.mul(v128.load(at, 48), gainOf(totals, d, c, second, isPaired)), 48);
  }
  return at - start;
}

/**
 * total / divisor, which is exactly 1 where they are equal. Dividing is slow, so a pair of divisors may share the
 * `inverse` of their product.
 */
// @inline
function gainOf(totals: v128, divisor: v128, other: v128, inverse: v128, isPaired: bool): v128 {
  if (!isPaired) return f64x2.div(totals, divisor);
  return multiplyAdd(f64x2.sub(totals, divisor), f64x2.mul(other, inverse), f64x2.splat(1));
}

/** Whether eight windows in a row hold no valid sample, as inside a large hole. */
// @inline
function areEmpty(weights: usize, empty: f64): bool {
  const first = f64x2.pmax(f64x2.abs(v128.load(weights)), f64x2.abs(v128.load(weights, 16)));
  const second = f64x2.pmax(f64x2.abs(v128.load(weights, 32)), f64x2.abs(v128.load(weights, 48)));
  return i64x2.all_true(f64x2.le(f64x2.pmax(first, second), f64x2.splat(empty)));
}

// @inline
function divideCarefully(
  start: usize,
  end: usize,
  toBottom: usize,
  output: usize,
  total: f64,
  empty: f64,
  safe: f64,
  top: i32,
  list: i32,
  listed: i32,
): i32 {
  let count = listed;
  for (let at = start; at < end; at += 8) {
    const weight = load<f64>(at + toBottom);
    let result = load<f64>(at);
    if (abs(weight) <= empty) result = NaN;
    else {
      if (weight !== total) result = (result / weight) * total;
      if (abs(weight) <= safe) setEntry(list, count++, ((at >> 3) as i32) - top);
    }
    store<f64>(output + at - start, result);
  }
  return count;
}
