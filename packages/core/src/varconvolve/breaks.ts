import { Spectrum, usualStep } from "./spectrum.js";

/** A step in x this many times those around it, and longer than the kernel's width, is a break in the coverage. */
const BREAK = 10;
/** How many steps on each side set the usual spacing. */
const NEIGHBOURS = 5;

/**
 * Turns each break in x, as between two detectors, into a gap by putting a NaN just inside each end. Otherwise the two
 * samples beside it would stand for all of it. `added` holds the new samples' indices, in ascending order.
 */
export function markBreaks(spectrum: Spectrum): { marked: Spectrum; added: number[] } {
  const { x, y, widths, last } = spectrum;
  const breaks: { after: number; step: number }[] = [];
  for (let i = 0; i < last; i++) {
    const step = x[i + 1] - x[i];
    if (step <= widths[i] || step <= widths[i + 1]) continue;
    const beside = Math.min(i > 0 ? x[i] - x[i - 1] : step, i + 1 < last ? x[i + 2] - x[i + 1] : step);
    if (step <= 2 * beside) continue;
    const usual = Math.max(usualStep(x, i - NEIGHBOURS, i), usualStep(x, i + 1, i + 1 + NEIGHBOURS));
    if (usual > 0 && step > BREAK * usual) breaks.push({ after: i, step: usual });
  }
  if (breaks.length === 0) return { marked: spectrum, added: [] };

  const widen = (source: Float64Array, pairAt: (after: number, step: number) => number[]) => {
    const result = new Float64Array(source.length + 2 * breaks.length);
    let from = 0;
    breaks.forEach(({ after, step }, k) => {
      result.set(source.subarray(from, after + 1), from + 2 * k);
      from = after + 1;
      result.set(pairAt(after, step), from + 2 * k);
    });
    result.set(source.subarray(from), from + 2 * breaks.length);
    return result;
  };
  const marked = new Spectrum(
    widen(x, (i, step) => [x[i] + step, x[i + 1] - step]),
    widen(y, () => [Number.NaN, Number.NaN]),
    widen(widths, (i) => [widths[i], widths[i + 1]]),
    spectrum.boundary,
  );
  return { marked, added: breaks.flatMap(({ after }, k) => [after + 2 * k + 1, after + 2 * k + 2]) };
}
