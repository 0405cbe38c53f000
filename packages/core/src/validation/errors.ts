import { literal, option, type Report, reportOf, say, spell, type Words } from "./messages.js";

/** An error of ours. Its message is its report as TypeScript spells it. */
export class ReportedError extends Error {
  readonly code: string;
  declare readonly report: Report;

  constructor(report: Report, options?: ErrorOptions) {
    super(spell(report), options);
    this.code = report.code;
    // Not enumerable, so that printing the error shows its message once.
    Object.defineProperty(this, "report", { value: report });
  }
}

/** A refused argument. The message is the argument's name, then `rule`, which says what is wrong, then the remedies. */
export class ArgumentError extends ReportedError {
  override readonly name = "ArgumentError";
  readonly argument: string;

  constructor(argument: string, received: unknown, rule: Words, ...remedies: Words[]) {
    super(reportOf("invalid-argument", say`${option(argument)} ${rule}`, remedies));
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

/** As `describe`, but true, false and null are spelt as the user's language has them. */
export function shown(value: unknown): Words {
  return typeof value === "boolean" || value === null || value === undefined ? literal(value) : describe(value);
}

export type WarningSink = (warning: Report) => void;

const sinks: WarningSink[] = [(warning) => console.warn(`nanvolve: ${spell(warning)}`)];

/** Tells the user of something that was handled rightly but may surprise them. Notebooks show it under the cell. */
export function warn(code: string, fact: Words, ...remedies: Words[]): void {
  passOn(reportOf(code, fact, remedies));
}

let given = 0;

/** How many warnings this thread has given. */
export const warningsGiven = () => given;

/** Gives a warning that was made elsewhere, such as on another thread. */
export function passOn(warning: Report): void {
  given++;
  sinks[sinks.length - 1](warning);
}

/** Sends the warnings to `sink` while `action` runs, or until its promise settles. The scope that began last gets them. */
export function withWarnings<Result>(sink: WarningSink, action: () => Result): Result {
  const own: WarningSink = (warning) => sink(warning);
  const close = () => void sinks.splice(sinks.indexOf(own), 1);
  sinks.push(own);
  let result: Result | undefined;
  try {
    result = action();
    return result instanceof Promise ? (result.finally(close) as Result) : result;
  } finally {
    if (!(result instanceof Promise)) close();
  }
}
