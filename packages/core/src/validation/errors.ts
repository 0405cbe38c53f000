/** A refused argument. The message is the argument's name, then `rule`: the value received, the rule and the remedy. */
export class ArgumentError extends Error {
  override readonly name = "ArgumentError";
  readonly argument: string;

  constructor(argument: string, received: unknown, rule: string) {
    super(`${argument} ${rule}`);
    this.argument = argument;
    // Not enumerable, so that printing the error does not print a whole array.
    Object.defineProperty(this, "received", { value: received });
  }
}

/** A short spelling of any value, for a message. */
export function describe(value: unknown, depth = 0): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) {
    if (value.length > 8 || depth > 1) return `a list of ${value.length}`;
    return `[${value.map((entry) => describe(entry, depth + 1)).join(", ")}]`;
  }
  const type = Object.prototype.toString.call(value).slice(8, -1);
  if (type !== "Object") return `${/^[AEIO]/.test(type) ? "an" : "a"} ${type}`;
  const keys = Object.keys(value);
  return keys.length === 0 ? "{}" : `{ ${keys.slice(0, 6).join(", ")}${keys.length > 6 ? ", …" : ""} }`;
}

/** Tells the user of a result that may surprise them. Notebooks show it under the cell. */
export function warn(message: string): void {
  console.warn(`nanvolve: ${message}`);
}
