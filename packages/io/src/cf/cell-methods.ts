// Keeps `cell_methods` true. It lists what was done along each axis in turn, as in "area: mean time: maximum".
import type { OutputLabels } from "../contents/output.js";

const ENTRY = /((?:[^\s:()]+:\s*)+)((?:[^\s:()]+(?=\s|$|\()\s*)+(?:\([^)]*\))?)/g;

const WORDS: Record<string, string> = {
  mean: "mean",
  sum: "sum",
  median: "median",
  min: "minimum",
  max: "maximum",
  std: "standard_deviation",
};

/** Besides its dimensions, the attribute may name what has a standard name. */
const STANDARD_NAMES = /^(time|latitude|longitude|depth|height|altitude|air_pressure)$/;

export function cellMethodsAfter(given: string, { provenance, axes }: OutputLabels): string {
  if (!provenance.methods?.length) return given;
  let entries = [...given.matchAll(ENTRY)].map(([, names, method]) => ({
    names: names.split(/:\s*/).slice(0, -1),
    method: method.trim(),
  }));
  const isThere = (name: string) => axes.some((axis) => axis.name === name);
  for (const { along, statistic, isRunning } of provenance.methods) {
    const word = Object.hasOwn(WORDS, statistic) ? WORDS[statistic] : undefined;
    // What was a point is one no longer; nor does an earlier method describe a derivative, or an axis that is gone.
    const holds = (name: string, method: string) =>
      !along.includes(name) || (word && isThere(name) && !method.startsWith("point"));
    entries = entries.map(({ names, method }) => ({ names: names.filter((name) => holds(name, method)), method }));
    const method = `${word}${isRunning ? " (comment: running)" : ""}`;
    const isSaid = (name: string) =>
      word !== "standard_deviation" && entries.filter(({ names }) => names.includes(name)).at(-1)?.method === method;
    if (word)
      entries.push({
        names: along.filter((name) => (isThere(name) || STANDARD_NAMES.test(name)) && !isSaid(name)),
        method,
      });
  }
  return entries.flatMap(({ names, method }) => (names.length > 0 ? `${names.join(": ")}: ${method}` : [])).join(" ");
}
