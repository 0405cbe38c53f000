// Astropy's ECSV. Its header is YAML, of which JSON is a part: that is what is written, and only a few plain fields are read.
import { damaged } from "../../validation/errors.js";
import { type Notes, soundNotes } from "../parsing/notes.js";
import { SPACES } from "../parsing/records.js";
import type { DeclaredColumn, TextTable } from "../parsing/table.js";

export type EcsvColumn = Omit<DeclaredColumn, "gap">;

const OURS = /^(?: {2}|- )(history|nanvolve): ([[{].*)/;

/** The comment lines, and the cells of the line of names below them. `source` is the table that is being written again. */
export function ecsvHeader(
  given: EcsvColumn[],
  { history, ...notes }: Notes,
  source: Partial<Pick<TextTable, "meta" | "keywords" | "comments">> = {},
): { header: string; headings: string[] } {
  // YAML and Python both end a line at characters that JSON leaves as they are.
  const json = (value: unknown) =>
    JSON.stringify(value).replace(
      /[\x7f-\x9f\u2028\u2029]/g,
      (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
  const columns = given.map((column) => ({ ...column, name: column.name.replace(/[\s\p{Cc}]+/gu, " ").trim() }));
  const entries = columns.map(({ name, unit, isText, yaml }) =>
    yaml
      ? `- ${yaml.trimEnd()}`
      : `- {name: ${json(name)}, ${unit && `unit: ${json(unit)}, `}datatype: ${isText ? "string" : "float64"}}`,
  );
  const { keywords, comments = [] } = source;
  // astropy has IPAC's keywords in this form.
  const valued = Object.entries(keywords ?? {}).map(([key, value]) => [key, { value }]);
  const said = { keywords: valued.length > 0 && Object.fromEntries(valued), comments: comments.length > 0 && comments };
  const meta = source.meta ?? [
    "meta:",
    ...Object.entries(said).flatMap(([key, own]) => (own ? `  ${key}: ${json(own)}` : [])),
  ];
  const lead = meta[0].includes("!!omap") ? "- " : "  ";
  const lines = [
    "%ECSV 1.0",
    "---",
    "delimiter: ','",
    "datatype:",
    ...entries.flatMap((entry) => entry.split("\n")),
    ...meta,
    `${lead}history: ${json(history)}`,
    `${lead}nanvolve: ${json(notes)}`,
  ];
  return {
    header: lines.map((line) => `# ${line}\n`).join(""),
    headings: columns.map(({ name }) => (/^#|[,"]/.test(name) ? `"${name.replaceAll('"', '""')}"` : name)),
  };
}

/** `lines` are the comment lines after the first. */
export function parseEcsvHeader(lines: string[]): {
  columns: DeclaredColumn[];
  cells: string;
  comments: string[];
  notes: Notes;
  meta: string[];
} {
  const yaml = lines.map((line) => line.replace(/^# ?/, ""));
  const text = `${yaml.join("\n")}\n`;
  const entries = (/^datatype:.*\n((?:[- ].*\n|\n)*)/m.exec(text)?.[1] ?? "").split(/^ ?- /m).slice(1);
  const columns = entries.map((entry): DeclaredColumn => {
    const [name, unit, type] = ["name", "unit", "datatype"].map((key) => scalarOf(entry, key));
    return { name, unit, isText: type === "string", ...(/^- /m.test(text) && { yaml: entry }) };
  });
  if (columns.length === 0) throw damaged("its ECSV header lists no columns");
  const { history, nanvolve } = Object.fromEntries(yaml.map(ownEntry).filter(({ length }) => length > 0));
  const [, form = "", block = ""] = /^meta:(.*)\n((?:[- ].*\n|\n)*)/m.exec(text) ?? [];
  const others = block
    .split("\n")
    .slice(0, -1)
    .filter((line) => ownEntry(line).length === 0);
  // Entries can be added only to a block, in the form that astropy writes. Any other goes inside one.
  const isOpen =
    form.trim() === "!!omap" ? others[0]?.startsWith("- ") : form.trim() === "" && /^ {2}\w|^$/.test(others[0] ?? "");
  return {
    meta: isOpen ? [`meta:${form}`, ...others] : ["meta:", `  source:${form}`, ...others.map((line) => `    ${line}`)],
    columns,
    cells: scalarOf(/^delimiter:.*/m.exec(text)?.[0] ?? "", "delimiter") || SPACES,
    comments: nanvolve ? [] : yaml.filter((line) => line !== "---"),
    notes: soundNotes({ ...nanvolve, history }),
  };
}

function ownEntry(line: string): unknown[] {
  const [, key, value] = OURS.exec(line) ?? [];
  try {
    return key ? [key, JSON.parse(value)] : [];
  } catch {
    // Another program has written it, in more of YAML than JSON has.
    return [];
  }
}

/** The value of a key in a YAML mapping, in braces or on lines of its own. Quoted text hides any key inside it. */
function scalarOf(mapping: string, key: string): string {
  const fields = /(?:^ {0,3}|[{,]\s*)(\w+): +('(?:[^']|'')*'|"(?:[^"\\]|\\.)*"|[^,{}\n]*)/gm;
  const value = [...mapping.matchAll(fields)].find(([, name]) => name === key)?.[2].trim() ?? "";
  if (value.startsWith("'")) return value.slice(1, -1).replaceAll("''", "'");
  if (!value.startsWith('"')) return value;
  const character = (_: string, code: string) =>
    code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : code === "t" ? "\t" : code;
  return value.slice(1, -1).replace(/\\(x[\da-f]{2}|u[\da-f]{4}|.)/gi, character);
}
