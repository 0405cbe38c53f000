// Sums that visit only a few samples.
import { bytes, entry, multiplyAdd } from "./vector";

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

export function sumCorner(taps: i32, samples: i32, lists: i32, outerLength: i32, innerLength: i32): f64 {
  const inner = bytes(lists) + 4 * outerLength;
  const end = inner + 4 * innerLength;
  let sum: f64 = 0;
  for (let i = 0; i < outerLength; i += 3) {
    const a = bytes(taps + entry(lists, i));
    const b = bytes(taps + entry(lists, i + 1));
    const line = bytes(samples + entry(lists, i + 2));
    let part: f64 = 0;
    for (let at = inner; at < end; at += 12) {
      const p = bytes(load<i32>(at));
      const q = bytes(load<i32>(at, 4));
      const products = load<f64>(a + p) * load<f64>(b + q) + load<f64>(a + q) * load<f64>(b + p);
      part += products * load<f64>(line + bytes(load<i32>(at, 8)));
    }
    sum += part;
  }
  return sum;
}
