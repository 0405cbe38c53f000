// The name and format of a saved result.
import type { EncodeOptions } from "@nanvolve/io";
import { nameOf, type Source, type Summary } from "./source.js";

const FORMATS = new Map<string, EncodeOptions["format"]>([
  ["fits", "fits"],
  ["fit", "fits"],
  ["fts", "fits"],
  ["npy", "npy"],
  ["csv", "csv"],
  ["tsv", "tsv"],
]);

/** The source's own format where that can be written, and else one that loses nothing. */
export function suggestedName({ source, summary }: { source: Source; summary: Summary }): string {
  const name = nameOf(source);
  const stem = source.kind === "variable" ? name : name.replace(/(?<=.)\.[^.]+(\.(gz|fz))?$/i, "");
  const isText = summary.format === "text" || (summary.layout === "series" && summary.x.from !== "index");
  const text = /\.tsv(\.gz)?$/i.test(name) ? "tsv" : "csv";
  return `${stem}-smoothed.${summary.hasFitsHeader ? "fits" : isText ? text : "npy"}`;
}

/** The format that a file's name asks for. Throws if the name will not do. */
export function formatOf(name: string): EncodeOptions["format"] {
  if (/[/\\]/.test(name))
    throw new Error(`"${name}" names a folder; the result goes beside its source, so give a name only.`);
  const format = FORMATS.get(/.\.([^.]+)$/.exec(name)?.[1].toLowerCase() ?? "");
  if (!format) throw new Error(`"${name}" must end in .fits, .npy, .csv or .tsv, which sets the format.`);
  return format;
}
