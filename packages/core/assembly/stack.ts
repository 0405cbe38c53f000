// Adds up rows of samples, each with one weight, past their gaps.
import { bytes, multiplyAdd, twoAt } from "./vector";

export function stackRows(
  source: i32,
  isFloat32: bool,
  rowCount: i32,
  width: i32,
  weights: i32,
  sums: i32,
  totals: i32,
): void {
  if (isFloat32) stack<f32>(bytes(source), rowCount, width, bytes(weights), bytes(sums), bytes(totals));
  else stack<f64>(bytes(source), rowCount, width, bytes(weights), bytes(sums), bytes(totals));
}

function stack<Sample>(source: usize, rowCount: i32, width: i32, weights: usize, sums: usize, totals: usize): void {
  const step = width * sizeof<Sample>();
  const end = weights + bytes(rowCount);
  for (let i: usize = 0; i < bytes(width); i += 32) {
    let sumA = v128.load(sums + i);
    let sumB = v128.load(sums + i, 16);
    let totalA = v128.load(totals + i);
    let totalB = v128.load(totals + i, 16);
    for (let row = source, next = weights; next < end; row += step, next += 8) {
      const weight = v128.load64_splat(next);
      const a = twoAt<Sample>(row, i);
      const b = twoAt<Sample>(row, i + 16);
      const hasA = f64x2.eq(a, a);
      const hasB = f64x2.eq(b, b);
      sumA = multiplyAdd(v128.and(a, hasA), weight, sumA);
      sumB = multiplyAdd(v128.and(b, hasB), weight, sumB);
      totalA = f64x2.add(totalA, v128.and(weight, hasA));
      totalB = f64x2.add(totalB, v128.and(weight, hasB));
    }
    v128.store(sums + i, sumA);
    v128.store(sums + i, sumB, 16);
    v128.store(totals + i, totalA);
    v128.store(totals + i, totalB, 16);
  }
}

export function stackSquares(
  source: i32,
  variances: i32,
  isFloat32: bool,
  rowCount: i32,
  width: i32,
  weights: i32,
  squares: i32,
): void {
  const offset = bytes(variances) - bytes(source);
  if (isFloat32) square<f32>(bytes(source), offset, rowCount, width, bytes(weights), bytes(squares));
  else square<f64>(bytes(source), offset, rowCount, width, bytes(weights), bytes(squares));
}

function square<Sample>(source: usize, offset: usize, rowCount: i32, width: i32, weights: usize, sums: usize): void {
  const step = width * sizeof<Sample>();
  const end = weights + bytes(rowCount);
  for (let i: usize = 0; i < bytes(width); i += 32) {
    let sumA = v128.load(sums + i);
    let sumB = v128.load(sums + i, 16);
    for (let row = source, next = weights; next < end; row += step, next += 8) {
      const weight = f64x2.splat(load<f64>(next) * load<f64>(next));
      const a = twoAt<Sample>(row, i);
      const b = twoAt<Sample>(row, i + 16);
      sumA = multiplyAdd(v128.and(twoAt<Sample>(row + offset, i), f64x2.eq(a, a)), weight, sumA);
      sumB = multiplyAdd(v128.and(twoAt<Sample>(row + offset, i + 16), f64x2.eq(b, b)), weight, sumB);
    }
    v128.store(sums + i, sumA);
    v128.store(sums + i, sumB, 16);
  }
}
