// A smoothing's kernel, in the terms in which noise is correlated.

import type { Grid } from "../../grids/grid.js";
import { continuous, RADIANS_PER_DEGREE } from "../../labels/cells.js";
import { mapped, type Squares, times } from "../../labels/ellipses.js";
import type { LocalMatrix } from "../../labels/projection.js";
import { inverse } from "../../labels/projection.js";
import type { Labels } from "../../labels/types.js";
import type { CorrelationTerm } from "../../noise/correlation.js";
import { atKnots, boxTerm, FWHM_PER_SIGMA, gaussianTerms, KNOTS, scaled, stretched } from "../../noise/terms.js";
import type { Factor } from "../../variance/lags.js";
import { termsOf } from "../../variance/memory.js";
import type { Settings } from "../options/settings.js";
import { samplesOf } from "../widths/meaning.js";
import { type LineSpan, type Span, typicalSpansOf } from "../widths/shapes.js";
import { type Profile, tapsOf } from "./taps.js";

type Fit = Pick<Settings, "order" | "derivative">;

/** A Gaussian's spans hold sigmas, and a box's full widths. With no `fit`, a Gaussian is one however narrow it is. */
export function responseOf(labels: Labels, profile: Profile, spans: readonly Span[], fit?: Fit): Factor[] {
  return spans.flatMap((span): Factor[] => {
    if (span.kind === "line") return alongLine(labels, profile, span, fit);
    // A box on a surface is a disc, which averages as many samples as a Gaussian whose sigma is a quarter of its diameter.
    const toFwhm = profile === "box" ? FWHM_PER_SIGMA / 4 : FWHM_PER_SIGMA;
    if (span.kind === "tilted")
      return gaussianTerms(
        span.axes,
        span.squares.map((square) => square * toFwhm ** 2),
      );
    const { kind, matrix } = span.surface;
    const { squares } = span.shape;
    const isDisc = profile === "box" && span.surface.grid.tolerance === undefined;
    if (kind !== "globe") {
      const typical = isDisc
        ? gaussianTerms(span.axes, times(mapped(squares as Squares, inverse(matrix)), toFwhm ** 2))
        : responseOf(labels, profile, typicalSpansOf(span), fit);
      return followingCells(typical, span.surface.grid, matrix);
    }
    const [rows, columns] = samplesOf(labels, span).map((width, own) => ({
      axes: [span.axes[own]],
      widths: [width * toFwhm],
    }));
    const latitudes = labels.coords[span.axes[0]];
    const secants = atKnots(latitudes.length, (row) => 1 / Math.abs(Math.cos(latitudes[row] * RADIANS_PER_DEGREE)));
    return [rows, stretched(columns, span.axes[0], secants)];
  });
}

/** A kernel of one size on the ground covers more of the smaller cells. It is stretched along the axis where they vary more. */
function followingCells(typical: Factor[], { axes, shape, matrixAt }: Grid, matrix: LocalMatrix): Factor[] {
  const areaOf = ([[a, b], [c, d]]: LocalMatrix) => Math.abs(a * d - b * c);
  const factorAt = (x: number, y: number) => Math.sqrt(areaOf(matrix) / areaOf(matrixAt(x, y)));
  const lines = [
    atKnots(shape[0], (y) => factorAt(shape[1] >> 1, y)),
    atKnots(shape[1], (x) => factorAt(x, shape[0] >> 1)),
  ];
  const [down, across] = lines.map((line) => line.reduce((sum, factor) => sum + (Math.abs(Math.log(factor)) || 0), 0));
  const own = across > down ? 1 : 0;
  return typical.flatMap((factor) =>
    (termsOf(factor) as CorrelationTerm[]).map((term) => stretched(term, axes[own], lines[own])),
  );
}

/** Up to these widths in samples, a kernel's own taps are used. Past them, a wider one is the same stretched. */
const WIDEST = { mean: { gaussian: 0.8, box: 32 }, fit: { gaussian: 100, box: 1001 } };

function alongLine(labels: Labels, profile: Profile, span: LineSpan, fit?: Fit): Factor[] {
  const { axes, ruler, width } = span;
  const widthAt = (i: number) => (typeof width === "number" ? width : width[i]);
  const typical = (Math.max(0, ...atKnots(labels.shape[axes[0]], widthAt).filter(Number.isFinite)) || 0) / ruler.step;
  const isFixed = typeof width === "number" && !ruler.positions;
  const samples = Math.max(typical, isFixed ? 0 : 1);
  const widest = WIDEST[fit?.order ? "fit" : "mean"][profile];
  let terms = [profile === "box" ? boxTerm(axes[0], samples) : { axes, widths: [samples * FWHM_PER_SIGMA] }];
  if (fit && (fit.order > 0 || (isFixed && samples < widest && (profile !== "box" || samples % 2 !== 1)))) {
    const data = fittedTaps(tapsOf(profile, Math.min(samples, widest)), fit);
    const exact = { axes, taps: { data, shape: [data.length] } };
    if (isFixed && samples <= widest) return [exact];
    terms = (termsOf(exact) as CorrelationTerm[]).map((term) => scaled(term, () => Math.max(1, samples / widest)));
  }
  if (isFixed) return samples > 0 ? terms : [];
  const rateAt = ruler.positions ? coordsPerPosition(labels, axes[0], ruler.positions) : () => 1 / ruler.step;
  const factors = atKnots(labels.shape[axes[0]], (i) => (widthAt(i) * rateAt(i)) / samples);
  return terms.map((term) => ({ ...stretched(term, axes[0], factors), ...(ruler.positions && { inCoords: true }) }));
}

/** Positions may be coordinates in another unit, or their logarithms. This gives the slope of the one against the other. */
function coordsPerPosition(
  { coords, axisInfo }: Labels,
  axis: number,
  positions: Float64Array,
): (index: number) => number {
  const x = continuous(coords[axis], axisInfo[axis]);
  const apart = Math.ceil(x.length / (4 * KNOTS));
  return (index) => {
    for (let reach = apart; reach < 2 * x.length; reach *= 2) {
      const [from, to] = [Math.max(0, index - reach), Math.min(x.length - 1, index + reach)];
      const slope = Math.abs((x[to] - x[from]) / (positions[to] - positions[from]));
      if (slope > 0 && slope < Infinity) return slope;
    }
    return Number.NaN;
  };
}

/** The taps that give a polynomial's value or derivative, up to a factor, where these weight its fit on an even grid. */
export function fittedTaps(weights: Float64Array, { order, derivative }: Fit): Float64Array {
  if (order === 0) return weights;
  const middle = weights.length >> 1;
  const x = weights.map((_, i) => (i - middle) / (middle || 1));
  const dot = (a: Float64Array, b: Float64Array) => a.reduce((sum, value, i) => sum + weights[i] * value * b[i], 0);
  const taps = new Float64Array(weights.length);
  // Orthogonal polynomials, each with its coefficient of x to the power of the derivative.
  const basis: { values: Float64Array; coefficient: number }[] = [];
  for (let power = 0; power <= Math.min(order, weights.filter(Boolean).length - 1); power++) {
    let [values, coefficient] = [x.map((place) => place ** power), Number(power === derivative)];
    for (const lower of basis) {
      const share = dot(values, lower.values) / dot(lower.values, lower.values);
      values = values.map((value, i) => value - share * lower.values[i]);
      coefficient -= share * lower.coefficient;
    }
    basis.push({ values, coefficient });
    const norm = dot(values, values);
    for (let i = 0; i < taps.length; i++) taps[i] += (weights[i] * values[i] * coefficient) / norm;
  }
  return taps;
}
