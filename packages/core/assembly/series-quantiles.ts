// Quantiles of short windows along consecutive samples. Its contract is in window-routines.ts.
// Each half of the line has a lane, whose window is kept sorted, with its gaps as Infinity. No branch depends on a value's rank.
import { quantileIn } from "./quantiles";
import { pairAt, storePair } from "./totals";
import { bytes } from "./vector";

/** Takes `leaving` out of the sorted values, which Infinity follows, and puts `entering` in. */
// @inline
function replace(sorted: usize, end: usize, leaving: v128, entering: v128): void {
  let own = v128.load(sorted);
  let before = f64x2.splat(-Infinity);
  for (let at = sorted; at < end; at += 16) {
    const next = v128.load(at, 16);
    // From the one that leaves on, each takes the next one's value. Before it, `pmax` passes over a NaN.
    const rest = f64x2.pmax(own, v128.or(next, f64x2.lt(own, leaving)));
    v128.store(at, f64x2.pmax(before, f64x2.pmin(rest, entering)));
    before = rest;
    own = next;
  }
}

export function slideQuantiles(source: i32, target: i32, count: i32, size: i32, quantile: f64, room: i32): void {
  const half = (count + 1) >> 1;
  const lane = bytes(count - half);
  const sorted = bytes(room);
  const end = sorted + 2 * bytes(size);
  const infinity = f64x2.splat(Infinity);
  const full = quantile * ((size - 1) as f64);
  const wanted = sorted + 2 * bytes(full as i32);
  const isExact = full === floor(full);
  for (let at = sorted; at <= end; at += 16) v128.store(at, infinity);
  let gaps = i64x2.splat(size);
  for (let i = 1 - size; i < half; i++) {
    const leaving = i > 0 ? pairAt(bytes(source + i - 1), lane) : f64x2.splat(NaN);
    const entering = pairAt(bytes(source + i + size - 1), lane);
    gaps = i64x2.add(gaps, i64x2.sub(f64x2.ne(leaving, leaving), f64x2.ne(entering, entering)));
    replace(sorted, end, f64x2.pmin(infinity, leaving), f64x2.pmin(infinity, entering));
    if (i < 0) continue;
    const to = bytes(target + i);
    if (isExact && !v128.any_true(gaps)) storePair(to, lane, v128.load(wanted));
    else {
      store<f64>(to, quantileIn(sorted, 16, size - i32x4.extract_lane(gaps, 0), quantile));
      store<f64>(to + lane, quantileIn(sorted + 8, 16, size - i32x4.extract_lane(gaps, 2), quantile));
    }
  }
}
