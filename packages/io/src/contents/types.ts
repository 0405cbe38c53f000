import type { ArrayInput, FloatArray, NdArray } from "@nanvolve/core";
import type { AxisCut, Companions, Labels } from "@nanvolve/core/internal";
import type { TiffSource } from "./tiff-source.js";
import type { NumberType, VariableSource } from "./variables.js";

/** The formats that are read. "text" is CSV, TSV and space-separated text; "netcdf" is NetCDF and any other HDF5. */
export type FileFormat = "fits" | "npy" | "npz" | "text" | "png" | "tiff" | "netcdf" | "zarr";

export type { Header } from "@nanvolve/core/internal";

/** Errors are standard deviations, variances or inverse variances. */
export type ErrorKind = "sigma" | "variance" | "ivar";

/** Which flags are bad. By default, all but 0. */
export interface FlagRule {
  /** Those with any of these bits. */
  bits?: number;
  /** All but those that have `value` in the bits of `mask`, or without a mask equal it. */
  good?: { value: number; mask?: number }[];
}

/** How an array was stored. `write` needs it to give a result its source's form. */
export interface SourceInfo {
  format: FileFormat;
  /** Whether the array is a column of a table. */
  table: boolean;
  /** The stored shape, with any axes of length 1 that reading dropped. */
  shape: number[];
  /** FITS: the HDU's cards as they were written, with their comments. */
  cards: string[];
  /** FITS extensions: the cards of the primary header, where that HDU has no data of its own. */
  primaryCards: string[];
  /** NetCDF, HDF5 and Zarr: the variable, and those that describe it. */
  cf?: VariableSource;
  /** FITS: the coordinates of each -TAB axis, by its number. */
  lookups?: Record<number, { name: string; unit: string; values: Float64Array }>;
  /** FITS: the HDUs that its world keywords name, where they are not followed. Each shifts pixels along one axis, or places several. */
  carried?: { name: string; cards: string[]; data: Uint8Array; axes: number[]; isShift: boolean }[];
  /** Text: whether its times named their zone. They are then written with a Z. */
  isZoned?: boolean;
  /** The errors that gave the variance. */
  errors?: { name: string; kind: ErrorKind };
  /** The flags that have made gaps. */
  flags?: FlagsSource[];
  /** Text: how it spelt its table. Letters beyond ASCII are written after a byte order mark, or in the Western bytes that they were assumed to be. */
  text?: { delimiter: string; decimal?: "." | ","; headings: readonly string[]; letters?: "marked" | "western" };
  tiff?: TiffSource;
}

export interface FlagsSource extends FlagRule {
  name: string;
  /** The number of samples that they mark as bad. */
  count: number;
  /** Whether the file itself gives that rule. */
  isOwnRule: boolean;
  type?: NumberType;
  /** Those that say what the flags mean. */
  attributes: Record<string, unknown>;
  /** The flags themselves, and the cuts that the array had when they were read. */
  samples?: { data: FloatArray | Uint8Array | Int32Array | Uint32Array; shape: number[]; cuts: AxisCut[] };
}

/** An array from a file, with its coordinates, unit and header. */
export interface FileArray extends NdArray, Labels, Companions<FileArray> {
  /** A FITS header, as in `header.BMAJ`. A text file's title and comment lines are in `header.COMMENT`. */
  // biome-ignore lint/suspicious/noExplicitAny: only the file knows a keyword's type, and `header.BMAJ * 3600` must compile
  header: Record<string, any>;
  source: SourceInfo;
}

export interface ColumnInfo {
  name: string;
  unit: string;
  /** "other" columns, such as text, cannot be read. */
  kind: "number" | "date" | "other";
}

/** One HDU of a FITS file, or the content of a file in another format. */
export interface HduInfo {
  index: number;
  name: string;
  kind: "image" | "table" | "empty" | "refused";
  /** An image's shape as it is read; for a table, [rows]. */
  shape: number[];
  columns: ColumnInfo[];
  /** The number of the column that is read by default, if there is an evident one. */
  column?: number;
  /** The number of the column that gives coordinates by default, if any. */
  x?: number;
  /** A text file's decimal mark, unless that is in doubt. */
  decimal?: "." | ",";
  /** How many spectra it holds, where `row` picks one. */
  rows?: number;
  /** Why a "refused" HDU cannot be read. */
  problem?: string;
}

/** One array of a NetCDF, HDF5, Zarr or .npz file. */
export interface VariableInfo {
  /** What to pass as `variable`. */
  name: string;
  /** "coordinate" includes bounds and grid mappings. "other" variables, such as text, cannot be read. */
  kind: "data" | "coordinate" | "other";
  /** The shape as it is read, and the names of those axes. */
  shape: number[];
  axes: string[];
  unit: string;
  /** Its `long_name`, or else its `standard_name`. */
  description: string;
}

export interface FileInfo {
  format: FileFormat;
  /** Empty for a format that has variables. */
  hdus: HduInfo[];
  /** Present for NetCDF, HDF5, Zarr and .npz. */
  variables?: VariableInfo[];
  /** The variable that is read by default, if there is an evident one. */
  variable?: string;
  /** The arrays of measurements, which `smoothFile` smooths, each with the errors and flags that were found for it. */
  measurements?: MeasurementInfo[];
}

export interface MeasurementInfo {
  name: string;
  /** More than one must be settled with the option `errors`. */
  errors: { name: string; kind: ErrorKind }[];
  flags: ({ name: string } & FlagRule)[];
}

export interface EncodeOptions {
  /** "netcdf" is NetCDF-4, and "netcdf3" the classic format with 64-bit offsets. */
  format: "fits" | "npy" | "csv" | "tsv" | "ecsv" | "tiff" | "netcdf" | "netcdf3";
  /** More arrays of the same shape, by name, such as `{ error }`. They become columns, HDUs, variables or bands. */
  extras?: Readonly<Record<string, ArrayInput>>;
}

export interface WriteOptions extends Partial<Omit<EncodeOptions, "format">> {
  /** By default the path's extension gives it. "zarr" is the version of the array's source, or else 3. */
  format?: EncodeOptions["format"] | "zarr" | "zarr2" | "zarr3";
  /** Whether an existing file may be replaced. */
  overwrite?: boolean;
}
