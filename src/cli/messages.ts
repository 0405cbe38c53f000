// The library's errors and warnings, for a user who has flags and no options.
import { type Report, type Settings, spell, type Token, type WarningSink } from "@nanvolve/core/internal";
import { ALL_FLAGS, flagOf, flatName } from "./flags.js";

const OUTPUT_FLAGS = ["overwrite", "format"];

/** What does a function's work in the shell. */
const COMMANDS: Record<string, string> = { inspect: "nanvolve info", smoothTo: "--beam", read: "nanvolve" };

/** The option of a name such as "to.from.beam" or "boundary[1]". */
const optionOf = (name: string) => flatName(name.replace(/^(to|options)\./, "").replace(/\[.*/, ""));

function flagFor(name: string): string | undefined {
  const known = [optionOf(name), optionOf(name.replace(/\.\w+$/, ""))];
  const found = known.find((own) => Object.hasOwn(ALL_FLAGS, own) || OUTPUT_FLAGS.includes(own));
  return found && flagOf(found);
}

function asArgument(value: unknown): string {
  if (value === null || value === undefined) return "none";
  if (typeof value === "object") return Object.values(value).map(asArgument).join(",");
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

function asSelection([axis, what]: [string, unknown]): string {
  const { index } = what as { index?: number | number[] };
  return `--select '${axis}=${index === undefined ? [what].flat().join("..") : `[${[index].flat().join(":")}]`}'`;
}

function asFlags(given: Settings, prefix = ""): string | undefined {
  const flags = Object.entries(given).map(([name, value]) => {
    if (name === "to" || name === "from") return asFlags(value as Settings, name === "from" ? "from." : "");
    const flag = flagFor(prefix + name);
    if (!flag || value === true) return flag;
    if (value === false) return `--no${flag.slice(1)}`;
    if (ALL_FLAGS[name]?.placeholder === "array" && typeof value === "object") {
      const fields = Object.entries(value as Settings).filter(([, own]) => own !== undefined);
      return `${flag} ${asArgument(fields.map((field) => field.join("=")).join())}`;
    }
    if (name === "select")
      return Object.entries(value as Settings)
        .map(asSelection)
        .join(" ");
    if (name === "missing")
      return [value]
        .flat()
        .map((entry) => `${flag}=${asArgument(entry)}`)
        .join(" ");
    return `${flag} ${asArgument(value)}`;
  });
  return flags.includes(undefined) ? undefined : flags.join(" ");
}

export function inFlags(token: Token): string | undefined {
  if (token.type === "option") return flagFor(token.name);
  if (token.type === "literal") return asArgument(token.value);
  if (token.type === "settings") return asFlags(token.settings);
  if (!token.settings) return COMMANDS[token.name];
  return ["smooth", "smoothTo", "smoothFile", "read"].includes(token.name) ? asFlags(token.settings) : undefined;
}

/** An error's sentence. `file` is named first, unless the sentence starts with it. */
export function messageOf(error: unknown, file?: string): string {
  const {
    message = String(error),
    report,
    file: subject,
  } = error as { message?: string; report?: Report; file?: string };
  const text = report ? spell(report, inFlags) : message;
  return file && subject !== file ? `${file}: ${text}` : text;
}

export function complain(message: string): void {
  console.error(`nanvolve: ${message}`);
}

/** Prints the library's warnings about this file. */
export function warningsAbout(file: string, before = () => {}): WarningSink {
  return (warning) => {
    before();
    complain(`${file}: warning: ${spell(warning, inFlags)}`);
  };
}
