// A weighted least-squares polynomial through one window, as a coefficient for each sample.

/**
 * Builds the polynomials that are orthogonal under the window's weights, by their three-term recurrence. Unlike the normal
 * equations, that keeps its digits where the samples crowd to one side, as they do beside a gap.
 */
export class PolynomialFit {
  /** The last fit's value or derivative is sum(coefficients · y). */
  readonly coefficients: Float64Array;
  private readonly places: Float64Array;
  private readonly rows: [Float64Array, Float64Array];
  /** The derivatives at the output's own place, from the 0th on, of the last two polynomials. */
  private readonly slopes: [Float64Array, Float64Array];

  constructor(
    private readonly order: number,
    private readonly derivative: number,
    longest: number,
  ) {
    this.coefficients = new Float64Array(longest);
    this.places = new Float64Array(longest);
    this.rows = [new Float64Array(longest), new Float64Array(longest)];
    this.slopes = [new Float64Array(derivative + 1), new Float64Array(derivative + 1)];
  }

  /**
   * Fits the `count` samples from `x[from]` on, for an output at `centre`. Where too few places have weight, the order is
   * lowered. False if that leaves no such derivative.
   */
  solve(weights: Float64Array, x: Float64Array, from: number, count: number, centre: number): boolean {
    const { derivative, coefficients, places } = this;
    if (this.order === 0) return mean(weights, count, coefficients);
    const { extent, order } = this.survey(weights, x, from, count, centre);
    if (order < derivative) return false;
    let [row, lastRow] = this.rows;
    let [slopes, lastSlopes] = this.slopes;
    for (let j = 0; j < count; j++) {
      places[j] = weights[j] > 0 ? (x[from + j] - centre) / extent : 0;
      row[j] = 1;
      lastRow[j] = coefficients[j] = 0;
    }
    slopes.fill(0)[0] = 1;
    lastSlopes.fill(0);
    for (let degree = 0, lastNorm = 1; degree <= order; degree++) {
      let norm = 0;
      let moment = 0;
      for (let j = 0; j < count; j++) {
        const square = weights[j] * row[j] * row[j];
        norm += square;
        moment += square * places[j];
      }
      const gain = slopes[derivative] / norm / extent ** derivative;
      const shift = moment / norm;
      const ratio = norm / lastNorm;
      for (let j = 0; j < count; j++) {
        coefficients[j] += gain * weights[j] * row[j];
        lastRow[j] = (places[j] - shift) * row[j] - ratio * lastRow[j];
      }
      for (let m = 0; m <= derivative; m++)
        lastSlopes[m] = (m > 0 ? m * slopes[m - 1] : 0) - shift * slopes[m] - ratio * lastSlopes[m];
      [row, lastRow, slopes, lastSlopes, lastNorm] = [lastRow, row, lastSlopes, slopes, norm];
    }
    return true;
  }

  /** The distance to the farthest sample with weight, and the highest order that their different places allow. */
  private survey(weights: Float64Array, x: Float64Array, from: number, count: number, centre: number) {
    const seen: number[] = [];
    let extent = 0;
    for (let j = 0; j < count; j++) {
      if (!(weights[j] > 0)) continue;
      const distance = Math.abs(x[from + j] - centre);
      if (distance > extent) extent = distance;
      if (seen.length <= this.order && !seen.includes(x[from + j])) seen.push(x[from + j]);
    }
    return { extent: extent || 1, order: seen.length - 1 };
  }
}

function mean(weights: Float64Array, count: number, coefficients: Float64Array): boolean {
  let total = 0;
  for (let j = 0; j < count; j++) total += weights[j];
  for (let j = 0; j < count; j++) coefficients[j] = weights[j] / total;
  return total > 0;
}
