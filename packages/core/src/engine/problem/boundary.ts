import type { Boundary } from "./options.js";

/** The sample that stands at `index` of an axis, which may lie outside it. NaN where that is padding. */
export function sourceIndex(index: number, length: number, boundary: Boundary): number {
  if (index >= 0 && index < length) return index;
  switch (boundary) {
    case "fill":
    case "ignore":
      return Number.NaN;
    // Under "none" the outputs that see these samples are overwritten, so any samples will do.
    case "none":
    case "extend":
      return index < 0 ? 0 : length - 1;
    case "wrap":
      return modulo(index, length);
    case "reflect":
      return Math.min(modulo(index, 2 * length), modulo(-1 - index, 2 * length));
    case "mirror":
      return length === 1 ? 0 : Math.min(modulo(index, 2 * length - 2), modulo(-index, 2 * length - 2));
  }
}

function modulo(value: number, period: number): number {
  return ((value % period) + period) % period;
}
