// The direct sum in squares of three taps by three. Their nine weights stay in registers while the loop goes down a pair
// of columns, and each row of samples is loaded once for the three outputs that it reaches.
import { bytes, entry, multiplyAdd, triple } from "./vector";

/** Bytes of each row that all the squares cover before moving on, so that they stay in the first-level cache. */
const PART: usize = 512;

export function sumSquares(
  source: i32,
  target: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  height: i32,
  stepLength: i32,
  table: i32,
  squares: i32,
): void {
  const step = bytes(stepLength);
  for (let row = 0; row < rowCount; row++) {
    for (let done: usize = 0; done < bytes(width); done += PART) {
      const start = bytes(source + entry(rows, row)) + done;
      const output = bytes(target + entry(rows, row)) + done;
      const length = min(PART, bytes(width) - done);
      firstSquare(start, output, length, bytes(table), step, height * step);
      for (let square = 1; square < squares; square++)
        nextSquare(start, output, length, bytes(table + 10 * square), step, height * step);
    }
  }
}

function firstSquare(start: usize, output: usize, length: usize, square: usize, step: usize, depth: usize): void {
  sweep(start, output, length, square, step, depth, true);
}

function nextSquare(start: usize, output: usize, length: usize, square: usize, step: usize, depth: usize): void {
  sweep(start, output, length, square, step, depth, false);
}

// @inline
function sweep(
  start: usize,
  output: usize,
  length: usize,
  square: usize,
  step: usize,
  depth: usize,
  isFirst: bool,
): void {
  const a = v128.load64_splat(square);
  const b = v128.load64_splat(square, 8);
  const c = v128.load64_splat(square, 16);
  const d = v128.load64_splat(square, 24);
  const e = v128.load64_splat(square, 32);
  const f = v128.load64_splat(square, 40);
  const g = v128.load64_splat(square, 48);
  const h = v128.load64_splat(square, 56);
  const i = v128.load64_splat(square, 64);
  let column = start + bytes(load<i32>(square, 72));
  const toOutput = output - column - 2 * step;
  const end = column + length;
  do {
    let at = column;
    let older = triple(v128.load(at), a, v128.load(at, 8), b, v128.load(at, 16), c);
    at += step;
    let x = v128.load(at);
    let y = v128.load(at, 8);
    let z = v128.load(at, 16);
    older = plusTriple(older, x, d, y, e, z, f);
    let newer = triple(x, a, y, b, z, c);
    const last = at + depth;
    do {
      at += step;
      if (!isFirst) older = f64x2.add(older, v128.load(at + toOutput));
      x = v128.load(at);
      y = v128.load(at, 8);
      z = v128.load(at, 16);
      v128.store(at + toOutput, plusTriple(older, x, g, y, h, z, i));
      older = plusTriple(newer, x, d, y, e, z, f);
      newer = triple(x, a, y, b, z, c);
    } while (at < last);
    column += 16;
  } while (column < end);
}

// @inline
function plusTriple(sum: v128, x: v128, a: v128, y: v128, b: v128, z: v128, c: v128): v128 {
  return multiplyAdd(z, c, multiplyAdd(y, b, multiplyAdd(x, a, sum)));
}
