// JavaScript's names and Python's.
import type { Token } from "@nanvolve/core/internal";

/** `from_` is `from`, which Python reserves. */
export function toCamelCase(name: string): string {
  return name.replace(/_$/, "").replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
}

export function toSnakeCase(name: string): string {
  return name === "from" ? "from_" : name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** The functions that Python has, besides the kernels. */
const CALLS =
  "convolve convolveFft smooth smoothTo interpolateNans rebin collapse commonBeam varconvolve plot compare".split(" ");

/** A token of a message, as a user of Python would write it. */
export function inPython(token: Token): string | undefined {
  if (token.type === "literal") return sourceOf(token.value);
  if (token.type === "settings") return keywordsOf(token.settings);
  if (token.type === "option") {
    const [name, ...keys] = token.name.split(".").map(toSnakeCase);
    return name + keys.map((key) => `["${key}"]`).join("");
  }
  if (!CALLS.includes(token.name) && !token.name.startsWith("kernels.")) return undefined;
  return toSnakeCase(token.name) + (token.settings ? `(data, ${keywordsOf(token.settings)})` : "");
}

/** Each name with its value, where "from.beam" is a dict under `from_`. */
function fieldsOf(given: object): [string, string][] {
  return Object.entries(given).map(([key, value]) => {
    const [name, ...inner] = key.split(".");
    return [toSnakeCase(name), sourceOf(inner.length > 0 ? { [inner.join(".")]: value } : value)];
  });
}

function keywordsOf(given: object): string {
  return fieldsOf(given)
    .map(([name, value]) => `${name}=${value}`)
    .join(", ");
}

const CONSTANTS = new Map<unknown, string>([
  [true, "True"],
  [false, "False"],
  [null, "None"],
  [undefined, "None"],
  [Number.NaN, "np.nan"],
  [Number.POSITIVE_INFINITY, "np.inf"],
]);

function sourceOf(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(sourceOf).join(", ")}]`;
  if (typeof value !== "object" || value === null) return CONSTANTS.get(value) ?? JSON.stringify(value);
  const items = fieldsOf(value).map(([name, field]) => `${JSON.stringify(name)}: ${field}`);
  return `{${items.join(", ")}}`;
}
