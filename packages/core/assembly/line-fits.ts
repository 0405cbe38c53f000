// Weighted least-squares polynomials, from their windows' moments. These are the normal equations, which lose digits where
// the samples crowd to one side, so each fit also judges how many. Fits wait in slots, and each step is taken for all at once.
import { hasValidity, type Piece } from "./line-piece";
import { writeOutput } from "./line-rows";
import { multiplyAdd, multiplySubtract } from "./vector";

/** A fit is refused if it would magnify the moments' round-off more than this. */
const MOST_MAGNIFIED: f64 = 2e5;

/** The bytes of a list, which has a double for each slot. It is no power of two, so that lists do not meet in the cache. */
export const LIST: usize = 8 * 72;
/** A slot's lists, before those of its moments. */
const SAMPLE: usize = 0;
const OWN_WEIGHT = LIST;
const PLACE: usize = 2 * LIST;
const UNIT: usize = 3 * LIST;
const LEAST: usize = 4 * LIST;
const MOMENTS: usize = 5 * LIST;

/** The bytes of each list that are in use. */
let used: usize = 0;

/** Moments come in fives. */
// @inline
export function powersOf(piece: Piece): i32 {
  return 5 * ((2 * piece.order + 5) / 5);
}

/**
 * Gives the address of a new slot's first moment. That of power p, of the k-th number in a single line's row, lies
 * p + k · `powersOf` lists further on. Distances are in `unit`s from any origin, and the output lies at `place`. Each moment is
 * rounded as if its samples lay at least `least` away.
 */
// @inline
export function newFit(piece: Piece, sample: usize, weight: f64, place: f64, unit: f64, least: f64, rate: f64): usize {
  if (used === LIST) solveFits(piece, rate);
  const slot = piece.fits + used;
  used += 8;
  store<u32>(slot, sample, SAMPLE);
  store<f64>(slot, weight, OWN_WEIGHT);
  store<f64>(slot, place, PLACE);
  store<f64>(slot, unit, UNIT);
  store<f64>(slot, least, LEAST);
  return slot + MOMENTS;
}

