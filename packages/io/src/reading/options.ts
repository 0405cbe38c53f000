import { ArgumentError, checkAgainst, describe, type OptionTable, option, say, shown } from "@nanvolve/core/internal";
import type { Reader } from "../contents/format.js";
import { type DecodeOptions, READ_OPTIONS } from "../contents/read-options.js";

export function checkReadOptions(owner: string, options: DecodeOptions, table: OptionTable): void {
  checkAgainst(owner, options, table);
  if (options.layout === "grid" && options.column !== undefined) {
    const rule = say`picks one column, but ${option("layout", "grid")} reads them all`;
    throw new ArgumentError("column", options.column, rule, "leave one out");
  }
}

/** Refuses an option that this format would have to ignore. Every file has a part 0, as `inspect` lists it. */
export function checkApplicable(options: DecodeOptions, reader: Pick<Reader, "title" | "options">): void {
  for (const [name, value] of Object.entries(options)) {
    if (!(name in READ_OPTIONS) || value === undefined || value === null) continue;
    if (
      ["select", "errors", "flags", "bits"].includes(name) ||
      (reader.options as readonly string[]).includes(name) ||
      (name === "hdu" && value === 0)
    )
      continue;
    if (name === "missing") {
      if (![value].flat().some((entry) => typeof entry === "string")) continue;
      const rule = `is ${describe(value)}, but a ${reader.title} file holds no words`;
      throw new ArgumentError(name, value, rule, "pass numbers");
    }
    const isVariable = ["hdu", "column"].includes(name) && reader.options.includes("variable");
    const rule = say`is ${shown(value)}, but a ${reader.title} file has no use for it`;
    throw new ArgumentError(name, value, rule, isVariable ? say`pass ${option("variable")}` : "leave it out");
  }
}
