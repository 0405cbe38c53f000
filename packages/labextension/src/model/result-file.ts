// The place, name and format of a saved result.
import type { EncodeOptions } from "@nanvolve/io";
import { nameOf, type Source, type Summary } from "./source.js";

/** What the user has chosen. A null follows the source. */
export interface Destination {
  name: string | null;
  folder: string | null;
  /** Whether a result in its source's format is that whole file, smoothed. */
  isWholeFile: boolean;
}

export const DEFAULT_DESTINATION: Destination = { name: null, folder: null, isWholeFile: true };

const FORMATS = new Map<string, EncodeOptions["format"]>([
  ["fits", "fits"],
  ["fit", "fits"],
  ["fts", "fits"],
  ["nc", "netcdf"],
  ["tif", "tiff"],
  ["tiff", "tiff"],
  ["npy", "npy"],
  ["csv", "csv"],
  ["tsv", "tsv"],
  ["ecsv", "ecsv"],
]);

/** The source's own format where that can be written, and else one that loses nothing. */
export function suggestedName({ source, summary }: { source: Source; summary: Summary }): string {
  const name = nameOf(source);
  const stem =
    source.kind === "variable"
      ? name.replace(/[^\p{ID_Continue}$.]+/gu, "-").replace(/-$/, "")
      : name.replace(/(?<=.)\.[^.]+(\.(gz|fz))?$/i, "");
  return `${stem}-smoothed.${summary.ending === "csv" && /\.tsv(\.gz)?$/i.test(name) ? "tsv" : summary.ending}`;
}

/** Whether a file in this format has room for all that the source holds. */
export function canHoldWhole(format: EncodeOptions["format"], { format: source, hasOthers }: Summary): boolean {
  const kin: Partial<Record<Summary["format"], string[]>> = {
    fits: ["fits"],
    netcdf: ["netcdf"],
    zarr: ["netcdf"],
    text: ["csv", "tsv", "ecsv"],
    tiff: ["tiff"],
  };
  return hasOthers === true && (kin[source]?.includes(format) ?? false);
}

/** The format that a file's name asks for. Throws if the name will not do. */
export function formatOf(name: string): EncodeOptions["format"] {
  if (/[/\\]/.test(name))
    throw new Error(`"${name}" names a folder; give a name only, and choose the folder with the button above it.`);
  const format = FORMATS.get(/.\.([^.]+)$/.exec(name)?.[1].toLowerCase() ?? "");
  if (!format)
    throw new Error(`"${name}" must end in .fits, .nc, .tif, .npy, .csv, .tsv or .ecsv, which sets the format.`);
  return format;
}
