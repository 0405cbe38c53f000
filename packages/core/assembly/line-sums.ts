// Sums of rows that lie anywhere, each times a tap. The entries are a multiple of four.
import { multiplyAdd, storeEight } from "./vector";

/** target = Σ tap · row, over the rows' bytes from `from` up to `to`. */
export function sumRows(taps: usize, entries: usize, count: i32, from: usize, to: usize, target: usize): void {
  const end = entries + 4 * count;
  for (; from + 128 <= to; from += 128) {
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
      c = multiplyAdd(v128.load(row, 32), tap, c);
      d = multiplyAdd(v128.load(row, 48), tap, d);
      e = multiplyAdd(v128.load(row, 64), tap, e);
      f = multiplyAdd(v128.load(row, 80), tap, f);
      g = multiplyAdd(v128.load(row, 96), tap, g);
      h = multiplyAdd(v128.load(row, 112), tap, h);
    }
    storeEight(target + from, a, b, c, d);
    storeEight(target + from + 64, e, f, g, h);
  }
  for (; from < to; from += 16) {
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
    v128.store(target + from, f64x2.add(f64x2.add(a, b), f64x2.add(c, d)));
  }
}

/** The same with tap · distance^p, for each p below `powers`, into rows `width` apart. It may write four more, and spoil the taps. */
export function sumMoments(
  taps: usize,
  distances: usize,
  entries: usize,
  count: i32,
  from: usize,
  to: usize,
  target: usize,
  width: usize,
  powers: i32,
): void {
  const end = (count as usize) << 3;
  for (; ; target += 5 * width) {
    for (let lanes = from; lanes < to; lanes += 16) {
      let a = f64x2.splat(0);
      let b = a;
      let c = a;
      let d = a;
      let e = a;
      for (let i: usize = 0; i < end; i += 8) {
        const distance = v128.load64_splat(distances + i);
        const square = f64x2.mul(distance, distance);
        const term = f64x2.mul(v128.load(load<u32>(entries + (i >> 1)) + lanes), v128.load64_splat(taps + i));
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

/** exp(−distance² / (2 sigma²)), to 3e-13 of itself: a power of two, times a series whose `terms` are ln(2)^k / k!. */
export function gaussianTaps(distances: usize, taps: usize, count: i32, sigma: f64, terms: usize): void {
  const scale = f64x2.splat(min(Math.sqrt(Math.LOG2E / 2) / sigma, 1e300));
  const rounder = v128.load(terms, 176);
  const most = v128.load(terms, 192);
  for (let i: usize = 0, end = (count as usize) << 3; i < end; i += 32) {
    const a = f64x2.mul(v128.load(distances + i), scale);
    const b = f64x2.mul(v128.load(distances + i, 16), scale);
    const exponentA = f64x2.pmin(f64x2.mul(a, a), most);
    const exponentB = f64x2.pmin(f64x2.mul(b, b), most);
    const wholeA = f64x2.sub(rounder, exponentA);
    const wholeB = f64x2.sub(rounder, exponentB);
    const first = series(f64x2.sub(f64x2.sub(rounder, wholeA), exponentA), terms);
    const second = series(f64x2.sub(f64x2.sub(rounder, wholeB), exponentB), terms);
    v128.store(taps + i, i64x2.add(first, i64x2.shl(wholeA, 52)));
    v128.store(taps + i, i64x2.add(second, i64x2.shl(wholeB, 52)), 16);
  }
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

/** Fills the 13 vectors that `gaussianTaps` takes. A constant in the loop itself would be built afresh on each turn. */
export function storeTerms(terms: usize): void {
  let term: f64 = 1;
  for (let k = 0; k <= 10; term *= Math.LN2 / ++k) v128.store(terms + 16 * k, f64x2.splat(term));
  // Adding this rounds to a whole number, which is left in the low bits.
  v128.store(terms, f64x2.splat(6755399441055744), 176);
  v128.store(terms, f64x2.splat(1000), 192);
}
