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

export function sumTriples(a: i32, aStep: i32, b: i32, bStep: i32, c: i32, cStep: i32, count: i32): f64 {
  let sum: f64 = 0;
  let i = 0;
  if (aStep === -1 && bStep === 1 && cStep === 1) {
    let even = f64x2.splat(0);
    let odd = even;
    for (; i + 4 <= count; i += 4) {
      const back = bytes(a - i - 3);
      const near = v128.load(back, 16);
      const far = v128.load(back);
      const first = f64x2.mul(v128.load(bytes(b + i)), v128.load(bytes(c + i)));
      const second = f64x2.mul(v128.load(bytes(b + i), 16), v128.load(bytes(c + i), 16));
      even = multiplyAdd(f64x2.shuffle(near, near, 1, 0), first, even);
      odd = multiplyAdd(f64x2.shuffle(far, far, 1, 0), second, odd);
    }
    even = f64x2.add(even, odd);
    sum = f64x2.extract_lane(even, 0) + f64x2.extract_lane(even, 1);
  }
  for (; i < count; i++)
    sum += load<f64>(bytes(a + i * aStep)) * (load<f64>(bytes(b + i * bStep)) * load<f64>(bytes(c + i * cStep)));
  return sum;
}
