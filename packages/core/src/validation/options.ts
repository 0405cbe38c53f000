import { ArgumentError, describe, shown } from "./errors.js";
import { call, joined, literal, option, say } from "./messages.js";

/** Refuses anything but an object whose keys are all `known`. Undefined stands for no options. */
export function checkOptions(owner: string, options: unknown, known: readonly string[]): void {
  if (options === undefined) return;
  if (Object.prototype.toString.call(options) !== "[object Object]") {
    throw new ArgumentError(
      "options",
      options,
      `of ${owner} is ${describe(options)}, but must be an object with any of: ${known.join(", ")}`,
    );
  }
  for (const key of Object.keys(options as object)) {
    if (known.includes(key)) continue;
    const near = nearest(key, known);
    const remedy = near
      ? say`did you mean ${option(near)}?`
      : say`it takes ${joined(
          known.map((name) => option(name)),
          ", ",
        )}`;
    const rule = say`is not an option of ${/^[\w.]+$/.test(owner) ? call(owner) : owner}; ${remedy}`;
    throw new ArgumentError(key, (options as Record<string, unknown>)[key], rule);
  }
}

/** One of `choices`. Undefined gives the first. */
export function choice<Choice extends string>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  if (value === undefined) return choices[0];
  if (choices.includes(value as Choice)) return value as Choice;
  const near = typeof value === "string" ? nearest(value, choices) : undefined;
  const listed = choices.map((word) => `"${word}"`).join(", ");
  throw new ArgumentError(
    name,
    value,
    `is ${describe(value)}, but must be one of ${listed}${near ? `; did you mean "${near}"?` : ""}`,
  );
}

/** A boolean. Undefined gives `fallback`. */
export function flag(name: string, value: unknown, fallback = false): boolean {
  if (value === undefined) return fallback;
  if (typeof value === "boolean") return value;
  throw new ArgumentError(name, value, say`is ${shown(value)}, but must be ${literal(true)} or ${literal(false)}`);
}

/** A number that passes `test`, which `rule` puts in words: "a number from 0 to 1". */
export function numberWhere(name: string, value: unknown, rule: string, test: (value: number) => boolean): number {
  if (typeof value === "number" && test(value)) return value;
  throw new ArgumentError(name, value, `is ${describe(value)}, but must be ${rule}`);
}

/** The candidate that `word` most likely misspells, if one is close. Case and underscores do not count. */
export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const plain = (text: string) => text.toLowerCase().replace(/[_\-\s]/g, "");
  const typed = plain(word.slice(0, 64));
  let best: string | undefined;
  let least = typed.length > 4 ? 3 : 2;
  for (const candidate of candidates) {
    const distance = editDistance(typed, plain(candidate));
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best ?? candidates.find((candidate) => typed.length >= 4 && plain(candidate).startsWith(typed));
}

/** Two neighbours that are swapped count as one edit. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 0; i < a.length; i++) {
    const [above, row] = [rows[i], [i + 1]];
    for (let j = 0; j < b.length; j++) {
      const swapped = i > 0 && j > 0 && a[i] === b[j - 1] && a[i - 1] === b[j] ? rows[i - 1][j - 1] + 1 : Infinity;
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (a[i] === b[j] ? 0 : 1), swapped));
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
