// The flags that mirror options of the library, and how each one's text becomes a value. The library checks the values.
import { type Command, InvalidArgumentError } from "commander";

/** The flags' values by their options' names. */
export type Flags = Record<string, unknown>;

type Parse = (text: string, previous: never) => unknown;
type Flag = readonly [spelling: string, help: string, parse?: Parse];

const isNumeric = (text: string) => text.trim() !== "" && !Number.isNaN(Number(text));
const numberOrText = (text: string) => (isNumeric(text) ? Number(text) : text);
const listOf = (text: string) => text.split(",").map((entry) => entry.trim());

function number(text: string): number {
  if (isNumeric(text)) return Number(text);
  throw new InvalidArgumentError("It must be a number.");
}

/** One value, or a list of them. */
function oneOrMore(text: string): unknown {
  const entries = listOf(text).map(numberOrText);
  return entries.length === 1 ? entries[0] : entries;
}

function beam(text: string): unknown {
  const [major, minor, angle = "0", ...more] = listOf(text);
  if (more.length > 0) throw new InvalidArgumentError("It must be a width, or major,minor,angle.");
  return minor === undefined ? numberOrText(major) : { major, minor, angle: number(angle.replace(/\s*deg$/, "")) };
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

export const SMOOTH_FLAGS: Flag[] = [
  [
    "--fwhm <width>",
    "a Gaussian of this FWHM: samples, or with a unit (300km); a,b gives one for each of --axes",
    oneOrMore,
  ],
  ["--sigma <width>", "a Gaussian of this standard deviation", oneOrMore],
  ["--box <width>", "a running mean of this full width", oneOrMore],
  ["--resolving-power <R>", "a Gaussian of FWHM λ/R", number],
  ["--kernel <file>", "any kernel, in samples"],
  [
    "--axes <axes>",
    "names or numbers, with commas; by default those that the unit fits",
    (text) => listOf(text).map(numberOrText),
  ],
  ["--step <width>", "what one sample covers; by default the median step", oneOrMore],
  ["--gaps <rule>", "keep (the default), fill or barrier"],
  ["--boundary <rule>", "ignore (the default), fill, extend, wrap, reflect, mirror or none", oneOrMore],
  ["--weights <file>", "each sample's weight"],
  ["--variance <file>", "each sample's variance, or one number; the result gains its own", numberOrText],
  ["--mask <file>", "non-zero means missing"],
  ["--clip <deviations>", "leave out samples this far from the result", number],
  ["--order <n>", "fit a polynomial to each window", number],
  ["--derivative <n>", "give this derivative of the polynomial", number],
  ["--min-coverage <share>", "give NaN where less of the kernel fell on valid samples", number],
  ["--coverage", "add that share to the result"],
  ["--threads <n>", "the most threads to use", number],
  ["--memory <size>", "the most memory to use, such as 2GB", bytes],
];

export const TARGET_FLAGS: Flag[] = [
  ["--beam <beam>", "60arcsec, or major,minor,angle; common is the smallest that holds every file's and plane's", beam],
  ["--psf <file>", "a point-spread function; needs --from-psf"],
  ["--from-beam <beam>", "the present beam, where the file has none", beam],
  ["--from-psf <file>", "the present point-spread function"],
  ["--from-fwhm <width>", "the present resolution, which makes --fwhm or --resolving-power a target", numberOrText],
  ["--from-sigma <width>", "the same, as a standard deviation", numberOrText],
  ["--from-resolving-power <R>", "the same, as a resolving power", number],
];

export const READ_FLAGS: Flag[] = [
  ["--variable <name>", "the array in a NetCDF, HDF5, Zarr or .npz file"],
  ["--hdu <hdu>", "a FITS HDU: its number, its name, or name,version", oneOrMore],
  ["--column <column>", "the column with the values", numberOrText],
  [
    "--x <column>",
    "the column with the coordinates, or none",
    (text) => (text === "none" ? false : numberOrText(text)),
  ],
  ["--row <n>", "one row or order of a FITS file of several spectra", number],
  ["--select <axis=what>", "read a part: lat=-30..30, time=1998-01, or x=[0:100] in samples; repeatable", selection],
  [
    "--missing <value>",
    "a value or word that marks gaps; repeatable",
    (text, previous: unknown[] = []) => [...previous, numberOrText(text)],
  ],
  ["--layout <layout>", "text: columns or grid"],
  [
    "--delimiter <character>",
    "text: what lies between cells",
    (text) => (text === "\\t" || text === "tab" ? "\t" : text),
  ],
  ["--decimal <mark>", "text: . or ,"],
  ["--date-order <order>", "text: dmy or mdy"],
  ["--century <year>", "text: that of the earliest date, such as 1900, where years have two digits", number],
  ["--encoding <name>", "text: such as windows-1251"],
  ["--skip-rows <n>", "text: lines to pass over at the top", number],
  ["--names <names>", "text: a name for each column, with commas", listOf],
  ["--scale", "TIFF: apply the file's scale and offset"],
  ["--no-palette", "TIFF and PNG: give the stored values, not their colours"],
  ["--hyperstack", "TIFF: arrange ImageJ pages by time, slice and channel"],
];

export function addFlags(command: Command, flags: Flag[]): Command {
  for (const [spelling, help, parse] of flags) {
    if (parse) command.option(spelling, help, parse as (text: string) => unknown);
    else command.option(spelling, help);
  }
  return command;
}

/** `--date-order <order>` is `dateOrder`. */
export function optionNameOf([spelling]: Flag): string {
  return spelling.replace(/^--(no-)?| .*/g, "").replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** The options that these flags were given for. */
export function optionsOf(given: Flags, flags: Flag[]): Flags {
  // The parser makes a flag with `no-` true by default, and has no value for null.
  const isGiven = (flag: Flag) => given[optionNameOf(flag)] !== (flag[0].startsWith("--no-") ? true : undefined);
  const names = flags.filter(isGiven).map(optionNameOf);
  return Object.fromEntries(names.map((name) => [name, name === "x" && given.x === false ? null : given[name]]));
}
