// Sums that visit only a few samples, or only a few outputs.
import { bytes, entry, multiplyAdd, setEntry } from "./vector";

export function scatterTaps(
  target: i32,
  span: i32,
  list: i32,
  count: i32,
  amount: f64,
  kernel: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
): void {
  const factor = f64x2.splat(amount);
  const reach = entry(rows, rowCount - 1) + width - 1;
  const rowBytes = bytes(width);
  for (let i = 0; i < count; i++) {
    const corner = entry(list, i) - reach;
    for (let row = 0; row < rowCount; row++) {
      const start = corner + entry(rows, row);
      if (start <= -width) continue;
      if (start >= span) break;
      let tap = bytes(kernel) + row * rowBytes;
      let sum = bytes(target + start);
      const end = tap + rowBytes;
      for (; tap + 64 <= end; tap += 64, sum += 64) {
        v128.store(sum, multiplyAdd(v128.load(tap), factor, v128.load(sum)));
        v128.store(sum, multiplyAdd(v128.load(tap, 16), factor, v128.load(sum, 16)), 16);
        v128.store(sum, multiplyAdd(v128.load(tap, 32), factor, v128.load(sum, 32)), 32);
        v128.store(sum, multiplyAdd(v128.load(tap, 48), factor, v128.load(sum, 48)), 48);
      }
      for (; tap + 16 <= end; tap += 16, sum += 16)
        v128.store(sum, multiplyAdd(v128.load(tap), factor, v128.load(sum)));
      if (tap < end) store<f64>(sum, load<f64>(tap) * amount + load<f64>(sum));
    }
  }
}

export function indexNonZeros(buffer: i32, size: i32, next: i32): void {
  let found = size;
  let i = size;
  while (i > 0) {
    // Zeros mostly come in long runs, or not at all, so four samples at a time are usually alike.
    for (; i >= 4; i -= 4) {
      const low = f64x2.eq(v128.load(bytes(buffer + i - 4)), f64x2.splat(0));
      const high = f64x2.eq(v128.load(bytes(buffer + i - 2)), f64x2.splat(0));
      const entries = bytes(next) + 4 * (i - 4);
      if (!v128.any_true(v128.or(low, high))) {
        found = i - 4;
        v128.store(entries, i32x4.add(i32x4.splat(found), i32x4(0, 1, 2, 3)));
      } else if (i64x2.all_true(v128.and(low, high))) v128.store(entries, i32x4.splat(found));
      else break;
    }
    for (const end = max(i - 4, 0); i > end; ) {
      i--;
      found = select(i, found, load<u64>(bytes(buffer + i)) << 1 !== 0);
      setEntry(next, i, found);
    }
  }
}

export function dotWindows(
  source: i32,
  next: i32,
  target: i32,
  list: i32,
  count: i32,
  kernel: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
): void {
  for (let i = 0; i < count; i++) {
    const corner = entry(list, i);
    let s0 = f64x2.splat(0);
    let s1 = f64x2.splat(0);
    let s2 = f64x2.splat(0);
    let s3 = f64x2.splat(0);
    for (let row = 0; row < rowCount; row++) {
      const start = corner + entry(rows, row);
      const end = start + width;
      const taps = kernel + row * (width + 8) - start;
      let position = entry(next, start);
      while (position < end) {
        const sample = bytes(source + position);
        const tap = bytes(taps + position);
        s0 = multiplyAdd(v128.load(sample), v128.load(tap), s0);
        s1 = multiplyAdd(v128.load(sample, 16), v128.load(tap, 16), s1);
        s2 = multiplyAdd(v128.load(sample, 32), v128.load(tap, 32), s2);
        s3 = multiplyAdd(v128.load(sample, 48), v128.load(tap, 48), s3);
        position += 8;
        if (position >= end) break;
        // A predicted branch lets the next loads start before this look-up ends.
        if (entry(next, position) >= position + 8) position = entry(next, position);
      }
    }
    const sum = f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3));
    store<f64>(bytes(target + corner), f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
  }
}
