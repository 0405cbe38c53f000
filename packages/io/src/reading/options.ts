import { ArgumentError, checkOptions, choice, describe, flag } from "@nanvolve/core/internal";
import type { Reader } from "../contents/format.js";
import { type DecodeOptions, TEXT_OPTIONS } from "../contents/types.js";

const FLAGS = ["scale", "palette", "hyperstack"] as const;
export const READ_OPTIONS = [
  "hdu",
  "column",
  "x",
  "missing",
  "variable",
  "select",
  "row",
  ...FLAGS,
  ...TEXT_OPTIONS,
] as const;

const isText = (value: unknown) => typeof value === "string";
const isIndex = (value: unknown) => Number.isInteger(value) && (value as number) >= 0;
const isKey = (value: unknown) => isText(value) || isIndex(value);

const RULES: [option: keyof DecodeOptions, rule: string, test: (value: unknown) => boolean][] = [
  ["name", "the file's name", isText],
  [
    "hdu",
    'a number from 0, a name, or a name and version such as ["SCI", 2]',
    (value) => isKey(value) || (Array.isArray(value) && value.length === 2 && isText(value[0]) && isIndex(value[1])),
  ],
  ["column", "a column's name, or its number from 0", isKey],
  ["x", "a column's name, its number from 0, or null", (value) => value === null || isKey(value)],
  [
    "missing",
    "a number, a word, or a list of them",
    (value) => [value].flat().every((entry) => isText(entry) || typeof entry === "number"),
  ],
  ["delimiter", 'one character, such as ";" or "\\t"', (value) => isText(value) && /^[^"\r\n\d]$/.test(value)],
  ["variable", 'a name such as "sst", or a path such as "ocean/sst"', isText],
  ["row", "a row's number from 0", isIndex],
  ["encoding", 'a name such as "windows-1251"', isText],
  ["century", "a year such as 1900 or 2000", (value) => isIndex(value) && /^\d\d00$/.test(String(value))],
  ["skipRows", "a whole number of lines", isIndex],
  ["names", "a list of strings", (value) => Array.isArray(value) && value.every(isText)],
];

export function checkReadOptions(owner: string, options: DecodeOptions, known: readonly string[]): void {
  checkOptions(owner, options, known);
  for (const [option, rule, test] of RULES) {
    const value = options[option];
    if (value !== undefined && !test(value))
      throw new ArgumentError(option, value, `is ${describe(value)}, but must be ${rule}`);
  }
  for (const option of FLAGS) flag(option, options[option]);
  choice("layout", options.layout, ["columns", "grid"]);
  choice("decimal", options.decimal, [".", ","]);
  choice("dateOrder", options.dateOrder, ["dmy", "mdy", "ymd"]);
  if (options.layout === "grid" && options.column !== undefined)
    throw new ArgumentError(
      "column",
      options.column,
      'picks one column, but layout: "grid" reads them all; leave one out',
    );
}

/** Refuses an option that this format would have to ignore. Every file has a part 0, as `inspect` lists it. */
export function checkApplicable(options: DecodeOptions, reader: Pick<Reader, "title" | "options">): void {
  for (const option of READ_OPTIONS) {
    const value = options[option];
    if (value === undefined || value === null || option === "select" || reader.options.includes(option)) continue;
    if (option === "hdu" && value === 0) continue;
    if (option === "missing" && !([value].flat() as unknown[]).some(isText)) continue;
    const instead = ["hdu", "column"].includes(option) && reader.options.includes("variable");
    const remedy =
      option === "missing"
        ? "holds no words; pass numbers"
        : `has no use for it; ${instead ? "pass variable" : "leave it out"}`;
    throw new ArgumentError(option, value, `is ${describe(value)}, but a ${reader.title} file ${remedy}`);
  }
}
