// A Python object in parts, as the package's adapters give it, and what they get back. They only take objects apart and
// put them together: the rules are those of files. packages/python/nanvolve/_objects/parts.py is the other end.
import type { FloatArray, NdArray } from "@nanvolve/core";
import type { Labels } from "@nanvolve/core/internal";
import type { ErrorKind, Part, Roles } from "../contents/parts.js";
import type { ReadOptions } from "../contents/read-options.js";
import type { FileLabels } from "../contents/stored.js";
import type { Variable } from "../contents/variables.js";

/** A variable, an HDU, a column or a coordinate. Its unit is the attribute `units`. */
export interface ObjectPart extends Variable {
  /** Whether Python can give its samples. */
  hasSamples: boolean;
  /** A coordinate's, row-major. With `words`, they are places in that list. */
  values?: NdArray;
  words?: string[];
  /** Whether xarray holds it as a coordinate. */
  isCoordinate?: boolean;
  /** Present while it is as xarray read it, with the `scale_factor` and `add_offset` that were applied. */
  encoding?: Record<string, number>;
  /** A FITS header, as its 80-character images or as keywords. */
  cards?: string[];
  keywords?: Record<string, unknown>;
}

export interface PythonObject {
  /** The kind of file that it is like. A table's part 0 is its coordinate. */
  form: "plain" | "cf" | "fits" | "table";
  parts: ObjectPart[];
  /** The part that the object is. Without one it is a whole file. */
  main: number | null;
  /** Those of the whole: a Dataset's, or a table's notes. */
  attributes?: Record<string, unknown>;
  /** Where the object itself says which part has its errors. */
  errors?: { part: number; kind: ErrorKind } | null;
  /** The axis that is smoothed by default, such as a spectrum's. */
  axis?: number;
  /** Whether it has no room for attributes. */
  isBare?: boolean;
  /** The columns that tell a long table's series apart. False takes all rows as one series. */
  by?: number[] | false;
  /** Whether every column of numbers is a measurement, as in pandas, but for errors and flags. */
  isColumnByColumn?: boolean;
  /** Each plane's beam, in degrees. */
  beams?: BeamRow[];
  /** A FITS file of the tables that hold an image's beams or coordinates. */
  tables?: NdArray;
  /** Each part's samples, where they come with it. */
  samples?: (NdArray | null)[];
}

export type BeamRow = [major: number, minor: number, angle: number];

/** How the array that a call made differs from the part that it came from. */
export interface Outcome {
  shape: number[];
  /** Its unit is that of the result's values, to this power. */
  power: number;
  /** The unit of the result's values, if that has changed. */
  unit?: string;
  /** The lines that the history has gained. */
  history: string[];
  /** How its noise is correlated, and whether flags have been applied, by the names of `MARKS`. */
  marks: Record<string, unknown>;
  /** A variable's new name, its attributes that are new or changed, and those that no longer hold. */
  name?: string;
  attributes?: Record<string, unknown>;
  dropped?: string[];
  /** An image's whole header, and its beam or beams. */
  cards?: string[];
  beams?: BeamRow[];
  /** The bytes of each table that holds its beams or coordinates. */
  tables?: NdArray[];
  /** Present if its samples lie elsewhere than the part's. */
  grid?: Grid;
}

export interface Grid {
  /** The part's axes that remain, and those that were cut, binned or dropped. */
  axes: number[];
  changed: number[];
  /** The coordinates of a series. */
  x?: NdArray;
  /** The variables that hold its coordinates, in the units that they came in. */
  coordinates?: Record<string, { values?: NdArray; transform?: unknown }>;
}

/** An array that a call made. */
export interface Made {
  /** The result's own, or those of its companion. */
  labels: Labels;
  /** The part that it stands in for, and the measurement that it belongs to. */
  part: number;
  owner: number;
  role: "values" | "errors" | "companion";
  /** The parts that no longer hold. */
  void: number[];
}

/** What one kind of object shares with one kind of file. */
export interface Form extends Roles {
  parts: Part[];
  labelsOf(part: number): FileLabels;
  /** What turns a part's numbers into values, in place. Undefined where they are the values. */
  decoderOf?(part: number, options: ReadOptions): ((data: FloatArray) => void) | undefined;
  /** The rows of each series of a long table. */
  series?: number[][];
  /** What the form adds to an outcome. */
  describe?(made: Made, outcome: Outcome): Partial<Outcome>;
}

export const unitOfPart = ({ attributes }: ObjectPart): string =>
  typeof attributes.units === "string" ? attributes.units : "";

export const wordsOf = ({ values, words }: ObjectPart): string[] =>
  Array.from(values?.data ?? [], (value) => (words ? words[value] : String(value)));
