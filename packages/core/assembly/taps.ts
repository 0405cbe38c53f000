import { bytes, entry, multiplyAdd } from "./vector";

// A table entry is 16 bytes: two byte offsets and the weight. A single tap uses only the first offset.

export function sumTaps(
  source: i32,
  target: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  table: i32,
  pairs: i32,
  singles: i32,
): void {
  const firstTap = bytes(table);
  const firstSingle = firstTap + ((pairs as usize) << 4);
  const endOfTaps = firstSingle + ((singles as usize) << 4);
  const toTarget = bytes(target) - bytes(source);
  for (let row = 0; row < rowCount; row++) {
    const start = bytes(source + entry(rows, row));
    const end = start + bytes(width);
    // Sixteen outputs at a time: eight independent sums hide the latency of an addition.
    for (let window = start; window < end; window += 128) {
      let s0 = f64x2.splat(0);
      let s1 = f64x2.splat(0);
      let s2 = f64x2.splat(0);
      let s3 = f64x2.splat(0);
      let s4 = f64x2.splat(0);
      let s5 = f64x2.splat(0);
      let s6 = f64x2.splat(0);
      let s7 = f64x2.splat(0);
      for (let tap = firstTap; tap < firstSingle; tap += 16) {
        const a = window + load<u32>(tap);
        const b = window + load<u32>(tap, 4);
        const weight = v128.load64_splat(tap, 8);
        s0 = multiplyAdd(f64x2.add(v128.load(a, 0), v128.load(b, 0)), weight, s0);
        s1 = multiplyAdd(f64x2.add(v128.load(a, 16), v128.load(b, 16)), weight, s1);
        s2 = multiplyAdd(f64x2.add(v128.load(a, 32), v128.load(b, 32)), weight, s2);
        s3 = multiplyAdd(f64x2.add(v128.load(a, 48), v128.load(b, 48)), weight, s3);
        s4 = multiplyAdd(f64x2.add(v128.load(a, 64), v128.load(b, 64)), weight, s4);
        s5 = multiplyAdd(f64x2.add(v128.load(a, 80), v128.load(b, 80)), weight, s5);
        s6 = multiplyAdd(f64x2.add(v128.load(a, 96), v128.load(b, 96)), weight, s6);
        s7 = multiplyAdd(f64x2.add(v128.load(a, 112), v128.load(b, 112)), weight, s7);
      }
      for (let tap = firstSingle; tap < endOfTaps; tap += 16) {
        const a = window + load<u32>(tap);
        const weight = v128.load64_splat(tap, 8);
        s0 = multiplyAdd(v128.load(a, 0), weight, s0);
        s1 = multiplyAdd(v128.load(a, 16), weight, s1);
        s2 = multiplyAdd(v128.load(a, 32), weight, s2);
        s3 = multiplyAdd(v128.load(a, 48), weight, s3);
        s4 = multiplyAdd(v128.load(a, 64), weight, s4);
        s5 = multiplyAdd(v128.load(a, 80), weight, s5);
        s6 = multiplyAdd(v128.load(a, 96), weight, s6);
        s7 = multiplyAdd(v128.load(a, 112), weight, s7);
      }
      const output = window + toTarget;
      v128.store(output, s0, 0);
      v128.store(output, s1, 16);
      v128.store(output, s2, 32);
      v128.store(output, s3, 48);
      v128.store(output, s4, 64);
      v128.store(output, s5, 80);
      v128.store(output, s6, 96);
      v128.store(output, s7, 112);
    }
  }
}
