// What a result remembers of the kernels that made it: a few numbers for each.

import { unravel } from "../arrays/shape.js";
import { medianStep } from "../arrays/spacing/median-step.js";
import { factorize } from "../engine/plan/factorize.js";
import type { Labels } from "../labels/types.js";
import type { Correlation, CorrelationTerm } from "../noise/correlation.js";
import { boxTerm, FWHM_PER_SIGMA, gaussianTerms, merged, scaled } from "../noise/terms.js";
import { type Factor, isTaps, lagsOf, reachOf, type Taps } from "./lags.js";

/** The correlation after a smoothing by these factors. */
export function seenThrough(correlation: Correlation, factors: readonly Factor[]): Correlation {
  const parts = [correlation, ...factors.flatMap(separated).map(termsOf)];
  return parts.includes("unknown") ? "unknown" : merged(parts.flat() as CorrelationTerm[]);
}

/** A kernel without its axes of one tap, and as one line for each axis if it is their product. */
export function separated(factor: Factor): Factor[] {
  if (!isTaps(factor)) return [factor];
  const { data, shape } = factor.taps;
  const axes = factor.axes.filter((_, own) => shape[own] > 1);
  const taps = { data, shape: shape.filter((length) => length > 1) };
  const vectors = axes.length < 2 ? axes.map(() => data) : factorize(taps, false, 1e-5)?.vectors;
  return (
    vectors?.map((line, own) => ({ axes: [axes[own]], taps: { data: line, shape: [line.length] } })) ?? [{ axes, taps }]
  );
}

export function termsOf(factor: Factor): Correlation {
  if (!isTaps(factor)) return [factor];
  return factor.axes.length === 1 ? termsOfLine(factor) : termsOfPatch(factor);
}

/** The area under a kernel's autocorrelation, and the covariance of the positions of its squared taps. */
function momentsOf({ data, shape }: Taps["taps"]) {
  const largest = data.reduce((most, tap) => Math.max(most, Math.abs(tap)), 0);
  const [means, products] = [shape.map(() => 0), shape.map(() => shape.map(() => 0))];
  let [sum, magnitude, squares] = [0, 0, 0];
  for (let i = 0; i < data.length; i++) {
    const tap = data[i] / largest;
    if (!tap) continue;
    const place = unravel(i, shape);
    sum += tap;
    magnitude += Math.abs(tap);
    squares += tap * tap;
    for (let a = 0; a < shape.length; a++) {
      means[a] += tap * tap * place[a];
      for (let b = 0; b < shape.length; b++) products[a][b] += tap * tap * place[a] * place[b];
    }
  }
  const covariance = products.map((row, a) => row.map((both, b) => (both - (means[a] * means[b]) / squares) / squares));
  return { area: (sum * sum) / squares, isMean: Math.abs(sum) > magnitude / 2, covariance, largest };
}

/** The FWHM of the Gaussian whose autocorrelation has this area along one axis. */
const fwhmOfArea = (area: number) => (area * FWHM_PER_SIGMA) / (2 * Math.sqrt(Math.PI));

const MOST_LAGS = 48;
/** A correlation this small is not kept, and one this close to a Gaussian's is kept as that. */
const NEGLIGIBLE = 1e-3;

function termsOfLine({ axes, taps }: Taps): CorrelationTerm[] {
  const { area, covariance, largest } = momentsOf(taps);
  if (largest === 0) return [];
  const line = taps.data.map((tap) => tap / largest);
  const step = Math.max(1, Math.floor(Math.sqrt(Math.max(0, covariance[0][0])) / 4));
  const productAt = (lag: number) => {
    let sum = 0;
    for (let i = lag; i < line.length; i++) sum += line[i] * line[i - lag];
    return sum;
  };
  const peak = productAt(0);
  const lags = Array.from(
    { length: Math.min(MOST_LAGS, (line.length - 1) / step) },
    (_, i) => productAt((i + 1) * step) / peak,
  );
  const matches = (formula: (lag: number) => number) =>
    [...lags, 0].every((value, i) => Math.abs(value - formula((i + 1) * step)) < (i < lags.length ? NEGLIGIBLE : 0.1));
  if (matches((lag) => Math.max(0, 1 - lag / area))) return area > 1 + NEGLIGIBLE ? [boxTerm(axes[0], area)] : [];
  if (matches((lag) => Math.exp(-Math.PI * (lag / area) ** 2))) return [{ axes, widths: [fwhmOfArea(area)] }];
  return tabled(axes[0], step, lags);
}

function tabled(axis: number, step: number, lags: number[]): CorrelationTerm[] {
  while (lags.length > 0 && Math.abs(lags[lags.length - 1]) < NEGLIGIBLE) lags.pop();
  return lags.length > 0 || step > 1 ? [{ axes: [axis], widths: [step], lags }] : [];
}

/** A kernel that does not separate is taken as the Gaussian of its shape that averages as many samples. */
function termsOfPatch({ axes, taps }: Taps): Correlation {
  const { area, isMean, covariance } = momentsOf(taps);
  if (!isMean) return "unknown";
  // A sample's own width keeps a thin kernel from having no area.
  const squares = covariance.map((row, own) => row[own] + 1 / 24);
  const mixed = axes.length === 2 ? covariance[0][1] : 0;
  const determinant = squares.reduce((a, b) => a * b) - mixed * mixed;
  const scale = fwhmOfArea((area / Math.sqrt(determinant)) ** (1 / axes.length)) ** 2;
  if (axes.length === 2) return gaussianTerms(axes, [squares[0] * scale, mixed * scale, squares[1] * scale]);
  return axes.map((axis, own) => ({ axes: [axis], widths: [Math.sqrt(squares[own] * scale)] }));
}

/** The correlation between the means of blocks of `factors` samples, with widths that count blocks. */
export function binned(correlation: Correlation, labels: Labels, factors: readonly number[]): Correlation {
  if (correlation === "unknown") return correlation;
  let terms = correlation;
  factors.forEach((factor, axis) => {
    const along = terms.filter(({ axes }) => axes.includes(axis));
    if (factor === 1 || along.length === 0) return;
    const shrunk = (term: CorrelationTerm) =>
      term.inCoords ? term : scaled(term, (own) => (own === axis ? 1 / factor : 1));
    if (along.some(({ inCoords }) => inCoords)) {
      const block = { ...boxTerm(axis, factor * medianStep(labels.coords[axis])), inCoords: true };
      terms = [...terms.map(shrunk), block];
    } else if (reachOf(along, axis) < MOST_LAGS * factor && along.every((term) => !term.stretch && !term.tilt)) {
      const count = Math.ceil(reachOf(along, axis) / factor) + 1;
      const { data } = lagsOf([...along, boxTerm(axis, factor)], [axis], [count * factor]);
      const lags = Array.from({ length: count }, (_, i) => data[(count + i + 1) * factor]);
      terms = [...terms.filter((term) => !along.includes(term)), ...tabled(axis, 1, lags)];
    } else {
      // Blocks of a smooth field are as well described by a Gaussian with their own variance.
      const block = { axes: [axis], widths: [FWHM_PER_SIGMA * Math.sqrt((factor * factor - 1) / 12)] };
      terms = merged([...terms, block]).map(shrunk);
    }
  });
  return terms;
}
