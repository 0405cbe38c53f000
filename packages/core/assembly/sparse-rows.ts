// A sum across rows that are mostly zero. It goes down eight columns at a time, lists the rows that hold anything, and
// then sums two rows of outputs at once from those alone.
import { bytes, entry, multiplyAdd, storeEight } from "./vector";

export function sumSparseRows(
  source: i32,
  target: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  height: i32,
  stepLength: i32,
  weights: i32,
  taps: i32,
  base: f64,
  scratch: i32,
): void {
  const step = bytes(stepLength);
  const length = height + taps - 1;
  const list = bytes(scratch);
  const index = bytes(scratch + length + 1);
  for (let row = 0; row < rowCount; row++) {
    for (let column = entry(rows, row); column < entry(rows, row) + width; column += 8) {
      listRows(bytes(source + column), step, length, list, index);
      sumListed(bytes(target + column), step, height, bytes(weights), taps, base, index);
    }
  }
}

/** An entry of `list` is a row's address and 8 times its number. `index` has the first entry from each row on. */
function listRows(start: usize, step: usize, length: i32, list: usize, index: usize): void {
  let next = list;
  let at = start;
  for (let row: usize = 0; row < bytes(length); row += 8, at += step) {
    store<u32>(index + row, next);
    store<u32>(next, at);
    store<u32>(next, row, 4);
    const bits = v128.or(v128.or(v128.load(at), v128.load(at, 16)), v128.or(v128.load(at, 32), v128.load(at, 48)));
    next += (v128.any_true(bits) as usize) << 3;
  }
  store<u32>(index + bytes(length), next);
}

function sumListed(target: usize, step: usize, height: i32, weights: usize, taps: i32, base: f64, index: usize): void {
  const start = f64x2.splat(base);
  for (let pair = 0; pair < height; pair += 2) {
    const row = min(pair, height - 2);
    const firstWeight = weights - bytes(row);
    const end: usize = load<u32>(index + bytes(row + taps + 1));
    let a0 = start;
    let a1 = start;
    let a2 = start;
    let a3 = start;
    let b0 = start;
    let b1 = start;
    let b2 = start;
    let b3 = start;
    for (let next: usize = load<u32>(index + bytes(row)); next < end; next += 8) {
      const at: usize = load<u32>(next);
      const weight = firstWeight + load<u32>(next, 4);
      const a = v128.load64_splat(weight + 8);
      const b = v128.load64_splat(weight);
      const x0 = v128.load(at);
      const x1 = v128.load(at, 16);
      const x2 = v128.load(at, 32);
      const x3 = v128.load(at, 48);
      a0 = multiplyAdd(a, x0, a0);
      b0 = multiplyAdd(b, x0, b0);
      a1 = multiplyAdd(a, x1, a1);
      b1 = multiplyAdd(b, x1, b1);
      a2 = multiplyAdd(a, x2, a2);
      b2 = multiplyAdd(b, x2, b2);
      a3 = multiplyAdd(a, x3, a3);
      b3 = multiplyAdd(b, x3, b3);
    }
    storeEight(target + row * step, a0, a1, a2, a3);
    storeEight(target + (row + 1) * step, b0, b1, b2, b3);
  }
}
