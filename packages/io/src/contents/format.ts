// What a format supplies. Each has a `format.ts`, whose rows join the tables in reading/formats.ts and writing/formats.ts.

import type { Extra, Output, OutputLabels } from "./output.js";
import type { FileParts } from "./parts.js";
import type { ArrayWriter, FolderSink, Sink, Source, StoredArray } from "./stored.js";
import type { FileArray, FileInfo, HduInfo, ReadOptions } from "./types.js";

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

/** All that is known of a file before its main array's samples. */
export interface Outline extends OutputLabels {
  isFloat32: boolean;
  extras: Extra[];
}

/** An encoder has `encode`, `writer` or both; or `folder` alone. */
export interface Encoder {
  title: string;
  /** Matches the end of a name in lower case. */
  extensions: RegExp;
  /** Without this, `extras` are refused. */
  takesExtras?: boolean;
  /** The whole file. Without this, it is made by `writer`. */
  encode?(output: Outline & Output): Uint8Array;
  /** Starts a file that is written by box. Undefined where this array can only be encoded whole. */
  writer?(outline: Outline, sink: Sink): ArrayWriter | undefined;
  folder?(outline: Outline, sink: FolderSink): ArrayWriter;
}
