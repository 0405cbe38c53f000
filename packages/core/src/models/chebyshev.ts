import type { Curve, Landmark } from "./definition.js";

const NODES = 24;
/** On the last coefficients of a series, as a share of the largest value in its stretch. */
const TOLERANCE = 1e-12;

/** Node j lies at COSINES[1][j], and COSINES[k][j] is Tₖ there. */
const COSINES = Array.from({ length: NODES }, (_, k) =>
  Array.from({ length: NODES }, (_, j) => Math.cos((k * Math.PI * (j + 0.5)) / NODES)),
);

/**
 * Writes a costly curve at ascending `xs` into `out`. A stretch with many samples is read from a Chebyshev series if
 * that converges, and is otherwise halved. The `landmarks` must mark every feature, or one could hide between nodes.
 */
export function fillFromSeries(f: Curve, landmarks: readonly Landmark[], xs: Float64Array, out: Float64Array): void {
  const count = xs.length;
  if (count < 2 * NODES) {
    for (let i = 0; i < count; i++) out[i] = f(xs[i]);
    return;
  }
  const middle = (xs[0] + xs[count - 1]) / 2;
  const half = middle - xs[0];
  const isResolved = landmarks.every(
    ({ at, scale }) => half <= 2 * (scale + Math.max(Math.abs(at - middle) - half, 0)),
  );
  const series = isResolved && half > 0 ? seriesOf((t) => f(middle + half * t)) : undefined;
  if (series) {
    for (let i = 0; i < count; i++) out[i] = clenshaw(series, (xs[i] - middle) / half);
    return;
  }
  fillFromSeries(f, landmarks, xs.subarray(0, count >> 1), out.subarray(0, count >> 1));
  fillFromSeries(f, landmarks, xs.subarray(count >> 1), out.subarray(count >> 1));
}

/** The Chebyshev coefficients of f on [-1, 1], or undefined if they have not died away. */
function seriesOf(f: Curve): number[] | undefined {
  const values = COSINES[1].map((t) => f(t));
  const series = COSINES.map((row) => (2 / NODES) * row.reduce((sum, cosine, j) => sum + cosine * values[j], 0));
  const largest = Math.max(...values.map(Math.abs));
  const hasConverged = largest < Infinity && series.slice(-3).every((c) => Math.abs(c) <= TOLERANCE * largest);
  return hasConverged ? series : undefined;
}

/** c₀ / 2 + Σ cₖ Tₖ(t) */
function clenshaw(series: readonly number[], t: number): number {
  let next = 0;
  let afterNext = 0;
  for (let k = series.length - 1; k > 0; k--) {
    const current = series[k] + 2 * t * next - afterNext;
    afterNext = next;
    next = current;
  }
  return series[0] / 2 + t * next - afterNext;
}
