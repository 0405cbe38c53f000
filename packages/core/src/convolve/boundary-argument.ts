import type { Boundary } from "../engine/problem/options.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { choice } from "../validation/options.js";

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

/**
 * One rule for each of the data's axes. `axes` are those that the kernel runs along, and a list as long as they are
 * follows their order.
 */
export function boundariesOf(boundary: unknown, axes: readonly number[], rank: number, fillValue: number): Boundary[] {
  const ruleOf = (name: string, value: unknown): Boundary => {
    if (SYNONYMS.has(value))
      throw new ArgumentError(name, value, `is ${describe(value)}, which is called "${SYNONYMS.get(value)}" here`);
    const rule = choice(name, value, BOUNDARIES);
    return rule === "fill" && Number.isNaN(fillValue) ? "ignore" : rule;
  };
  if (!Array.isArray(boundary)) return new Array(rank).fill(ruleOf("boundary", boundary));
  const listed = Array.from(boundary, (value, index) => ruleOf(`boundary[${index}]`, value ?? null));
  if (listed.length === axes.length)
    return Array.from({ length: rank }, (_, axis) => listed[axes.indexOf(axis)] ?? "extend");
  if (listed.length === rank) return listed;
  const wanted = axes.length === rank ? `${rank} axes` : `kernel's ${axes.length} axes or the data's ${rank}`;
  const rule = `is ${describe(boundary)}, but must be one rule, or a list with one for each of the ${wanted}`;
  throw new ArgumentError("boundary", boundary, rule);
}
