// A weighted least-squares polynomial, from its window's moments. These are the normal equations, which lose digits where
// the samples crowd to one side, so each fit also judges how many.
import { at, put } from "./line-piece";

/** A fit is refused if it would magnify the moments' round-off more than this. */
const MOST_MAGNIFIED: f64 = 1e6;

/**
 * Finds z, for which Σ z[p] · distance^p times a sample's weight is its coefficient, and leaves it at `work`. The moment
 * of power p is at `moments` + p · `width`. Each is rounded as if its samples lay at least `least` away.
 */
export function solveFit(moments: usize, width: usize, order: i32, derivative: i32, least: f64, work: usize): bool {
  const n = order + 1;
  const z = work;
  const norms = z + 8 * n;
  const inverses = norms + 8 * n;
  // L·D·Lᵀ, with L below the diagonal and L·D, transposed, above it.
  const matrix = inverses + 8 * n;
  let floor = load<f64>(moments);
  for (let i = 0; i < n; i++, floor *= least * least) {
    let pivot = load<f64>(moments + 2 * i * width);
    let rest: f64 = i === derivative ? 1 : 0;
    const norm = pivot + floor * f64(i > 0);
    for (let j = 0; j < i; j++) {
      let entry = load<f64>(moments + (i + j) * width);
      for (let k = 0; k < j; k++) entry -= at(matrix, k * n + i) * at(matrix, j * n + k);
      const factor = entry * at(inverses, j);
      put(matrix, j * n + i, entry);
      put(matrix, i * n + j, factor);
      pivot -= entry * factor;
      rest -= factor * at(z, j);
    }
    if (!(pivot * MOST_MAGNIFIED > norm)) return false;
    put(inverses, i, 1 / pivot);
    put(norms, i, norm);
    put(z, i, rest);
  }
  let magnified: f64 = 0;
  for (let i = order; i >= 0; i--) {
    let value = at(z, i) * at(inverses, i);
    for (let j = i + 1; j < n; j++) value -= at(matrix, j * n + i) * at(z, j);
    put(z, i, value);
    magnified += value * value * at(norms, i);
  }
  return n * magnified < MOST_MAGNIFIED * at(z, derivative);
}
