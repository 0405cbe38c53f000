// The last step of a tile: from planes of sums to rows of outputs with nothing between them.
import { bytes, entry, setEntry } from "./vector";

export function packRows(source: i32, target: i32, rows: i32, rowCount: i32, width: i32): void {
  for (let row = 0; row < rowCount; row++) {
    memory.copy(bytes(target + row * width), bytes(source + entry(rows, row)), bytes(width));
  }
}

export function divideRows(
  top: i32,
  bottom: i32,
  target: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  total: f64,
  empty: f64,
  safe: f64,
  list: i32,
): i32 {
  const totals = f64x2.splat(total);
  const empties = f64x2.splat(empty);
  const limits = f64x2.splat(max(safe, empty));
  const toBottom = bytes(bottom) - bytes(top);
  let count = 0;
  for (let row = 0; row < rowCount; row++) {
    const start = bytes(top + entry(rows, row));
    const end = start + bytes(width);
    let output = bytes(target + row * width);
    for (let at = start; at < end; at += 16, output += 16) {
      const sum = v128.load(at);
      const weight = v128.load(at + toBottom);
      const size = f64x2.abs(weight);
      let result = v128.bitselect(sum, f64x2.mul(f64x2.div(sum, weight), totals), f64x2.eq(weight, totals));
      const small = i64x2.bitmask(f64x2.le(size, limits));
      if (small) {
        const isEmpty = f64x2.le(size, empties);
        result = v128.bitselect(f64x2.splat(NaN), result, isEmpty);
        const lanes = small & ~i64x2.bitmask(isEmpty);
        const position = ((at >> 3) as i32) - top;
        if (lanes & 1) setEntry(list, count++, position);
        if (lanes & 2 && at + 8 < end) setEntry(list, count++, position + 1);
      }
      v128.store(output, result);
    }
  }
  return count;
}
