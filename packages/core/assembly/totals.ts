// A total is a weight n and a value s. For moments, s and q sum the distances and their squares from c, which is one of
// the total's own samples, so they keep their digits at any level. w sums the squared weights.

// What is combined. SAMPLES are single values, and MOMENTS are the totals of an earlier axis.
export const LEAST = 0;
export const GREATEST = 1;
export const SUMS = 2;
export const SAMPLES = 3;
export const MOMENTS = 4;

// What is stored, besides the plain value (0) and the moments (3).
export const MEAN = 1;
export const DEVIATION = 2;

// @inline
export function pairAt(at: usize, lane: usize): v128 {
  return v128.load64_lane(at + lane, v128.load64_zero(at), 1);
}

// @inline
export function storePair(at: usize, lane: usize, pair: v128): void {
  v128.store64_lane(at, pair, 0);
  v128.store64_lane(at + lane, pair, 1);
}

// @inline
export function ifValid(x: v128, value: v128): v128 {
  return v128.and(value, f64x2.eq(x, x));
}

// @inline
export function firstValid(c: v128, x: v128): v128 {
  return v128.bitselect(c, x, f64x2.eq(c, c));
}

// @inline
export function nothing(kind: i32): v128 {
  return f64x2.splat(kind === LEAST ? Infinity : kind === GREATEST ? -Infinity : 0);
}

/** The weight n, the sum s and so on of the element x at `at`. Moments have their parts a `plane` apart. */
// @inline
export function weightOf(kind: i32, x: v128, at: usize, lane: usize, plane: usize): v128 {
  return kind === MOMENTS ? pairAt(at + plane, lane) : ifValid(x, f64x2.splat(1));
}

// @inline
export function sumOf(kind: i32, x: v128, c: v128, at: usize, lane: usize, plane: usize): v128 {
  if (kind < SUMS) return x;
  const d = ifValid(x, kind === SUMS ? x : f64x2.sub(x, c));
  return kind === MOMENTS ? shiftedSum(pairAt(at + plane, lane), pairAt(at + 2 * plane, lane), d) : d;
}

// @inline
export function squaresOf(kind: i32, x: v128, c: v128, at: usize, lane: usize, plane: usize): v128 {
  const d = ifValid(x, f64x2.sub(x, c));
  if (kind !== MOMENTS) return f64x2.mul(d, d);
  return shiftedSquares(pairAt(at + plane, lane), pairAt(at + 2 * plane, lane), pairAt(at + 3 * plane, lane), d);
}

/** The sums about a point that is d lower. */
// @inline
export function shiftedSum(n: v128, s: v128, d: v128): v128 {
  return f64x2.add(s, f64x2.mul(n, d));
}

// @inline
export function shiftedSquares(n: v128, s: v128, q: v128, d: v128): v128 {
  return f64x2.add(q, f64x2.mul(d, f64x2.add(s, shiftedSum(n, s, d))));
}

/** The extremes pass over a `b` that is NaN. */
// @inline
export function joined(kind: i32, a: v128, b: v128): v128 {
  return kind === LEAST ? f64x2.pmin(a, b) : kind === GREATEST ? f64x2.pmax(a, b) : f64x2.add(a, b);
}
