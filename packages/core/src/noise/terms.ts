// The algebra of the kernels that noise was seen through.
import type { CorrelationTerm } from "./correlation.js";

export const FWHM_PER_SIGMA = Math.sqrt(8 * Math.LN2);

/** The places along an axis at which a width that varies is recorded. */
export const KNOTS = 17;

/** A running mean, whose autocorrelation is a triangle. */
export const boxTerm = (axis: number, width: number): CorrelationTerm => ({ axes: [axis], widths: [width], lags: [] });

/** A Gaussian from its squared FWHMs [yy, xy, xx] along [y, x]. One that is upright gives a term for each axis. */
export function gaussianTerms([y, x]: readonly number[], [yy, xy, xx]: readonly number[]): CorrelationTerm[] {
  const tilt = Math.max(-1, Math.min(1, xy / Math.sqrt(yy * xx)));
  if (Math.abs(tilt) > 1e-3) return [{ axes: [y, x], widths: [Math.sqrt(yy), Math.sqrt(xx)], tilt }];
  return [yy, xx].flatMap((square, own) => (square > 0 ? { axes: [[y, x][own]], widths: [Math.sqrt(square)] } : []));
}

/** The term with its widths multiplied by `factorOn` each axis. */
export function scaled(term: CorrelationTerm, factorOn: (axis: number) => number): CorrelationTerm {
  return { ...term, widths: term.widths.map((width, own) => width * factorOn(term.axes[own])) };
}

/** A stretch's factor at this share of the way along its axis. Its inverse is the smoother, as 1 / cos(latitude) shows. */
export function factorAt(factors: readonly number[], share: number): number {
  const place = Math.max(0, Math.min(1, share || 0)) * (factors.length - 1);
  const below = Math.floor(place);
  return 1 / ((1 - (place - below)) / factors[below] + (place - below) / (factors[below + 1] ?? 1));
}

/** Widths within this share of the typical one count as the same. */
const LEAST_STRETCH = 0.02;

/** The term with its widths multiplied by `factors`, at evenly spaced places along `axis`. Their median goes into the widths. */
export function stretched(term: CorrelationTerm, axis: number, factors: readonly number[]): CorrelationTerm {
  const { stretch: _, ...plain } = term;
  const known = factors.filter((factor) => factor > 0 && Number.isFinite(factor)).sort((a, b) => a - b);
  const typical = known[known.length >> 1] ?? 1e-3;
  const relative = factors.map((factor) => Math.max(1e-3, Math.min(1e3, Number.isNaN(factor) ? 1 : factor / typical)));
  const isEven = relative.every((factor) => Math.abs(factor - 1) <= LEAST_STRETCH);
  return { ...scaled(plain, () => typical), ...(!isEven && { stretch: { axis, factors: relative } }) };
}

/** What `valueAt` gives at the knots of an axis of this length. */
export function atKnots(length: number, valueAt: (index: number) => number): number[] {
  const count = Math.min(length, KNOTS);
  return Array.from({ length: count }, (_, knot) => valueAt(Math.round((knot * (length - 1)) / (count - 1 || 1))));
}

/** The same terms, with Gaussians that share axes joined: convolving them adds their squared widths. */
export function merged(terms: readonly CorrelationTerm[]): CorrelationTerm[] {
  const result: CorrelationTerm[] = [];
  const isPlain = ({ lags, stretch }: CorrelationTerm) => !lags && !stretch;
  for (const term of [...terms].sort((a, b) => b.axes.length - a.axes.length)) {
    const holds = (other: CorrelationTerm) =>
      isPlain(other) && other.inCoords === term.inCoords && term.axes.every((axis) => other.axes.includes(axis));
    const at = isPlain(term) ? result.findIndex(holds) : -1;
    if (at < 0) result.push(term);
    else result[at] = sumOf(result[at], term);
  }
  return result;
}

function sumOf(whole: CorrelationTerm, part: CorrelationTerm): CorrelationTerm {
  const widths = whole.widths.map((width, own) =>
    Math.hypot(width, part.widths[part.axes.indexOf(whole.axes[own])] ?? 0),
  );
  const mixed = ({ tilt = 0, widths: [a, b = 0] }: CorrelationTerm) => tilt * a * b;
  return { ...whole, widths, ...(widths.length > 1 && { tilt: (mixed(whole) + mixed(part)) / widths[0] / widths[1] }) };
}
