// What a format supplies. Each has a `format.ts`, whose rows join the tables in reading/formats.ts and writing/formats.ts.

import type { Outline, Output } from "./output.js";
import type { FileParts } from "./parts.js";
import type { ReadOptions } from "./read-options.js";
import type { ArrayWriter, Folder, FolderSink, Sink, Source, StoredArray } from "./stored.js";
import type { DatasetWriter, Structure } from "./structure.js";
import type { FileArray, FileInfo, HduInfo } from "./types.js";
import type { Variable } from "./variables.js";

/** A reader has `parts`, or for a file of one array `decode`, `open` or both. `select`, and numbers in `missing`, are applied for it. */
export interface Reader {
  /** The format's name in messages. */
  title: string;
  /** What its files start with, one character for each byte. */
  signatures: readonly string[];
  /** Matches the end of a name in lower case. */
  extensions: RegExp;
  /** The options that it takes. With "missing" among them, that may hold words. */
  options: readonly (keyof ReadOptions)[];
  inspect(source: Source, options: ReadOptions): HduInfo[] | Omit<FileInfo, "format">;
  /** All the arrays of a file that has several. */
  parts?(source: Source, options: ReadOptions): FileParts;
  /** The whole array. Without this, it is read from `open`. */
  decode?(source: Source, options: ReadOptions): FileArray;
  /** The array, to be read by box. */
  open?(source: Source, options: ReadOptions): StoredArray;
}

export type { Outline };

/** An encoder has `encode`, `writer` or both; or `dataset` alone. */
export interface Encoder {
  title: string;
  /** Matches the end of a name in lower case. */
  extensions: RegExp;
  /** Without this, `extras` are refused. */
  takesExtras?: boolean;
  /** The whole file. Without this, it is made by `writer`. */
  encode?(output: Output): Uint8Array;
  /** Starts a file that is written by box. Undefined where this array can only be encoded whole. */
  writer?(outline: Outline, sink: Sink): ArrayWriter | undefined;
  /** Starts a file of variables. */
  dataset?(structure: Structure, sink: Sink | FolderSink): DatasetWriter;
  isFolder?: boolean;
  /** Whether it can take a variable's own files from a folder, as they are. */
  copies?(variable: Variable, folder: Folder): boolean;
  /** Formats of one family hold the same things, so that a whole file of one can be written again as another. */
  family?: "fits" | "variables" | "text";
  /** For a plain table: the delimiters that its extension allows, the usual one first. */
  delimiters?: readonly string[];
  /** For text: whether it has a place for an outline's marks. */
  keepsMarks?: boolean;
}
