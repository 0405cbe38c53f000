// Where an array comes from, and what the panel knows of it without holding its samples.
import type { FileInfo, ReadOptions } from "@nanvolve/io";

export const SAMPLE_NAMES = ["parkes-1904-66.fits", "mauna-loa-co2-weekly.csv"] as const;
export type SampleName = (typeof SAMPLE_NAMES)[number];

/** A table's column: its name, or its number where the name is not enough. */
export type ColumnKey = string | number;

/** Which array of a file to read, and how. These are options of `read`. */
export interface Part extends Omit<ReadOptions, "select"> {
  hdu?: number;
  missing?: (number | string)[];
}

/** Forgets the choices that were made among a table's columns. */
export const OF_COLUMNS: Part = { column: undefined, x: undefined, row: undefined, by: undefined, errors: undefined };

/** Paths are those of Jupyter's contents API. */
export type Source =
  | { kind: "file"; path: string; part: Part }
  | { kind: "sample"; name: SampleName; part: Part }
  | { kind: "variable"; name: string; notebook: string };

/** What else could be read from the same file. */
export interface Contents {
  format: FileInfo["format"] | "variable";
  hdus: { index: number; name: string; shape: number[]; isTable: boolean; isReadable: boolean }[];
  /** How many orders or other spectra the HDU holds, where it has several. */
  rows?: number;
  /** The arrays of a NetCDF, HDF5 or Zarr file. */
  variables: { name: string; shape: number[] }[];
  /** The columns of the table that was read; none for an image. `errorKind` is what the name suggests, were it errors. */
  columns: { key: ColumnKey; name: string; isDate: boolean; errorKind?: "sigma" | "variance" | "ivar" }[];
  /** Whether the file holds more than the array and its coordinates. */
  hasOthers?: boolean;
  /** A text file's decimal mark. */
  decimal?: Part["decimal"];
}

/** A unit that widths can be given in, and the size of one sample in it. */
export interface Scale {
  unit: string;
  perSample: number;
  /** Whether every sample has that size, along each axis. Otherwise it is a typical one. */
  isExact: boolean;
}

/** Axes that are smoothed together. */
export interface Direction {
  /** "image" for the picture's two axes, or a series' one; "rows" or "columns" for one of them; "extra0" and so on. */
  key: string;
  axes: number[];
  /** Empty unless each of the axes has a name of its own. */
  names: string[];
  geometry: "line" | "spectrum" | "plane" | "sky" | "sphere";
  isEven: boolean;
  /** False along stations or bands, whose order means nothing. */
  hasNeighbours: boolean;
  /** The data's own unit comes first. Samples are not among them. */
  scales: Scale[];
}

/** A beam's widths in arcseconds, and its position angle. */
export interface BeamSize {
  major: number;
  minor: number;
  angle: number;
  /** Whether each plane has its own. These are then the sizes of the largest. */
  varies: boolean;
}

export interface Summary extends Contents {
  /** The part that was read, with the choices that were left open filled in. */
  part: Part;
  shape: number[];
  /** A "picture" has a last axis of colours, which are never mixed. A "cube" has axes beyond the image's two. */
  layout: "series" | "map" | "picture" | "cube";
  type: string;
  gaps: number;
  /** Whether it was opened as a kernel, and cannot be normalised. */
  sumsToZero: boolean;
  /** The name of its errors, if it has any. */
  errors?: string;
  /** The names of the flags that were applied, and how many samples they made gaps. */
  flags?: { names: string[]; count: number };
  /** Whether it was opened as a kernel, and is resampled from a pixel scale of its own. */
  hasPixelScale: boolean;
  isPerBeam: boolean;
  /** The axes of the picture, or a series' one. */
  imageAxes: number[];
  /** The format that keeps all of its labels. */
  ending: "fits" | "nc" | "tif" | "csv" | "npy";
  /** The first axis. `from` says what holds its positions. */
  x: {
    name: string;
    unit: string;
    first: number;
    last: number;
    isDate: boolean;
    /** Whether it holds log10 of wavelengths. */
    isLog: boolean;
    from: "coords" | "x" | "index";
  };
  /** The ways in which it can be smoothed. The first is the usual one. */
  directions: Direction[];
  /** The axes of a cube that are not the image's. */
  extras: { axis: number; name: string }[];
  beam?: BeamSize;
  warnings: string[];
}

export function nameOf(source: Source): string {
  return source.kind === "file" ? source.path.slice(source.path.lastIndexOf("/") + 1) : source.name;
}

/** Whether both are one file or variable, whatever part of it each takes. */
export function isSamePlace(a: Source | undefined, b: Source | undefined): boolean {
  return JSON.stringify({ ...a, part: null }) === JSON.stringify({ ...b, part: null });
}

/** Where `path` is once the file or folder `from` has become `to`. */
export function movedPath(path: string, from: string, to: string): string {
  return path === from || path.startsWith(`${from}/`) ? to + path.slice(from.length) : path;
}

export function movedSource(source: Source, move: (path: string) => string): Source {
  if (source.kind === "file") return { ...source, path: move(source.path) };
  return source.kind === "variable" ? { ...source, notebook: move(source.notebook) } : source;
}
