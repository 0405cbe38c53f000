// The direct sum of a symmetric line of taps, in doubles or floats. Two samples that share a weight are added first, which
// keeps the adders busy beside the multipliers. Four sums lie one `step` apart, so each pair of taps loads only two samples.
import { bytes, entry, multiplyAddOf } from "./vector";

export function sumMirrored(
  source: i32,
  target: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  step: i32,
  table: i32,
  tableLength: i32,
  isFloat32: bool,
): void {
  const end = bytes(table + tableLength);
  for (let row = 0; row < rowCount; row++) {
    const start = entry(rows, row);
    if (isFloat32)
      sumRow<f32>(bytes(source) + 4 * start, bytes(target - source), 4 * width, 4 * step, bytes(table), end);
    else sumRow<f64>(bytes(source + start), bytes(target - source), 8 * width, 8 * step, bytes(table), end);
  }
}

function sumRow<Sample>(window: usize, toTarget: usize, width: usize, step: usize, table: usize, end: usize): void {
  const advance: usize = step === 16 ? 64 : 16;
  const endOfRow = window + width;
  do {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let at = table;
    do {
      let near = window + load<u32>(at);
      let far = window + load<u32>(at, 4) + 3 * step;
      const last = load<u32>(at, 8);
      let n0 = v128.load(near);
      let f3 = v128.load(far);
      near += step;
      let n1 = v128.load(near);
      far -= step;
      let f2 = v128.load(far);
      near += step;
      let n2 = v128.load(near);
      far -= step;
      let f1 = v128.load(far);
      // Written out four times, so that the samples take turns in their registers and are never moved.
      while (true) {
        near += step;
        const n3 = v128.load(near);
        far -= step;
        const f0 = v128.load(far);
        at += 16;
        let weight = v128.load(at);
        s0 = plusPair<Sample>(s0, weight, n0, f0);
        s1 = plusPair<Sample>(s1, weight, n1, f1);
        s2 = plusPair<Sample>(s2, weight, n2, f2);
        s3 = plusPair<Sample>(s3, weight, n3, f3);
        if (at === last) break;
        near += step;
        n0 = v128.load(near);
        far -= step;
        f3 = v128.load(far);
        at += 16;
        weight = v128.load(at);
        s0 = plusPair<Sample>(s0, weight, n1, f3);
        s1 = plusPair<Sample>(s1, weight, n2, f0);
        s2 = plusPair<Sample>(s2, weight, n3, f1);
        s3 = plusPair<Sample>(s3, weight, n0, f2);
        if (at === last) break;
        near += step;
        n1 = v128.load(near);
        far -= step;
        f2 = v128.load(far);
        at += 16;
        weight = v128.load(at);
        s0 = plusPair<Sample>(s0, weight, n2, f2);
        s1 = plusPair<Sample>(s1, weight, n3, f3);
        s2 = plusPair<Sample>(s2, weight, n0, f0);
        s3 = plusPair<Sample>(s3, weight, n1, f1);
        if (at === last) break;
        near += step;
        n2 = v128.load(near);
        far -= step;
        f1 = v128.load(far);
        at += 16;
        weight = v128.load(at);
        s0 = plusPair<Sample>(s0, weight, n3, f1);
        s1 = plusPair<Sample>(s1, weight, n0, f2);
        s2 = plusPair<Sample>(s2, weight, n1, f3);
        s3 = plusPair<Sample>(s3, weight, n2, f0);
        if (at === last) break;
      }
      at += 16;
    } while (at < end);
    let output = window + toTarget;
    v128.store(output, s0);
    output += step;
    v128.store(output, s1);
    output += step;
    v128.store(output, s2);
    v128.store(output + step, s3);
    window += advance;
  } while (window < endOfRow);
}

// @inline
function plusPair<Sample>(sum: v128, weight: v128, a: v128, b: v128): v128 {
  return multiplyAddOf<Sample>(v128.add<Sample>(a, b), weight, sum);
}
