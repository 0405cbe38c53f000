import { ifValid, joined, MEAN, nothing, pairAt, SAMPLES, SUMS, storePair } from "./totals";

/**
 * Up to `size` outputs of two lines. All their windows hold the last sample of the first, which moments are taken about.
 * Distances are in bytes. It marks the lanes in which a sum has held both infinities.
 */
// @inline
export function slideBlock(
  kind: i32,
  result: i32,
  source: usize,
  step: usize,
  lane: usize,
  size: i32,
  count: i32,
  target: usize,
  targetStep: usize,
  targetLane: usize,
  table: usize,
): v128 {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  let at = source + (size - 1) * step;
  const c = pairAt(at, lane);
  const rowBytes: usize = kind === SAMPLES ? 48 : 32;
  let n = zero;
  let s = nothing(kind);
  let q = zero;
  let row = table;
  for (const end = table + size * rowBytes; row < end; row += rowBytes, at -= step) {
    const x = pairAt(at, lane);
    const d = kind < SUMS ? x : ifValid(x, kind === SUMS ? x : f64x2.sub(x, c));
    n = f64x2.add(n, ifValid(x, one));
    s = joined(kind, s, d);
    v128.store(row, n);
    v128.store(row, s, 16);
    if (kind !== SAMPLES) continue;
    q = f64x2.add(q, f64x2.mul(d, d));
    v128.store(row, q, 32);
  }
  n = q = zero;
  s = nothing(kind);
  at = source + size * step;
  let undefinedSums = zero;
  let counted = f64x2.splat(-1);
  let scale = zero;
  for (let to = target, end = row - count * rowBytes; ; to += targetStep, at += step) {
    row -= rowBytes;
    const weight = f64x2.add(v128.load(row), n);
    let value = joined(kind, v128.load(row, 16), s);
    if (kind === SUMS) undefinedSums = v128.or(undefinedSums, f64x2.ne(value, value));
    if (kind === SAMPLES) {
      // The count seldom changes, and a division would hold up the square root.
      if (v128.any_true(f64x2.ne(weight, counted))) {
        scale = f64x2.div(one, f64x2.mul(weight, f64x2.sub(weight, one)));
        counted = weight;
      }
      const spread = f64x2.sub(f64x2.mul(weight, f64x2.add(v128.load(row, 32), q)), f64x2.mul(value, value));
      value = f64x2.sqrt(f64x2.mul(f64x2.pmax(spread, zero), scale));
    } else if (kind === SUMS && result === MEAN) value = f64x2.div(value, weight);
    storePair(to, targetLane, kind === SAMPLES ? value : v128.or(value, f64x2.eq(weight, zero)));
    if (row === end) break;
    const x = pairAt(at, lane);
    const d = kind < SUMS ? x : ifValid(x, kind === SUMS ? x : f64x2.sub(x, c));
    n = f64x2.add(n, ifValid(x, one));
    s = joined(kind, s, d);
    if (kind === SAMPLES) q = f64x2.add(q, f64x2.mul(d, d));
  }
  return undefinedSums;
}
