import type { Arena } from "../common/arena.js";
import { type DiffusionRoutines, ROW_HEAD } from "../common/surface-loops.js";

export function javascriptDiffusion(arena: Arena): DiffusionRoutines {
  return {
    diffuseRows(current, previous, sum, table, rowCount, entryLength, width, wraps, rate, coefficient, fluxes) {
      const { f64 } = arena;
      const [toPrevious, toSum] = [previous - current, sum - current];
      for (let row = 0, entry = table as number; row < rowCount; row++, entry += entryLength) {
        const start = current + f64[entry];
        f64[start - 1] = wraps ? f64[start + width - 1] : Number.NaN;
        f64[start + width] = wraps ? f64[start] : Number.NaN;
        const pivots = f64[entry + 2];
        const across = pivots === 0 ? 0 : solveFluxes(f64, start, width, pivots, fluxes);
        for (let j = 0, at = start; j < width; j++, at++) {
          const here = f64[at];
          let change = f64[entry + 1] * ((f64[at - 1] - here || 0) + (f64[at + 1] - here || 0));
          for (let other = entry + ROW_HEAD; other < entry + entryLength; other += 2)
            change += f64[other + 1] * (f64[at + f64[other]] - here || 0);
          if (pivots !== 0)
            change += f64[entry + 3] * (f64[fluxes + j] - f64[fluxes + j - 1] + across * f64[pivots + width + j]);
          f64[at + toPrevious] = 2 * here - f64[at + toPrevious] + rate * change;
          f64[at + toSum] += coefficient * f64[at + toPrevious];
        }
      }
    },
    diffuseCells(current, previous, sum, inverses, across, down, first, count, columns, rate, coefficient) {
      const { f64 } = arena;
      for (let i = first; i < first + count; i++) {
        const here = f64[current + i];
        let flux =
          f64[across + i] * (f64[current + i + 1] - here) + f64[across + i - 1] * (f64[current + i - 1] - here);
        flux +=
          f64[down + i] * (f64[current + i + columns] - here) +
          f64[down + i - columns] * (f64[current + i - columns] - here);
        f64[previous + i] = 2 * here - f64[previous + i] + rate * f64[inverses + i] * flux;
        f64[sum + i] += coefficient * f64[previous + i];
      }
    },
    diffuseLinks(current, previous, links, count, rate) {
      const { f64 } = arena;
      for (let at = links as number; at < links + 3 * count; at += 3)
        f64[previous + f64[at]] -= rate * f64[at + 2] * (f64[current + f64[at + 1]] - f64[current + f64[at]]);
    },
  };
}

/** Writes the fluxes that a closed seam would give, and returns the flux through the seam. */
function solveFluxes(f64: Float64Array, row: number, width: number, pivots: number, fluxes: number): number {
  const last = width - 1;
  f64[fluxes - 1] = f64[fluxes + last] = 0;
  for (let j = 0; j < last; j++)
    f64[fluxes + j] = f64[pivots + j] * ((f64[row + j + 1] - f64[row + j] || 0) + f64[fluxes + j - 1]);
  for (let j = last - 1; j >= 0; j--) f64[fluxes + j] += f64[pivots + j] * f64[fluxes + j + 1];
  return f64[pivots + last] * (f64[row] - f64[row + last] + f64[fluxes] + f64[fluxes + last - 1]) || 0;
}
