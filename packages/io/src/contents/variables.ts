// What NetCDF, HDF5 and Zarr have in common: named arrays, on named dimensions, with attributes.

import type { Crs, FloatArray } from "@nanvolve/core";

/** A letter for the kind of number, as in NumPy, and its bytes. */
export type NumberType = "u1" | "i1" | "u2" | "i2" | "u4" | "i4" | "u8" | "i8" | "f2" | "f4" | "f8";

/** Numbers in the array of their own type. Half floats are widened to float32. */
export type StoredNumbers =
  | FloatArray
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array;

export interface Annotated {
  /** Text, a number or a list of either; in Zarr, any JSON. */
  attributes: Record<string, unknown>;
  /** How each numeric attribute is stored, where the format says. */
  types?: Record<string, NumberType>;
  /** NetCDF: whether it says how its text is encoded. */
  isEncoded?: boolean;
  /** The digits of each attribute that is one integer too large for a double, as the usual fill value of int64 is. */
  digits?: Record<string, string>;
}

export interface Variable extends Annotated {
  /** Its path from the top group, such as "sst" or "ocean/sst". */
  name: string;
  /** A name for each axis; empty where it has none. */
  dimensions: string[];
  shape: number[];
  type: NumberType | "text" | "other";
  chunks?: number[];
  /** How it is compressed, in the terms of Deflate. */
  compression?: { level: number; shuffle: boolean };
  /** NetCDF: whether each dimension may grow. */
  unlimited?: boolean[];
  /** NetCDF: for text that is stored as letters, their dimension. */
  characters?: { dimension: string; length: number };
  /** HDF5: for each axis, the path of the variable that is attached as its scale. */
  scales?: (string | undefined)[];
}

/** A small variable with its values as they are stored. */
export interface SmallVariable extends Variable {
  values: FloatArray | string[];
  /** The same, where they are integers too large for doubles, such as times in nanoseconds. These are what is written. */
  exact?: BigInt64Array | BigUint64Array;
}

/** What `write` needs to give a result the form of the variable that it came from. */
export interface VariableSource {
  variable: Variable;
  /** The dimensions that became axes, by their place among the variable's. */
  axes: number[];
  /** The attributes of the file, and of the groups around the variable. */
  globals: Annotated;
  /** Its coordinates, their bounds, its cells' areas and its grid mapping, by names without a path. */
  companions: SmallVariable[];
  /** The variables that its `formula_terms` and `cell_measures` name, besides those. */
  terms?: SmallVariable[];
  /** The reference system as it was read. */
  crs?: Crs;
}
