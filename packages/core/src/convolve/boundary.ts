import { ArgumentError, describe } from "../validation/errors.js";
import { choice } from "../validation/options.js";
import type { Boundary } from "./types.js";

export const BOUNDARIES: readonly Boundary[] = ["fill", "ignore", "extend", "wrap", "reflect", "mirror", "none"];

/** What SciPy, NumPy and MATLAB call the same rules. */
const SYNONYMS = new Map<unknown, Boundary>([
  ["constant", "fill"],
  ["nearest", "extend"],
  ["edge", "extend"],
  ["replicate", "extend"],
  ["circular", "wrap"],
  ["symmetric", "reflect"],
]);

/** One rule for each of the data's axes. `axes` are those that the kernel runs along. */
export function boundariesOf(boundary: unknown, axes: readonly number[], rank: number, fillValue: number): Boundary[] {
  const ruleOf = (name: string, value: unknown): Boundary => {
    if (SYNONYMS.has(value))
      throw new ArgumentError(name, value, `is ${describe(value)}, which is called "${SYNONYMS.get(value)}" here`);
    const rule = choice(name, value, BOUNDARIES);
    return rule === "fill" && Number.isNaN(fillValue) ? "ignore" : rule;
  };
  if (!Array.isArray(boundary)) return new Array(rank).fill(ruleOf("boundary", boundary));
  const listed = Array.from(boundary, (value, index) => ruleOf(`boundary[${index}]`, value ?? null));
  if (listed.length === rank) return listed;
  if (listed.length !== axes.length) {
    const wanted = axes.length === rank ? `${rank} axes` : `kernel's ${axes.length} axes or the data's ${rank}`;
    throw new ArgumentError(
      "boundary",
      boundary,
      `is ${describe(boundary)}, but must be one rule, or a list with one for each of the ${wanted}`,
    );
  }
  return Array.from({ length: rank }, (_, axis) => listed[axes.indexOf(axis)] ?? "extend");
}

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
