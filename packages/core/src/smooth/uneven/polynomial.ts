// A weighted least-squares polynomial through one window, as a factor for each sample.

/**
 * Builds the polynomials that are orthogonal under the window's weights, by their three-term recurrence. Unlike the normal
 * equations, that keeps its digits where the samples crowd to one side, as they do beside a gap.
 */
export class PolynomialFit {
  /** The last fit's value or derivative is sum(factors · weights · y). */
  readonly factors: Float64Array;
  /** How many times it magnifies the round-off in the weights. */
  magnified = 1;
  /** For each degree, the polynomial's gain, and the shift and ratio that give the next. They take distances over the extent. */
  private readonly steps: Float64Array;
  private degrees = 1;
  private extent = 1;
  private readonly places: Float64Array;
  private readonly rows: [Float64Array, Float64Array];
  /** The derivatives at the output's own place, from the 0th on, of the last two polynomials. */
  private readonly slopes: [Float64Array, Float64Array];

  constructor(
    private readonly order: number,
    private readonly derivative: number,
    longest: number,
  ) {
    this.factors = new Float64Array(longest);
    this.steps = new Float64Array(3 * (order + 1));
    this.places = new Float64Array(longest);
    this.rows = [new Float64Array(longest), new Float64Array(longest)];
    this.slopes = [new Float64Array(derivative + 1), new Float64Array(derivative + 1)];
  }

  /**
   * Fits the `count` samples from `x[from]` on, for an output at `centre`. Where too few places have weight, the order is
   * lowered. False if that leaves no such derivative. Proxies' weights may be negative, and `sizes` then bounds their round-off.
   */
  solve(weights: Float64Array, x: Float64Array, from: number, count: number, centre: number, sizes = weights): boolean {
    const { derivative, factors, places } = this;
    this.magnified = 1;
    if (this.order === 0) return this.mean(weights, count);
    const { extent, order } = this.survey(sizes, x, from, count, centre);
    this.extent = extent;
    this.degrees = order + 1;
    if (order < derivative) return false;
    let [row, lastRow] = this.rows;
    let [slopes, lastSlopes] = this.slopes;
    for (let j = 0; j < count; j++) {
      places[j] = sizes[j] > 0 ? (x[from + j] - centre) / extent : 0;
      row[j] = 1;
      lastRow[j] = factors[j] = 0;
    }
    slopes.fill(0)[0] = 1;
    lastSlopes.fill(0);
    for (let degree = 0, lastNorm = 1; degree <= order; degree++) {
      let norm = 0;
      let moment = 0;
      let bound = 0;
      for (let j = 0; j < count; j++) {
        const square = weights[j] * row[j] * row[j];
        norm += square;
        bound += sizes[j] * row[j] * row[j];
        moment += square * places[j];
      }
      const gain = slopes[derivative] / norm / extent ** derivative;
      const shift = moment / norm;
      const ratio = norm / lastNorm;
      this.steps[3 * degree] = gain;
      this.steps[3 * degree + 1] = shift;
      this.steps[3 * degree + 2] = ratio;
      this.magnified = Math.max(this.magnified, Math.abs(bound / norm));
      for (let j = 0; j < count; j++) {
        factors[j] += gain * row[j];
        lastRow[j] = (places[j] - shift) * row[j] - ratio * lastRow[j];
      }
      for (let m = 0; m <= derivative; m++)
        lastSlopes[m] = (m > 0 ? m * slopes[m - 1] : 0) - shift * slopes[m] - ratio * lastSlopes[m];
      [row, lastRow, slopes, lastSlopes, lastNorm] = [lastRow, row, lastSlopes, slopes, norm];
    }
    return true;
  }

  /** The last fit's factor at any distance from its centre. */
  factorAt(distance: number): number {
    const { steps } = this;
    const place = distance / this.extent;
    let factor = 0;
    for (let i = 0, row = 1, last = 0; i < 3 * this.degrees; i += 3) {
      factor += steps[i] * row;
      const next = (place - steps[i + 1]) * row - steps[i + 2] * last;
      last = row;
      row = next;
    }
    return factor;
  }

  private mean(weights: Float64Array, count: number): boolean {
    let total = 0;
    for (let j = 0; j < count; j++) total += weights[j];
    const { factors, steps } = this;
    steps[0] = 1 / total;
    for (let j = 0; j < count; j++) factors[j] = steps[0];
    return total > 0;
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