/** Writes the outputs of the fits that wait. A sample's coefficient is its weight times Σ z[p] · distance^p. */
export function solveFits(piece: Piece, rate: f64): void {
  const n = piece.order + 1;
  const derivative = piece.derivative;
  const slots = piece.fits;
  const sums = slots + MOMENTS;
  const kind = powersOf(piece) * LIST;
  const weights = sums + kind;
  const spreads = sums + (hasValidity(piece) ? 4 : 2) * kind;
  const end = used;
  used = 0;
  // These have a list each, and from `z` on one for each power.
  const values = sums + 6 * kind;
  const variances = values + LIST;
  const leverage = variances + LIST;
  const magnified = leverage + LIST;
  const power = magnified + LIST;
  const floor = power + LIST;
  const z = floor + LIST;
  const norms = z + n * LIST;
  const inverses = norms + n * LIST;
  // L·D·Lᵀ, with L below the diagonal and L·D, transposed, above it.
  const matrix = inverses + n * LIST;
  const most = f64x2.splat(MOST_MAGNIFIED);
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);

  for (let s: usize = 0; s < end; s += 16) {
    const total = v128.load(weights + s);
    const inverse = f64x2.div(one, total);
    const least = v128.load(slots + s, LEAST);
    v128.store(norms + s, total);
    v128.store(inverses + s, inverse);
    v128.store(floor + s, f64x2.mul(total, f64x2.mul(least, least)));
    v128.store(z + s, derivative ? zero : one);
    v128.store(leverage + s, derivative ? zero : inverse);
    v128.store(power + s, derivative ? one : v128.load(slots + s, PLACE));
  }
  for (let i = 1, ways: f64 = 1; i < n; i++) {
    const row = matrix + i * n * LIST;
    const rest = z + i * LIST;
    const inverse = inverses + i * LIST;
    const norm = norms + i * LIST;
    // The right-hand side is this power's derivative at the output, over that derivative's factorial.
    if (i > derivative) ways *= f64(i) / f64(i - derivative);
    const factor = f64x2.splat(i < derivative ? 0 : ways);
    for (let j = 0; j < i; j++) {
      let entries = weights + (i + j) * LIST;
      const above = matrix + (j * n + i) * LIST;
      for (let k = 0; k < j; k++, entries = above)
        subtractProducts(above, entries, j * n * LIST + matrix + k * LIST, entryOf(matrix, weights, n, k, i), end);
      const pivots = j ? inverse : weights + 2 * i * LIST;
      const earlier = z + j * LIST;
      const scales = inverses + j * LIST;
      const below = row + j * LIST;
      for (let s: usize = 0; s < end; s += 16) {
        const entry = v128.load(entries + s);
        const ratio = f64x2.mul(entry, v128.load(scales + s));
        const own = j ? v128.load(rest + s) : f64x2.mul(factor, v128.load(power + s));
        v128.store(below + s, ratio);
        v128.store(inverse + s, multiplySubtract(entry, ratio, v128.load(pivots + s)));
        v128.store(rest + s, multiplySubtract(ratio, v128.load(earlier + s), own));
      }
    }
    const squares = weights + 2 * i * LIST;
    for (let s: usize = 0; s < end; s += 16) {
      const pivot = v128.load(inverse + s);
      const lowest = v128.load(floor + s);
      const size = f64x2.add(v128.load(squares + s), lowest);
      // A pivot that is lost in round-off makes all that follows NaN.
      const scale = v128.or(f64x2.div(one, pivot), f64x2.le(f64x2.mul(pivot, most), size));
      const own = v128.load(rest + s);
      const least = v128.load(slots + s, LEAST);
      v128.store(inverse + s, scale);
      v128.store(norm + s, size);
      v128.store(floor + s, f64x2.mul(lowest, f64x2.mul(least, least)));
      v128.store(leverage + s, multiplyAdd(f64x2.mul(own, scale), own, v128.load(leverage + s)));
      if (i >= derivative) v128.store(power + s, f64x2.mul(v128.load(power + s), v128.load(slots + s, PLACE)));
    }
  }
  for (let i = n - 1; i >= 0; i--) {
    const own = z + i * LIST;
    const scales = inverses + i * LIST;
    const norm = norms + i * LIST;
    const moments = sums + i * LIST;
    for (let s: usize = 0; s < end; s += 16) {
      let term = f64x2.mul(v128.load(own + s), v128.load(scales + s));
      for (let j = i + 1, below = matrix + (j * n + i) * LIST + s; j < n; j++, below += n * LIST)
        term = multiplySubtract(v128.load(below), v128.load(z + j * LIST + s), term);
      v128.store(own + s, term);
      const isFirst = i === n - 1;
      v128.store(values + s, multiplyAdd(term, v128.load(moments + s), isFirst ? zero : v128.load(values + s)));
      const square = f64x2.mul(term, term);
      v128.store(magnified + s, multiplyAdd(square, v128.load(norm + s), isFirst ? zero : v128.load(magnified + s)));
    }
  }
  for (let s: usize = 0; piece.variances && s < end; s += 16) {
    let sum = zero;
    for (let p = 0; p < n; p++) {
      let part = zero;
      for (let q = 0; q < n; q++)
        part = multiplyAdd(v128.load(z + q * LIST + s), v128.load(spreads + (p + q) * LIST + s), part);
      sum = multiplyAdd(part, v128.load(z + p * LIST + s), sum);
    }
    v128.store(variances + s, f64x2.pmax(sum, zero));
  }

  const limit = f64x2.splat(MOST_MAGNIFIED / n);
  const ownWeights = piece.keepsGaps ? slots + OWN_WEIGHT : weights;
  const valid = weights + (hasValidity(piece) ? kind : 0);
  const isBare = (piece.valid | piece.variances) === 0;
  const results = piece.values;
  for (let s: usize = 0; s < end; s += 16) {
    let gain = v128.or(one, v128.not(f64x2.lt(v128.load(magnified + s), f64x2.mul(limit, v128.load(leverage + s)))));
    for (let d = 1; d <= derivative; d++)
      gain = f64x2.mul(gain, f64x2.mul(v128.load(slots + s, UNIT), f64x2.splat(d / rate)));
    const two = f64x2.mul(gain, v128.load(values + s));
    const isEmpty = v128.or(f64x2.eq(v128.load(weights + s), zero), f64x2.eq(v128.load(ownWeights + s), zero));
    if (isBare && s + 8 < end && !v128.any_true(v128.andnot(f64x2.sub(two, two), isEmpty))) {
      v128.store64_lane(results + load<u32>(slots + s, SAMPLE), v128.or(two, isEmpty), 0);
      v128.store64_lane(results + load<u32>(slots + s, SAMPLE + 8), v128.or(two, isEmpty), 1);
      continue;
    }
    v128.store(values + s, two);
    v128.store(variances + s, f64x2.mul(f64x2.mul(gain, v128.load(variances + s)), gain));
    v128.store(power + s, isEmpty);
    for (let own = s; own < min(s + 16, end); own += 8) {
      const sample = load<u32>(slots + own, SAMPLE);
      if (piece.valid) store<f64>(piece.valid + sample, load<f64>(valid + own));
      writeOutput(piece, sample, load<f64>(values + own), load<f64>(variances + own), load<i32>(power + own) !== 0);
    }
  }
}

/** The entry of L·D above the diagonal. Those of the first row are moments. */
// @inline
function entryOf(matrix: usize, weights: usize, n: i32, row: i32, column: i32): usize {
  return row ? matrix + (row * n + column) * LIST : weights + column * LIST;
}

// @inline
function subtractProducts(target: usize, source: usize, a: usize, b: usize, end: usize): void {
  for (let s: usize = 0; s < end; s += 16)
    v128.store(target + s, multiplySubtract(v128.load(a + s), v128.load(b + s), v128.load(source + s)));
}
