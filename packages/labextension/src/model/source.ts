// Where an array comes from, and what the panel knows of it without holding its samples.

export const SAMPLE_NAMES = ["parkes-1904-66.fits", "mauna-loa-co2-weekly.csv"] as const;
export type SampleName = (typeof SAMPLE_NAMES)[number];

/** A table's column: its name, or its number where the name is not enough. */
export type ColumnKey = string | number;

/** Which array of a file to read. These are options of `read`. */
export interface Part {
  hdu?: number;
  layout?: "columns" | "grid";
  column?: ColumnKey;
  x?: ColumnKey | null;
  missing?: number[];
}

/** Paths are those of Jupyter's contents API. */
export type Source =
  | { kind: "file"; path: string; part: Part }
  | { kind: "sample"; name: SampleName; part: Part }
  | { kind: "variable"; name: string; notebook: string };

/** What else could be read from the same file. */
export interface Contents {
  format: "fits" | "npy" | "text" | "png" | "tiff" | "variable";
  hdus: { index: number; name: string; shape: number[]; isTable: boolean; isReadable: boolean }[];
  /** The columns of the table that was read; none for an image. */
  columns: { key: ColumnKey; name: string; isDate: boolean }[];
}

export interface Summary extends Contents {
  /** The part that was read, with the choices that were left open filled in. */
  part: Part;
  shape: number[];
  /** A "picture" has a last axis of colours, which are never mixed. */
  layout: "series" | "map" | "picture" | "cube";
  type: string;
  gaps: number;
  hasFitsHeader: boolean;
  /** The first axis. `from` names the array's property that holds its positions, if one does. */
  x: { name: string; unit: string; first: number; last: number; isDate: boolean; from: "coords" | "x" | "index" };
  warnings: string[];
}

export function nameOf(source: Source): string {
  return source.kind === "file" ? source.path.slice(source.path.lastIndexOf("/") + 1) : source.name;
}
