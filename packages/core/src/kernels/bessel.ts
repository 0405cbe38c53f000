// The two Bessel functions that kernels need, to double precision.

/** J₁(x), for x ≥ 0. */
export function besselJ1(x: number): number {
  if (x < 25) {
    // J₁(x) = (2/π) ∫ sin(t) sin(x sin t) dt over [0, π/2]. The midpoint rule on 16 points errs by about J₆₃(x) < 1e-18.
    let sum = 0;
    for (let i = 0; i < 16; i++) {
      const sine = Math.sin((Math.PI * (i + 0.5)) / 32);
      sum += sine * Math.sin(x * sine);
    }
    return sum / 16;
  }
  // Hankel's expansion, J₁(x) = √(2/πx) (P cos χ − Q sin χ) with χ = x − 3π/4. From x = 25 its 20th term is below 1e-17.
  let [p, q, term] = [1, 0, 1];
  for (let k = 1; k < 20; k += 2) {
    term *= (4 - (2 * k - 1) ** 2) / (8 * k * x);
    q += term;
    term *= -(4 - (2 * k + 1) ** 2) / (8 * (k + 1) * x);
    p += term;
  }
  return ((p + q) * Math.sin(x) + (q - p) * Math.cos(x)) / Math.sqrt(Math.PI * x);
}

/** Iₙ(t) / I₀(t) for n from 0 to `count` − 1. The last few are rough, so `count` must reach to where they are negligible. */
export function besselIRatios(t: number, count: number): Float64Array {
  // Iₙ / Iₙ₋₁ = t / (2n + t Iₙ₊₁ / Iₙ), which is stable downwards and cannot overflow.
  const ratios = new Float64Array(count).fill(1);
  for (let n = count - 1, above = 0; n > 0; above = ratios[n--]) ratios[n] = t / (2 * n + t * above);
  for (let n = 1; n < count; n++) ratios[n] *= ratios[n - 1];
  return ratios;
}
