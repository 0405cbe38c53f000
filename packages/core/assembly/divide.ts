import { bytes, entry, setEntry } from "./vector";

/** A divisor above this share of the total gives a gain that cannot overflow. */
const SMALLEST_SHARE: f64 = 1e-300;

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
  const least = f64x2.splat(total > 0 ? max(max(safe, empty), SMALLEST_SHARE * total) : Infinity);
  const toBottom = bytes(bottom) - bytes(top);
  let count = 0;
  for (let row = 0; row < rowCount; row++) {
    let at = bytes(top + entry(rows, row));
    let output = bytes(target + row * width);
    const end = at + bytes(width);
    while (at < end) {
      for (; at + 64 <= end; at += 64, output += 64) {
        const a = v128.load(at + toBottom);
        const b = v128.load(at + toBottom, 16);
        const c = v128.load(at + toBottom, 32);
        const d = v128.load(at + toBottom, 48);
        if (v128.any_true(f64x2.le(f64x2.pmin(f64x2.pmin(a, b), f64x2.pmin(c, d)), least))) break;
        v128.store(output, f64x2.mul(v128.load(at), f64x2.div(totals, a)));
        v128.store(output, f64x2.mul(v128.load(at, 16), f64x2.div(totals, b)), 16);
        v128.store(output, f64x2.mul(v128.load(at, 32), f64x2.div(totals, c)), 32);
        v128.store(output, f64x2.mul(v128.load(at, 48), f64x2.div(totals, d)), 48);
      }
      if (at + 64 <= end && areEmpty(at + toBottom, empty))
        for (let i: usize = 0; i < 64; i += 16) v128.store(output + i, f64x2.splat(NaN));
      else count = divideCarefully(at, min(at + 64, end), toBottom, output, total, empty, safe, top, list, count);
      at += 64;
      output += 64;
    }
  }
  return count;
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
