// The flags that mirror the library's options. They are made from its tables, and the library checks their values.
import { existsSync } from "node:fs";
import {
  KERNEL_OPTIONS,
  MEAN_OPTIONS,
  type OptionTable,
  RESOLUTION_OPTIONS,
  type Option as Row,
  STATISTIC_OPTIONS,
  TARGET_OPTIONS,
  without,
} from "@nanvolve/core/internal";
import { READ_OPTIONS, STREAMING_OPTIONS } from "@nanvolve/io/internal";
import { type Command, InvalidArgumentError, Option } from "commander";

/** The flags' values by their options' names. */
export type Flags = Record<string, unknown>;

const forShell = (table: OptionTable): OptionTable =>
  Object.fromEntries(Object.entries(table).filter(([, row]) => !row.isForPrograms));

/** `from.beam` is `fromBeam`. */
export const flatName = (name: string) => name.replace(/\.(\w)/g, (_, letter: string) => letter.toUpperCase());

export const flagOf = (name: string) => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export const SMOOTH_FLAGS = forShell({
  ...KERNEL_OPTIONS,
  // As a target it may be a file.
  resolvingPower: { ...KERNEL_OPTIONS.resolvingPower, takes: TARGET_OPTIONS.resolvingPower.takes },
  ...STATISTIC_OPTIONS,
  ...MEAN_OPTIONS,
  ...STREAMING_OPTIONS,
});

/** --fwhm and --resolving-power are targets where the present resolution is given. */
export const TARGET_FLAGS = forShell({
  ...without(TARGET_OPTIONS, "fwhm", "resolvingPower"),
  ...Object.fromEntries(Object.entries(RESOLUTION_OPTIONS).map(([name, row]) => [flatName(`from.${name}`), row])),
});

export const READ_FLAGS = forShell(READ_OPTIONS);

export const ALL_FLAGS: OptionTable = { ...SMOOTH_FLAGS, ...TARGET_FLAGS, ...READ_FLAGS };

const isNumeric = (text: string) => text.trim() !== "" && !Number.isNaN(Number(text));
const listOf = (text: string) => text.split(",").map((entry) => entry.trim());

function number(text: string): number {
  if (isNumeric(text)) return Number(text);
  throw new InvalidArgumentError("It must be a number.");
}

/** The parser has no value for null. */
const NONE = Symbol("none");

function parsed({ takes }: Row, text: string): unknown {
  if (takes.includes("null") && text === "none") return NONE;
  if (takes.includes("number") && (isNumeric(text) || takes.every((form) => form === "number"))) return number(text);
  return text;
}

/** One value, or where the option takes a list, several with commas. */
function parsedList(row: Row, text: string): unknown {
  return row.takesList && text.includes(",") ? listOf(text).map((entry) => parsed(row, entry)) : parsed(row, text);
}

function beam(text: string): unknown {
  const [major, minor, angle = "0", ...more] = listOf(text);
  if (more.length > 0) throw new InvalidArgumentError("It must be a width, or major,minor,angle.");
  if (minor !== undefined) return { major, minor, angle: number(angle.replace(/\s*deg$/, "")) };
  return isNumeric(major) ? Number(major) : major;
}

function bytes(text: string): number {
  const [, count, prefix, binary] = /^([\d.]+(?:e\d+)?)\s*(?:([kmgt])(i?))?b?$/i.exec(text) ?? [];
  if (!count) throw new InvalidArgumentError("It must be a size such as 500MB or 2GB.");
  return Number(count) * (binary ? 1024 : 1000) ** (prefix ? "kmgt".indexOf(prefix.toLowerCase()) + 1 : 0);
}

/** `lat=-30..30` and `time=1998-01` are coordinates, and `x=[0:100]` and `x=[3]` count samples. */
function selection(text: string, previous: Flags = {}): Flags {
  const [, axis, what] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (!axis) throw new InvalidArgumentError("It must be axis=value, axis=from..to or axis=[first:end].");
  const indices = /^\[(.*)\]$/.exec(what)?.[1].split(":").map(number);
  const parts = indices ?? what.split("..").map((part) => part.trim());
  const value = parts.length === 1 ? parts[0] : parts;
  return { ...previous, [axis]: indices ? { index: value } : value };
}

/** `ERR` is an array of the input and `noise.fits` another file. `path=noise.fits,kind=sigma` says more. */
function place(text: string): unknown {
  if (!/^(name|path|kind|bits)=/.test(text)) return /[./]/.test(text) && existsSync(text) ? { path: text } : text;
  const fields = text.split(/,(?=(?:name|path|kind|bits)=)/).map((field) => field.split(/=(.*)/s, 2));
  return Object.fromEntries(fields.map(([key, value]) => [key, key === "bits" ? number(value) : value]));
}

/** Kinds of value that the shell writes in a way of its own, by their placeholder, with a hint for the help. */
const NOTATIONS: Record<string, [parse: (text: string, previous: never, row: Row) => unknown, hint?: string]> = {
  beam: [beam, "an ellipse is major,minor,angle"],
  size: [bytes, "such as 2GB"],
  names: [listOf],
  array: [place, "a name, a file, or both as in path=noise.fits,name=RMS,kind=sigma"],
  character: [(text) => (text === "\\t" || text === "tab" ? "\t" : text)],
  value: [(text, previous: unknown[] = [], row) => [...previous, parsed(row, text)], "repeatable"],
  "axis=what": [selection, "lat=-30..30, time=1998-01, or x=[0:100] in samples; repeatable"],
};

/** An option that takes true or false gets `--no-…` too. */
export function addFlags(command: Command, table: OptionTable): Command {
  for (const [name, row] of Object.entries(table)) {
    const { takes, placeholder = "value", choices } = row;
    const [parse, hint] = NOTATIONS[placeholder] ?? [(text: string) => parsedList(row, text)];
    const help = [row.help, hint ?? choices?.join(" | ")].filter(Boolean).join("; ");
    if (takes.every((form) => form === "boolean")) command.option(flagOf(name), row.help);
    else
      command.option(`${flagOf(name)} <${placeholder}>`, help, (text, previous) => parse(text, previous as never, row));
    if (takes.includes("boolean")) command.addOption(new Option(`--no${flagOf(name).slice(1)}`).hideHelp());
  }
  return command;
}

/** The options that these flags were given for. */
export function optionsOf(given: Flags, table: OptionTable): Flags {
  const names = Object.keys(table).filter((name) => given[name] !== undefined);
  return Object.fromEntries(names.map((name) => [name, given[name] === NONE ? null : given[name]]));
}
