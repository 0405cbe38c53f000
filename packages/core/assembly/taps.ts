import { bytes, entry, multiplyAdd } from "./vector";

// A table entry is 24 bytes: the byte offsets of two taps, then their weights. The first entry has one tap.
//
// Older versions of V8 put every load of a loop's body before its arithmetic. Four sums, eight samples and two weights
// are then all that 15 registers can hold; eight sums spill, and run at half the speed.

export function sumTaps(
  source: i32,
  target: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  table: i32,
  equalPairs: i32,
  otherPairs: i32,
): void {
  const firstPair = bytes(table + 3);
  const firstOther = firstPair + 24 * equalPairs;
  const endOfTaps = firstOther + 24 * otherPairs;
  const toLone = load<u32>(bytes(table));
  const toTarget = bytes(target) - bytes(source);
  for (let row = 0; row < rowCount; row++) {
    let window = bytes(source + entry(rows, row));
    const end = window + bytes(width);
    do {
      const lone = window + toLone;
      const loneWeight = v128.load64_splat(firstPair - 16);
      let s0 = f64x2.mul(v128.load(lone, 0), loneWeight);
      let s1 = f64x2.mul(v128.load(lone, 16), loneWeight);
      let s2 = f64x2.mul(v128.load(lone, 32), loneWeight);
      let s3 = f64x2.mul(v128.load(lone, 48), loneWeight);
      let pair = firstPair;
      if (pair < firstOther) {
        do {
          const a = window + load<u32>(pair);
          const b = window + load<u32>(pair, 4);
          const weight = v128.load64_splat(pair, 8);
          s0 = multiplyAdd(f64x2.add(v128.load(a, 0), v128.load(b, 0)), weight, s0);
          s1 = multiplyAdd(f64x2.add(v128.load(a, 16), v128.load(b, 16)), weight, s1);
          s2 = multiplyAdd(f64x2.add(v128.load(a, 32), v128.load(b, 32)), weight, s2);
          s3 = multiplyAdd(f64x2.add(v128.load(a, 48), v128.load(b, 48)), weight, s3);
          pair += 24;
        } while (pair < firstOther);
      }
      if (pair < endOfTaps) {
        do {
          const a = window + load<u32>(pair);
          const b = window + load<u32>(pair, 4);
          const weightA = v128.load64_splat(pair, 8);
          const weightB = v128.load64_splat(pair, 16);
          s0 = f64x2.add(s0, multiplyAdd(v128.load(a, 0), weightA, f64x2.mul(v128.load(b, 0), weightB)));
          s1 = f64x2.add(s1, multiplyAdd(v128.load(a, 16), weightA, f64x2.mul(v128.load(b, 16), weightB)));
          s2 = f64x2.add(s2, multiplyAdd(v128.load(a, 32), weightA, f64x2.mul(v128.load(b, 32), weightB)));
          s3 = f64x2.add(s3, multiplyAdd(v128.load(a, 48), weightA, f64x2.mul(v128.load(b, 48), weightB)));
          pair += 24;
        } while (pair < endOfTaps);
      }
      const output = window + toTarget;
      v128.store(output, s0, 0);
      v128.store(output, s1, 16);
      v128.store(output, s2, 32);
      v128.store(output, s3, 48);
      window += 64;
    } while (window < end);
  }
}
