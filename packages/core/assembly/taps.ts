// The direct sum. Four vectors of outputs lie one `step` apart, and so do the taps of a run, so each sample that is
// loaded serves all four. Older versions of V8 put every load of a loop's body before its arithmetic: four sums, six
// samples and three weights are then all that its 15 registers can hold.
import { bytes, entry, multiplyAdd, triple } from "./vector";

export function sumTaps(
  source: i32,
  target: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  stepLength: i32,
  table: i32,
  tableLength: i32,
): void {
  const step = bytes(stepLength);
  const advance: usize = stepLength === 2 ? 64 : 16;
  const endOfTable = bytes(table + tableLength);
  const toTarget = bytes(target) - bytes(source);
  for (let row = 0; row < rowCount; row++) {
    let window = bytes(source + entry(rows, row));
    const end = window + bytes(width);
    do {
      let s0 = f64x2.splat(0);
      let s1 = s0;
      let s2 = s0;
      let s3 = s0;
      let at = bytes(table);
      do {
        let sample = window + load<u32>(at);
        const endOfTriples = load<u32>(at, 4);
        const endOfRun = load<u32>(at, 8);
        at += 16;
        let x0 = v128.load(sample);
        let x1 = v128.load(sample + step);
        sample += step + step;
        let x2 = v128.load(sample);
        while (at < endOfTriples) {
          sample += step;
          const x3 = v128.load(sample);
          sample += step;
          const x4 = v128.load(sample);
          sample += step;
          const x5 = v128.load(sample);
          const a = v128.load(at);
          const b = v128.load(at, 16);
          const c = v128.load(at, 32);
          s0 = f64x2.add(s0, triple(a, x0, b, x1, c, x2));
          s1 = f64x2.add(s1, triple(a, x1, b, x2, c, x3));
          s2 = f64x2.add(s2, triple(a, x2, b, x3, c, x4));
          s3 = f64x2.add(s3, triple(a, x3, b, x4, c, x5));
          x0 = x3;
          x1 = x4;
          x2 = x5;
          at += 48;
        }
        while (at < endOfRun) {
          sample += step;
          const x3 = v128.load(sample);
          const a = v128.load(at);
          s0 = multiplyAdd(a, x0, s0);
          s1 = multiplyAdd(a, x1, s1);
          s2 = multiplyAdd(a, x2, s2);
          s3 = multiplyAdd(a, x3, s3);
          x0 = x1;
          x1 = x2;
          x2 = x3;
          at += 16;
        }
      } while (at < endOfTable);
      const output = window + toTarget;
      v128.store(output, s0);
      v128.store(output + step, s1);
      v128.store(output + step + step, s2);
      v128.store(output + step + step + step, s3);
      window += advance;
    } while (window < end);
  }
}
