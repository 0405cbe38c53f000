// Weideman's rational series (SIAM J. Numer. Anal. 31, 1994) for the Faddeeva function w(z) = exp(-z²) erfc(-iz):
//   w(z) = 2 Σ aₙ Zⁿ⁻¹ / (L - iz)² + 1 / (√π (L - iz)),  Z = (L + iz) / (L - iz),  n = 1 … TERMS
// With 40 terms the absolute error in the upper half plane is near 1e-15.
const TERMS = 40;
const L = Math.sqrt(TERMS / Math.SQRT2);

let coefficients: Float64Array | undefined;

/** aₙ is the n-th Fourier coefficient in θ of (L² + t²) exp(-t²), where t = L tan(θ / 2). */
function fourierCoefficients(): Float64Array {
  const points = 2 * TERMS;
  return Float64Array.from({ length: TERMS }, (_, index) => {
    let sum = 0;
    for (let k = 1 - points; k < points; k++) {
      const theta = (k * Math.PI) / points;
      const t = L * Math.tan(theta / 2);
      sum += (L * L + t * t) * Math.exp(-t * t) * Math.cos((index + 1) * theta);
    }
    return sum / (2 * points);
  });
}

/** Re w(x + iy) for y ≥ 0: the shape of a Voigt profile. */
export function faddeevaReal(x: number, y: number): number {
  coefficients ??= fourierCoefficients();
  const squared = (L + y) * (L + y) + x * x;
  if (squared === Infinity) return 0;
  // r = 1 / (L - iz), so Z = 2 L r - 1 and w = r (2 r Σ + 1 / √π).
  const rRe = (L + y) / squared;
  const rIm = x / squared;
  const zRe = 2 * L * rRe - 1;
  const zIm = 2 * L * rIm;
  let sumRe = 0;
  let sumIm = 0;
  for (let n = TERMS - 1; n >= 0; n--) {
    const next = sumRe * zRe - sumIm * zIm + coefficients[n];
    sumIm = sumRe * zIm + sumIm * zRe;
    sumRe = next;
  }
  const re = 2 * (rRe * sumRe - rIm * sumIm) + 1 / Math.sqrt(Math.PI);
  const im = 2 * (rRe * sumIm + rIm * sumRe);
  return Math.max(rRe * re - rIm * im, 0);
}
