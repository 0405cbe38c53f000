import { bytes, entry, setEntry } from "./vector";

export function extractGaps(plane: i32, size: i32, list: i32, listed: i32, largest: i32): i32 {
  let count = listed;
  let peakA = f64x2.splat(0);
  let peakB = f64x2.splat(0);
  for (let i = 0; i < size; i += 8) {
    const at = bytes(plane + i);
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    // pmax keeps its first operand when the second is NaN.
    peakA = f64x2.pmax(f64x2.pmax(peakA, f64x2.abs(a)), f64x2.abs(b));
    peakB = f64x2.pmax(f64x2.pmax(peakB, f64x2.abs(c)), f64x2.abs(d));
    const gapsA = f64x2.ne(a, a);
    const gapsB = f64x2.ne(b, b);
    const gapsC = f64x2.ne(c, c);
    const gapsD = f64x2.ne(d, d);
    if (!v128.any_true(v128.or(v128.or(gapsA, gapsB), v128.or(gapsC, gapsD)))) continue;
    count = clearPair(at, a, gapsA, i, list, count);
    count = clearPair(at + 16, b, gapsB, i + 2, list, count);
    count = clearPair(at + 32, c, gapsC, i + 4, list, count);
    count = clearPair(at + 48, d, gapsD, i + 6, list, count);
  }
  const peak = f64x2.pmax(peakA, peakB);
  store<f64>(bytes(largest), max(f64x2.extract_lane(peak, 0), f64x2.extract_lane(peak, 1)));
  return count;
}

/** Zeroes and lists the gaps among two samples. It has no branch, since random gaps cannot be predicted. */
// @inline
function clearPair(at: usize, samples: v128, gaps: v128, position: i32, list: i32, count: i32): i32 {
  v128.store(at, v128.andnot(samples, gaps));
  const lanes = i64x2.bitmask(gaps);
  const second = count + (lanes & 1);
  setEntry(list, count, position);
  setEntry(list, second, position + 1);
  return second + (lanes >> 1);
}

export function markGaps(plane: i32, size: i32, elsewhere: f64, list: i32, count: i32, atGaps: f64): void {
  const pair = f64x2.splat(elsewhere);
  const end = bytes(plane + size);
  let at = bytes(plane);
  for (; at + 64 <= end; at += 64) {
    v128.store(at, pair);
    v128.store(at, pair, 16);
    v128.store(at, pair, 32);
    v128.store(at, pair, 48);
  }
  for (; at < end; at += 8) store<f64>(at, elsewhere);
  for (let i = 0; i < count; i++) store<f64>(bytes(plane + entry(list, i)), atGaps);
}
