// Spells a call as the command `nanvolve smooth`, in a cell for a Python notebook.
import type { Call } from "./call.js";
import type { CellPlan } from "./code.js";

/** The command has the options of `smooth` and `smoothTo`, but takes no column of errors. */
export function hasShellCommand(call: Call): boolean {
  return (call.name === "smooth" || call.name === "smoothTo") && !call.errors;
}

/** `output` is the result's name, beside the source. Unlike `!`, `%%sh` expands nothing in the command. */
export function shellCellFor({ data, call }: CellPlan, output: string): string {
  if ("variable" in data) throw new Error("A command cannot read a variable.");
  // A path must not pass for a flag.
  const path = data.path.replace(/^-/, "./-");
  const options = { ...data.part, ...call.options, out: path.replace(/[^/]*$/, () => output) };
  return `%%sh\n${["npx", "nanvolve", "smooth", quoted(path), ...Object.entries(options).flatMap(flagsOf)].join(" ")}`;
}

function flagsOf([option, value]: [string, unknown]): string[] {
  if (value === undefined) return [];
  if (option === "from") return Object.entries(value as object).flatMap(([key, own]) => flagsOf([`from-${key}`, own]));
  const flag = `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  // A list, and an ellipse's major axis, minor axis and angle, go between commas.
  return [
    `${flag}=${quoted(typeof value === "object" && value !== null ? Object.values(value).join() : String(value))}`,
  ];
}

function quoted(word: string): string {
  return /^[\w./,+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
