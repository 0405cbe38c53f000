// A file of variables, as it is written.
import type { Box, Folder } from "./stored.js";
import type { Annotated, SmallVariable, StoredNumbers, Variable } from "./variables.js";

/** A file of variables to write. */
export interface Structure {
  /** Each group's attributes by its path, outer ones first. That of the top is "". */
  groups: [path: string, annotated: Annotated][];
  /** Those without `values` have `chunks`, and are written by box. */
  variables: (Variable | SmallVariable)[];
  /** The names of the dimensions that may grow. */
  unlimited: string[];
  /** The source's variable, whose way of storing is followed. */
  model?: Variable;
}

export interface DatasetWriter {
  /** If it gives a shape, each box of that variable must be made of whole blocks of it. */
  blockOf?(variable: Variable): number[] | undefined;
  write(variable: Variable, box: Box, data: StoredNumbers): void;
  /** Copies a variable's own files. */
  copy?(variable: Variable, folder: Folder): Iterable<unknown>;
  finish(): void;
}
