// The loops of a least-squares fit. Their contracts are in fit-loops.ts.
import { bytes, multiplyAdd } from "./vector";

export function dotVectors(first: i32, second: i32, count: i32): f64 {
  const toSecond = bytes(second) - bytes(first);
  const end = bytes(first + count);
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  let at = bytes(first);
  for (; at + 64 <= end; at += 64) {
    const other = at + toSecond;
    a = multiplyAdd(v128.load(at), v128.load(other), a);
    b = multiplyAdd(v128.load(at, 16), v128.load(other, 16), b);
    c = multiplyAdd(v128.load(at, 32), v128.load(other, 32), c);
    d = multiplyAdd(v128.load(at, 48), v128.load(other, 48), d);
  }
  const pair = f64x2.add(f64x2.add(a, b), f64x2.add(c, d));
  let sum = f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
  for (; at < end; at += 8) sum += load<f64>(at) * load<f64>(at + toSecond);
  return sum;
}

export function addScaled(sum: i32, vector: i32, count: i32, factor: f64): void {
  const toVector = bytes(vector) - bytes(sum);
  const end = bytes(sum + count);
  const factors = f64x2.splat(factor);
  let at = bytes(sum);
  for (; at + 32 <= end; at += 32) {
    // Unfused, so that a vector that is added and then taken away leaves exactly nothing.
    v128.store(at, f64x2.add(v128.load(at), f64x2.mul(factors, v128.load(at + toVector))));
    v128.store(at, f64x2.add(v128.load(at, 16), f64x2.mul(factors, v128.load(at + toVector, 16))), 16);
  }
  for (; at < end; at += 8) store<f64>(at, load<f64>(at) + factor * load<f64>(at + toVector));
}

/** a + b·r */
// @inline
function line(a: f64, b: f64, r: v128): v128 {
  return multiplyAdd(f64x2.splat(b), r, f64x2.splat(a));
}

/** e^u, for u from −700 to 0: a power of two, times Taylor's series for a rest of at most ½ ln 2. */
// @inline
function exponential(u: v128): v128 {
  // Adding this leaves a whole number in the low bits, already biased as an exponent.
  const rounder = f64x2.splat(6755399441055744 + 1023);
  const rounded = multiplyAdd(u, f64x2.splat(Math.LOG2E), rounder);
  const k = f64x2.sub(rounded, rounder);
  // ln 2 in two parts, of which the first has exact multiples.
  const r = multiplyAdd(k, f64x2.splat(-1.9082149292705877e-10), multiplyAdd(k, f64x2.splat(-0.6931471803691238), u));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = multiplyAdd(line(1.0 / 24, 1.0 / 120, r), r2, line(1.0 / 2, 1.0 / 6, r));
  const middle = multiplyAdd(line(1.0 / 40320, 1.0 / 362880, r), r2, line(1.0 / 720, 1.0 / 5040, r));
  const high = multiplyAdd(line(1.0 / 479001600, 1.0 / 6227020800, r), r2, line(1.0 / 3628800, 1.0 / 39916800, r));
  const series = multiplyAdd(multiplyAdd(high, r4, middle), r4, low);
  return f64x2.mul(f64x2.add(multiplyAdd(series, r2, r), f64x2.splat(1)), i64x2.shl(rounded, 52));
}

export function fillBell(target: i32, xs: i32, count: i32, amplitude: f64, center: f64, sigma: f64): void {
  const toXs = bytes(xs) - bytes(target);
  const amplitudes = f64x2.splat(amplitude);
  const centers = f64x2.splat(center);
  const sigmas = f64x2.splat(sigma);
  for (let at = bytes(target), end = bytes(target + count); at < end; at += 16) {
    const t = f64x2.div(f64x2.sub(v128.load(at + toXs), centers), sigmas);
    const u = f64x2.pmax(f64x2.mul(f64x2.mul(t, t), f64x2.splat(-0.5)), f64x2.splat(-700));
    v128.store(at, f64x2.mul(amplitudes, exponential(u)));
  }
}

export function fillSlopes(
  target: i32,
  xs: i32,
  heights: i32,
  count: i32,
  center: f64,
  width: f64,
  a: f64,
  b: f64,
  isByWidth: bool,
): void {
  const toXs = bytes(xs) - bytes(target);
  const toHeights = bytes(heights) - bytes(target);
  const centers = f64x2.splat(center);
  const perWidth = f64x2.splat(1 / width);
  const tops = f64x2.splat(a);
  const bottoms = f64x2.splat(b);
  const one = f64x2.splat(1);
  for (let at = bytes(target), end = bytes(target + count); at < end; at += 16) {
    const t = f64x2.mul(f64x2.sub(v128.load(at + toXs), centers), perWidth);
    let slope = f64x2.mul(f64x2.mul(tops, v128.load(at + toHeights)), t);
    if (b !== 0) slope = f64x2.div(slope, multiplyAdd(f64x2.mul(bottoms, t), t, one));
    v128.store(at, isByWidth ? f64x2.mul(slope, t) : slope);
  }
}
