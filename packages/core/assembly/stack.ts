// Sums over blocks of samples, past their gaps: down rows, and then along them. The contracts are in simd-routines.ts.
import { ifValid, pairAt, storePair } from "./totals";
import { bytes, entry, multiplyAdd, storeEight, twoAt } from "./vector";

export function stackRows(
  source: usize,
  isFloat32: bool,
  rowCount: i32,
  width: i32,
  weights: i32,
  isAdded: bool,
  sums: i32,
  totals: i32,
): void {
  if (isFloat32) stack<f32>(source, rowCount, width, bytes(weights), isAdded, bytes(sums), bytes(totals));
  else stack<f64>(source, rowCount, width, bytes(weights), isAdded, bytes(sums), bytes(totals));
}

function stack<Sample>(
  source: usize,
  rowCount: i32,
  width: i32,
  weights: usize,
  isAdded: bool,
  sums: usize,
  totals: usize,
): void {
  const step = width * sizeof<Sample>();
  const end = weights + bytes(rowCount);
  for (let i: usize = 0; i < bytes(width); i += 64) {
    let sumA = f64x2.splat(0);
    let sumB = sumA;
    let sumC = sumA;
    let sumD = sumA;
    let totalA = sumA;
    let totalB = sumA;
    let totalC = sumA;
    let totalD = sumA;
    if (isAdded) {
      sumA = v128.load(sums + i);
      sumB = v128.load(sums + i, 16);
      sumC = v128.load(sums + i, 32);
      sumD = v128.load(sums + i, 48);
      totalA = v128.load(totals + i);
      totalB = v128.load(totals + i, 16);
      totalC = v128.load(totals + i, 32);
      totalD = v128.load(totals + i, 48);
    }
    for (let row = source + (i >> 3) * sizeof<Sample>(), next = weights; next < end; row += step, next += 8) {
      const weight = v128.load64_splat(next);
      const a = twoAt<Sample>(row, 0);
      sumA = multiplyAdd(ifValid(a, a), weight, sumA);
      totalA = f64x2.add(totalA, ifValid(a, weight));
      const b = twoAt<Sample>(row, 16);
      sumB = multiplyAdd(ifValid(b, b), weight, sumB);
      totalB = f64x2.add(totalB, ifValid(b, weight));
      const c = twoAt<Sample>(row, 32);
      sumC = multiplyAdd(ifValid(c, c), weight, sumC);
      totalC = f64x2.add(totalC, ifValid(c, weight));
      const d = twoAt<Sample>(row, 48);
      sumD = multiplyAdd(ifValid(d, d), weight, sumD);
      totalD = f64x2.add(totalD, ifValid(d, weight));
    }
    storeEight(sums + i, sumA, sumB, sumC, sumD);
    storeEight(totals + i, totalA, totalB, totalC, totalD);
  }
}

export function stackSquares(
  source: usize,
  isFloat32: bool,
  variances: usize,
  areFloat32: bool,
  rowCount: i32,
  width: i32,
  weights: i32,
  isAdded: bool,
  squares: i32,
): void {
  const shares = bytes(weights);
  const sums = bytes(squares);
  if (isFloat32 && areFloat32) square<f32, f32>(source, variances, rowCount, width, shares, isAdded, sums);
  else if (isFloat32) square<f32, f64>(source, variances, rowCount, width, shares, isAdded, sums);
  else if (areFloat32) square<f64, f32>(source, variances, rowCount, width, shares, isAdded, sums);
  else square<f64, f64>(source, variances, rowCount, width, shares, isAdded, sums);
}

function square<Sample, Variance>(
  source: usize,
  variances: usize,
  rowCount: i32,
  width: i32,
  weights: usize,
  isAdded: bool,
  sums: usize,
): void {
  const end = weights + bytes(rowCount);
  for (let i: usize = 0; i < bytes(width); i += 32) {
    let sumA = isAdded ? v128.load(sums + i) : f64x2.splat(0);
    let sumB = isAdded ? v128.load(sums + i, 16) : f64x2.splat(0);
    let other = variances;
    for (let row = source, next = weights; next < end; row += width * sizeof<Sample>(), next += 8) {
      const weight = v128.load64_splat(next);
      const squared = f64x2.mul(weight, weight);
      sumA = multiplyAdd(ifValid(twoAt<Sample>(row, i), twoAt<Variance>(other, i)), squared, sumA);
      sumB = multiplyAdd(ifValid(twoAt<Sample>(row, i + 16), twoAt<Variance>(other, i + 16)), squared, sumB);
      other += width * sizeof<Variance>();
    }
    v128.store(sums + i, sumA);
    v128.store(sums + i, sumB, 16);
  }
}

export function foldBlocks(columns: i32, apart: i32, starts: i32, count: i32, isAdded: bool, target: i32): void {
  const other = bytes(apart);
  let at = bytes(columns);
  for (let block = 0, to = bytes(target); block < count; block++, to += 8) {
    let first = f64x2.splat(0);
    let second = first;
    const end = bytes(columns + entry(starts, block + 1) - entry(starts, 0));
    for (; at + 8 < end; at += 16) {
      first = f64x2.add(first, v128.load(at));
      second = f64x2.add(second, v128.load(at + other));
    }
    let both = f64x2.add(f64x2.shuffle(first, second, 0, 2), f64x2.shuffle(first, second, 1, 3));
    if (at < end) both = f64x2.add(both, pairAt(at, other));
    storePair(to, other, isAdded ? f64x2.add(both, pairAt(to, other)) : both);
    at = end;
  }
}

export function divideBlocks(sums: i32, totals: i32, count: i32, power: i32): void {
  const toTotals = bytes(totals) - bytes(sums);
  const zero = f64x2.splat(0);
  for (let at = bytes(sums), end = bytes(sums + count); at < end; at += 16) {
    const total = v128.load(at + toTotals);
    let sum = v128.load(at);
    if (power > 0) sum = f64x2.div(sum, power > 1 ? f64x2.mul(total, total) : total);
    v128.store(at, v128.or(sum, f64x2.eq(total, zero)));
  }
}
