// A file as a list of parts, and what each is to the others. The rules need only names, shapes and attributes.

import type { StoredArray } from "./stored.js";
import type { ErrorKind, FlagRule, SourceInfo } from "./types.js";
import type { NumberType } from "./variables.js";

export type { ErrorKind, FlagRule };

/** One array of a file: an image HDU, a table's column or a variable. */
export interface Part {
  name: string;
  /** As it is read. */
  shape: number[];
  unit: string;
  /** Its keywords or attributes. */
  attributes: Record<string, unknown>;
  /** What it is called in messages, where its name is not its own: "SCI,2". */
  title?: string;
  /** Parts of one scope belong together, as HDUs of one version and columns of one table do. */
  scope?: string;
  /** The name of each axis, where the format has such. */
  dimensions?: string[];
  /** How it is stored, where that is as plain numbers. */
  type?: NumberType;
  /** The value that was stored where reading gives a gap. */
  noData?: number;
}

/** The parts that describe another one's samples. `doubt` says why one cannot be taken unasked. */
export interface Attendants {
  errors: { part: number; kind: ErrorKind; doubt?: string }[];
  flags: ({ part: number; doubt?: string } & FlagRule)[];
  coverage?: number;
  clipped?: number;
}

/** Parts go by their place in the list. */
export interface Roles {
  /** Those that hold measurements, and so are smoothed in a whole file. */
  measurements(): number[];
  attendantsOf(part: number): Attendants;
  /** What a part would mean as errors, or as flags, if the user named it. */
  errorKindOf(part: number, owner?: number): ErrorKind | undefined;
  flagRuleOf(part: number): FlagRule;
}

export interface FileParts extends Roles {
  parts: Part[];
  /** The part that the options name, or else the evident one. */
  chosen(): number;
  /** Its labels are made when they are first asked for. */
  open(part: number): StoredArray;
  /** Adds to a part's `source` what only writing it needs. */
  addDependents?(part: number, source: SourceInfo): void;
  /** For a picture: the band of this name, as a file of its own. */
  band?(name: string, isAsStored: boolean): FileParts | undefined;
  /** The names of what the file holds besides its parts. */
  others?(): string[];
  close?(): void;
}

export const titleOf = ({ title, name }: Part) => title ?? name;

/** The attributes by which a result says how its noise is correlated, and that its flags have been applied. */
export const MARKS = { correlation: "noise_correlation", flagsApplied: "flags_applied" } as const;

/** The same as FITS keywords. A column's are followed by its number. */
export const IMAGE_MARKS = { correlation: "NOISECOR", flagsApplied: "FLAGSAPP" } as const;
export const COLUMN_MARKS = { correlation: "TCORR", flagsApplied: "TFLAG" } as const;

export interface Marks {
  correlation?: string;
  /** Every bad sample is a gap or has been filled, so the flags are not applied again. */
  flagsApplied?: boolean;
}

export function marksOf({ attributes }: Pick<Part, "attributes">): Marks {
  const [correlation, applied] = (["correlation", "flagsApplied"] as const).map(
    (mark) => attributes[MARKS[mark]] ?? attributes[IMAGE_MARKS[mark]],
  );
  return { correlation: typeof correlation === "string" ? correlation : undefined, flagsApplied: Boolean(applied) };
}

/** What `make` gives, which is made when it is first asked for. */
export function lazily<Result>(make: () => Result): () => Result {
  let made: { result: Result } | undefined;
  return () => {
    made ??= { result: make() };
    return made.result;
  };
}

/** A stored array whose labels are made when they are first asked for. */
export function withLazyLabels(stored: Omit<StoredArray, "labels">, make: () => StoredArray["labels"]): StoredArray {
  return Object.defineProperty(stored, "labels", { enumerable: true, get: lazily(make) }) as StoredArray;
}

/** A file that is one array. */
export function onePart(stored: StoredArray): FileParts {
  const { name, shape, unit } = stored.labels;
  return {
    parts: [{ name, shape, unit, attributes: {} }],
    chosen: () => 0,
    open: () => stored,
    measurements: () => [0],
    attendantsOf: () => ({ errors: [], flags: [] }),
    errorKindOf: () => undefined,
    flagRuleOf: () => ({}),
    close: () => stored.close?.(),
  };
}
