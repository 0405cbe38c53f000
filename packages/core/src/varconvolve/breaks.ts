import { type Break, breakAfter } from "../arrays/spacing/breaks.js";
import { Spectrum } from "./spectrum.js";

/**
 * Turns each break in x that is longer than the kernel's width into a gap, by putting a NaN just inside each end. Otherwise the
 * two samples beside it would stand for all of it. `added` holds the new samples' indices, in ascending order.
 */
export function markBreaks(spectrum: Spectrum): { marked: Spectrum; added: number[] } {
  const { x, y, widths, last } = spectrum;
  const breaks: Break[] = [];
  for (let i = 0; i < last; i++) {
    const step = x[i + 1] - x[i];
    if (step <= widths[i] || step <= widths[i + 1]) continue;
    const usual = breakAfter(x, i);
    if (usual > 0) breaks.push({ after: i, step: Math.min(usual, step / 3) });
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
