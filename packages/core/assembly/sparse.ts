// Sums that visit only a few samples.
import { bytes, entry, multiplyAdd, multiplyAddOf } from "./vector";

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
  isFloat32: bool,
): void {
  const reach = entry(rows, rowCount - 1) + width - 1;
  for (let i = 0; i < count; i++) {
    const corner = entry(list, i) - reach;
    for (let row = 0; row < rowCount; row++) {
      const start = corner + entry(rows, row);
      if (start <= -width) continue;
      if (start >= span) break;
      if (isFloat32) addRow<f32>(bytes(target) + 4 * start, bytes(kernel) + 4 * row * width, 4 * width, amount);
      else addRow<f64>(bytes(target + start), bytes(kernel + row * width), bytes(width), amount);
    }
  }
}

// @inline
function addRow<Sample extends number>(sum: usize, tap: usize, length: usize, amount: f64): void {
  const factor = v128.splat<Sample>(amount as Sample);
  const end = tap + length;
  for (; tap + 64 <= end; tap += 64, sum += 64) {
    v128.store(sum, multiplyAddOf<Sample>(v128.load(tap), factor, v128.load(sum)));
    v128.store(sum, multiplyAddOf<Sample>(v128.load(tap, 16), factor, v128.load(sum, 16)), 16);
    v128.store(sum, multiplyAddOf<Sample>(v128.load(tap, 32), factor, v128.load(sum, 32)), 32);
    v128.store(sum, multiplyAddOf<Sample>(v128.load(tap, 48), factor, v128.load(sum, 48)), 48);
  }
  for (; tap + 16 <= end; tap += 16, sum += 16)
    v128.store(sum, multiplyAddOf<Sample>(v128.load(tap), factor, v128.load(sum)));
  for (; tap < end; tap += sizeof<Sample>(), sum += sizeof<Sample>())
    store<Sample>(sum, load<Sample>(tap) * (amount as Sample) + load<Sample>(sum));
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
