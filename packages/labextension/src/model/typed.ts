// The options of reading that are typed as text, to and from that text.
import { numberIn } from "./numbers.js";
import type { Part } from "./source.js";

export type TypedField = "missing" | "names" | "skipRows" | "column";

/** What is in a field, and not yet applied. */
export interface Draft {
  field: TypedField;
  text: string;
}

/** What the file's format means for gap values. */
export interface Dialect {
  isText: boolean;
  decimal?: Part["decimal"];
}

export function textOf(field: TypedField, part: Part, { decimal = "." }: Dialect): string {
  if (field === "names") return part.names?.join(", ") ?? "";
  if (field !== "missing") return String(part[field] ?? "");
  const spell = (value: number | string) => (typeof value === "number" ? String(value).replace(".", decimal) : value);
  return part.missing?.map(spell).join("; ") ?? "";
}

/** The option that a field's text stands for. Throws if it stands for none. */
export function partFrom({ field, text: typed }: Draft, dialect: Dialect): Part {
  const text = typed.trim();
  if (text === "") return { [field]: undefined };
  if (field === "missing") return { missing: gapValuesIn(text, dialect) };
  if (field === "names") return { names: text.split(/[,;]/.test(text) ? /[,;]/ : /\s+/).map((name) => name.trim()) };
  const number = /^\d+$/.test(text) ? Number(text) : undefined;
  if (field === "column") return { column: number ?? text };
  if (number === undefined) throw new Error(`Skip lines holds "${text}"; type a whole number there, such as 2.`);
  return { skipRows: number };
}

/** Where the file's decimal mark is a comma, a comma between digits is one here too. Any other comma parts two values. */
function gapValuesIn(text: string, { isText, decimal }: Dialect): (number | string)[] {
  const entries = text.replaceAll("−", "-").split(decimal === "," ? /;|(?<!\d),|,(?!\d)/ : /[;,]/);
  return entries.flatMap((entry): (number | string)[] => {
    const words = entry.split(/\s+/).filter(Boolean);
    // Spaces part numbers, but a phrase such as "no data" is one value.
    if (words.every((word) => Number.isFinite(numberIn(word)))) return words.map(numberIn);
    if (isText && !words.some((word) => /^[+-]?[\d.,]*\d[\d.,]*$/.test(word))) return [entry.trim()];
    throw new Error(
      `Gap values holds "${entry.trim()}"; type ${isText ? "numbers or words" : "numbers"} there, with a semicolon between two, such as -999; -9999.`,
    );
  });
}
