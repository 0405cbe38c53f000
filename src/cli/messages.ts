// The library's errors and warnings, for a user who has flags and no options.
import { optionNameOf, READ_FLAGS, SMOOTH_FLAGS, TARGET_FLAGS } from "./flags.js";

const NAMES = [...[...SMOOTH_FLAGS, ...TARGET_FLAGS, ...READ_FLAGS].map(optionNameOf), "overwrite", "format"];
const NAME = `(${NAMES.join("|")})`;
/** Stands for text in quotes, which is the user's own and is left as it is. */
const QUOTED = "\\u{e000}\\d+\\u{e001}";
const VALUE = `(${QUOTED}|\\[[^\\]]*\\]|true|false|null|-?\\d[\\d.e+-]*(?<!\\.))`;

const flagOf = (name: string) => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function withValue(name: string, value: string): string {
  if (value === "true") return flagOf(name);
  if (value === "false") return flagOf(name).replace("--", "--no-");
  const entries = value.replace(/^\[|\]$/g, "").split(", ");
  if (name === "missing") return entries.map((entry) => `--missing=${entry}`).join(" ");
  return `${flagOf(name)} ${value === "null" ? "none" : entries.join(",")}`;
}

const REWRITES: [pattern: string, replace: (match: string, ...groups: string[]) => string][] = [
  ["^(?:to|options)\\.", () => ""],
  ["\\bsmoothTo\\(\\w+, (\\{[^}]*\\})\\)", (_, options) => options],
  ["\\bsmoothTo's ", () => ""],
  [
    `\\{ major: ${VALUE}, minor: ${VALUE}, angle: ${VALUE} \\}`,
    (_, major, minor, angle) => `[${major}, ${minor}, ${angle}]`,
  ],
  ["\\bselect: \\{ (\\w+): \\{ index: (\\d+) \\} \\}", (_, axis, index) => `--select '${axis}=[${index}]'`],
  ["a list \\[from, to\\] of those, or \\{ index \\}", () => "a range from..to of those, or [index]"],
  ["give it its own select, as in \\{ path, select \\}", () => "cut that file to the same part first"],
  [",? or (?:smooth it (?:from file to file )?with smoothFile)|use smoothFile, or ", () => ""],
  ["\\bthat inspect lists", () => "that nanvolve info lists"],
  [
    "\\bfrom(?:\\.|: \\{ )(\\w)(\\w*)(?:(: [^}]*?)? \\})?",
    (_, first, rest, value = "") => `from${first.toUpperCase()}${rest}${value}`,
  ],
  [
    `\\{ (${NAME}: ${VALUE}(?:, ${NAME}: ${VALUE})*) \\}`,
    (_, options) => options.replace(new RegExp(`, (?=${NAME}: )`, "gu"), " "),
  ],
  [`\\b${NAME}: ${VALUE}`, (_, name, value) => withValue(name, value)],
  ["\\{ major, minor, angle \\}", () => "major,minor,angle"],
  // Names that are ordinary words too are flags only where a sentence treats them so.
  [
    `(?<=^|\\b[Pp]ass |\\bleave out |\\b(?:it|one|them|many|axis|which) in |\\b(?:choose|one|go) with )${NAME}\\b`,
    flagOf,
  ],
  ["(?<=\\b(?:use|with) )(?:mask|weights|select)\\b|(?<=\\b(?:each of|leave) )axes\\b", flagOf],
  [`(?<!-)\\b(${NAMES.filter((name) => /[A-Z]/.test(name)).join("|")})\\b`, flagOf],
  [`(?<=--[a-z-]+(?:,| or| and) )${NAME}(?=[,;]| or | and |$)`, flagOf],
  ["\\b(?:with |use )?smoothTo\\b", (match) => match.replace("smoothTo", "--beam")],
];

export function inFlags(message: string): string {
  const quoted: string[] = [];
  const bare = message.replace(/"(?:[^"\\]|\\.)*"/g, (text) => `\u{e000}${quoted.push(text) - 1}\u{e001}`);
  return REWRITES.reduce((text, [pattern, replace]) => text.replace(new RegExp(pattern, "gu"), replace), bare).replace(
    /\u{e000}(\d+)\u{e001}/gu,
    (_, index: string) => quoted[Number(index)],
  );
}

/** An error's sentence. `file` is named first, unless the sentence starts with it. */
export function messageOf(error: unknown, file?: string): string {
  const {
    message = String(error),
    problem,
    file: subject,
  } = error as { message?: string; problem?: string; file?: string };
  if (problem !== undefined) return `${subject === file || !file ? "" : `${file}: `}${subject} ${inFlags(problem)}`;
  const text = (error as Error).name === "ArgumentError" ? inFlags(message) : message;
  return file ? `${file}: ${text}` : text;
}

export function complain(message: string): void {
  console.error(`nanvolve: ${message}`);
}

/** From now on the library's warnings name flags, and the file that `current` gives. */
export function rewordWarnings(current: () => string, before = () => {}): void {
  console.warn = (message: string) => {
    before();
    complain(`${current()}: warning: ${inFlags(String(message).replace(/^nanvolve: /, ""))}`);
  };
}
