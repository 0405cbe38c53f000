import { bytes, entry, setEntry } from "./vector";

/** Four sums of a size between this and its inverse can be multiplied together without leaving the range of doubles. */
const SMALLEST_FACTOR: f64 = 1e-70;

export function divideRows(
  top: i32,
  bottom: i32,
  target: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  total: f64,
  empty: f64,
  safe: f64,
  list: i32,
): i32 {
  const totals = f64x2.splat(total);
  const least = f64x2.splat(total > SMALLEST_FACTOR ? max(max(safe, empty), SMALLEST_FACTOR) : Infinity);
  const toBottom = bytes(bottom) - bytes(top);
  let count = 0;
  for (let row = 0; row < rowCount; row++) {
    let at = bytes(top + entry(rows, row));
    let output = bytes(target + row * width);
    const end = at + bytes(width);
    for (; at < end; at += 64, output += 64) {
      const a = v128.load(at + toBottom);
      const b = v128.load(at + toBottom, 16);
      const c = v128.load(at + toBottom, 32);
      const d = v128.load(at + toBottom, 48);
      const ab = f64x2.mul(a, b);
      const cd = f64x2.mul(c, d);
      const product = f64x2.mul(ab, cd);
      const smallest = f64x2.pmin(f64x2.pmin(a, b), f64x2.pmin(c, d));
      const isOrdinary = v128.and(f64x2.gt(smallest, least), f64x2.lt(product, f64x2.splat(1e230)));
      if (at + 64 > end || !i64x2.all_true(isOrdinary)) {
        count = divideCarefully(at, min(at + 64, end), toBottom, output, total, empty, safe, top, list, count);
        continue;
      }
      // Division is slow, so four vectors share one.
      const shared = f64x2.div(totals, product);
      const overAb = f64x2.mul(shared, cd);
      const overCd = f64x2.mul(shared, ab);
      v128.store(output, scaled(v128.load(at), f64x2.mul(overAb, b), a, totals));
      v128.store(output, scaled(v128.load(at, 16), f64x2.mul(overAb, a), b, totals), 16);
      v128.store(output, scaled(v128.load(at, 32), f64x2.mul(overCd, d), c, totals), 32);
      v128.store(output, scaled(v128.load(at, 48), f64x2.mul(overCd, c), d, totals), 48);
    }
  }
  return count;
}

// @inline
function scaled(sum: v128, gain: v128, weight: v128, totals: v128): v128 {
  return v128.bitselect(sum, f64x2.mul(sum, gain), f64x2.eq(weight, totals));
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
