// Spells a call as the command `nanvolve smooth`, in a cell for a Python notebook.
import type { Call } from "./call.js";
import type { CellPlan } from "./code.js";
import type { Part } from "./source.js";

/**
 * The command runs one `smooth` or `smoothTo`, with a width. It cannot tell a number from text that spells one, such as a
 * width in an axis's own numbers, or a column called 2020.
 */
export function hasShellCommand([call, ...more]: Call[], part: Part): boolean {
  const spellsNumber = (value: unknown) =>
    typeof value === "string" && /\d/.test(value) && !Number.isNaN(Number(value));
  if (more.length > 0 || call.kernel || call.varying || call.isWeighted) return false;
  return ![part.column, part.x, ...Object.values(call.options)].some(spellsNumber);
}

/** `output` is the result's path from the notebook's folder. Unlike `!`, `%%sh` expands nothing in the command. */
export function shellCellFor({ data, calls: [call] }: CellPlan, output: string): string {
  if ("variable" in data) throw new Error("A command cannot read a variable.");
  // A path must not pass for a flag.
  const path = data.path.replace(/^-/, "./-");
  const options = { ...data.part, ...call.options, out: output };
  return `%%sh\n${["npx", "nanvolve", "smooth", quoted(path), ...Object.entries(options).flatMap(flagsOf)].join(" ")}`;
}

function flagsOf([option, value]: [string, unknown]): string[] {
  if (value === undefined) return [];
  if (option === "from") return Object.entries(value as object).flatMap(([key, own]) => flagsOf([`from-${key}`, own]));
  const flag = `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  if (typeof value === "boolean") return [value ? flag : `--no${flag.slice(1)}`];
  if (value === null) return [`${flag}=none`];
  if (option === "errors" && typeof value === "object")
    return [
      `${flag}=${quoted(
        Object.entries(value)
          .map((field) => field.join("="))
          .join(),
      )}`,
    ];
  if (option === "missing") return [value].flat().map((each) => `${flag}=${quoted(String(each))}`);
  // A list, and an ellipse's major axis, minor axis and angle, go between commas.
  return [`${flag}=${quoted(typeof value === "object" ? Object.values(value).join() : String(value))}`];
}

function quoted(word: string): string {
  return /^[\w./,+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
