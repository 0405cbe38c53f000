// Sums of rows that lie anywhere, each times a tap. The entries are a multiple of four.
import { multiplyAdd, storeEight } from "./vector";

/** target = Σ tap · row, over `length` bytes of each row. An entry is its row's offset from `from`. */
export function sumRows(taps: usize, entries: usize, count: i32, from: usize, length: usize, target: usize): void {
  const to = from + length;
  const end = entries + 4 * count;
  for (; from + 128 <= to; from += 128, target += 128) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    let e = a;
    let f = a;
    let g = a;
    let h = a;
    for (let entry = entries, next = taps; entry < end; entry += 4, next += 8) {
      const row = load<u32>(entry) + from;
      const tap = v128.load64_splat(next);
      a = multiplyAdd(v128.load(row), tap, a);
      b = multiplyAdd(v128.load(row, 16), tap, b);
      // Without these stores, V8 loads the whole row before any product, and runs out of registers.
      v128.store(target, a);
      v128.store(target, b, 16);
      c = multiplyAdd(v128.load(row, 32), tap, c);
      d = multiplyAdd(v128.load(row, 48), tap, d);
      e = multiplyAdd(v128.load(row, 64), tap, e);
      f = multiplyAdd(v128.load(row, 80), tap, f);
      g = multiplyAdd(v128.load(row, 96), tap, g);
      h = multiplyAdd(v128.load(row, 112), tap, h);
    }
    storeEight(target, a, b, c, d);
    storeEight(target + 64, e, f, g, h);
  }
  for (; from < to; from += 16, target += 16) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let entry = entries, next = taps; entry < end; entry += 16, next += 32) {
      a = multiplyAdd(v128.load(load<u32>(entry) + from), v128.load64_splat(next), a);
      b = multiplyAdd(v128.load(load<u32>(entry, 4) + from), v128.load64_splat(next, 8), b);
      c = multiplyAdd(v128.load(load<u32>(entry, 8) + from), v128.load64_splat(next, 16), c);
      d = multiplyAdd(v128.load(load<u32>(entry, 12) + from), v128.load64_splat(next, 24), d);
    }
    v128.store(target, f64x2.add(f64x2.add(a, b), f64x2.add(c, d)));
  }
}

/** The same with tap · distance^p, for each p below `powers`, into rows `width` apart. It may write four more, and spoil the taps. */
export function sumMoments(
  taps: usize,
  distances: usize,
  entries: usize,
  count: i32,
  from: usize,
  length: usize,
  target: usize,
  width: usize,
  powers: i32,
): void {
  const end = (count as usize) << 3;
  for (; ; target += 5 * width) {
    for (let lanes: usize = 0; lanes < length; lanes += 16) {
      let a = f64x2.splat(0);
      let b = a;
      let c = a;
      let d = a;
      let e = a;
      for (let i: usize = 0; i < end; i += 8) {
        const distance = v128.load64_splat(distances + i);
        const square = f64x2.mul(distance, distance);
        const term = f64x2.mul(v128.load(load<u32>(entries + (i >> 1)) + from + lanes), v128.load64_splat(taps + i));
        const second = f64x2.mul(term, square);
        a = f64x2.add(a, term);
        b = multiplyAdd(term, distance, b);
        c = f64x2.add(c, second);
        d = multiplyAdd(second, distance, d);
        e = multiplyAdd(second, square, e);
      }
      v128.store(target + lanes, a);
      v128.store(target + lanes + width, b);
      v128.store(target + lanes + 2 * width, c);
      v128.store(target + lanes + 3 * width, d);
      v128.store(target + lanes + 4 * width, e);
    }
    powers -= 5;
    if (powers <= 0) return;
    for (let i: usize = 0; i < end; i += 16) {
      const distance = v128.load(distances + i);
      const square = f64x2.mul(distance, distance);
      v128.store(taps + i, f64x2.mul(f64x2.mul(v128.load(taps + i), distance), f64x2.mul(square, square)));
    }
  }
}

/** The factor that makes a distance the z of a Gaussian's tap, which is 2^(−z²). */
// @inline
export function toExponent(sigma: f64): f64 {
  return min(Math.sqrt(Math.LOG2E / 2) / sigma, 1e300);
}

/** Turns each z into its tap, and perhaps one more. */
export function gaussianTaps(taps: usize, count: i32, terms: usize): void {
  const most = f64x2.splat(1000);
  for (const end = taps + ((count as usize) << 3); taps < end; taps += 16) {
    const exponent = f64x2.mul(v128.load(taps), v128.load(taps));
    v128.store(taps, v128.and(exponential(exponent, terms), f64x2.lt(exponent, most)));
  }
}

/** 2^(−exponent) up to 1000, to 3e-13 of itself: a power of two, times a series whose `terms` are ln(2)^k / k!. */
// @inline
export function exponential(exponent: v128, terms: usize): v128 {
  const rounder = v128.load(terms, 176);
  const whole = f64x2.sub(rounder, exponent);
  return i64x2.add(series(f64x2.sub(f64x2.sub(rounder, whole), exponent), terms), i64x2.shl(whole, 52));
}

/** Its even and odd terms do not wait for each other. */
// @inline
function series(x: v128, terms: usize): v128 {
  const square = f64x2.mul(x, x);
  let even = multiplyAdd(v128.load(terms, 160), square, v128.load(terms, 128));
  let odd = multiplyAdd(v128.load(terms, 144), square, v128.load(terms, 112));
  even = multiplyAdd(even, square, v128.load(terms, 96));
  odd = multiplyAdd(odd, square, v128.load(terms, 80));
  even = multiplyAdd(even, square, v128.load(terms, 64));
  odd = multiplyAdd(odd, square, v128.load(terms, 48));
  even = multiplyAdd(even, square, v128.load(terms, 32));
  odd = multiplyAdd(odd, square, v128.load(terms, 16));
  return multiplyAdd(odd, x, multiplyAdd(even, square, v128.load(terms)));
}

/** Fills the 12 vectors that `exponential` takes. A constant in the loop itself would be built afresh on each turn. */
export function storeTerms(terms: usize): void {
  let term: f64 = 1;
  for (let k = 0; k <= 10; term *= Math.LN2 / ++k) v128.store(terms + 16 * k, f64x2.splat(term));
  // Adding this rounds to a whole number, which is left in the low bits.
  v128.store(terms, f64x2.splat(6755399441055744), 176);
}
