import type { NdArray } from "@nanvolve/core";
import { ArgumentError, describe, evenAxisOf, formatShape, nearest, option, say, warn } from "@nanvolve/core/internal";
import { type Axis, indexAxes } from "../contents/labels.js";
import { kindBeside, wordBeside } from "../contents/names.js";
import type { ReadOptions } from "../contents/read-options.js";
import type { ColumnInfo, HduInfo } from "../contents/types.js";
import type { NumberType } from "../contents/variables.js";
import { FileError, refused } from "../validation/errors.js";
import { FLUX_NAMES } from "./roles.js";

/** A column of a FITS or text table. Its cells are parsed only if it is used. */
export interface Column extends ColumnInfo {
  /** The heading as the file has it, where that holds the unit as well as the name. */
  heading?: string;
  /** Whether it has a heading and nothing else. */
  isEmpty?: boolean;
  /** Whether it holds the years, months or hours of another column's dates. */
  isDatePart?: boolean;
  /** Whether it holds times that cannot be read as coordinates. */
  isTimes?: boolean;
  /** Whether its dates name their zone. */
  isZoned?: boolean;
  /** How its numbers are stored, where they have a type and no scale. */
  type?: NumberType;
  /** The marks that a result's column has. */
  attributes?: Record<string, unknown>;
  load(): NdArray;
  /** The start and the end of each cell, if it holds intervals of time. */
  bounds?(): Float64Array | undefined;
  /** Its cells as they are written, if it holds text. */
  texts?(): string[];
}

const COORDINATE_NAME = /^(time|date|year|[bhm]?jd|wave|wavelength|wavenumber|lambda|loglam|freq|frequency)$/i;

/** These are as often measured, so they name coordinates only in the first column. */
const LEADING_NAME = /^(x|t|energy|velocity)$/i;

/** Columns that describe the values beside them. */
const COMPANION_NAME = /^(e_.+|(.+[ _])?(err|errors?|uncertainty|unc|variance|ivar|stderr)|coverage|clipped)$/i;

const attends = (name: string, owner: string) =>
  kindBeside(name, owner) ||
  /^(coverage|clipped|flags)$/.test(wordBeside(name, owner) ?? "") ||
  /^(SAP_)?QUALITY$/.test(name);

export const namesCoordinate = (name: string) => COORDINATE_NAME.test(name) || LEADING_NAME.test(name);

const leadsAsCoordinate = ({ name, unit }: Column) => namesCoordinate(name) || unit.includes(" since ");

/** The numbers of the columns that `x` and `column` ask for, or else of the evident ones. */
export function chooseColumns(
  table: readonly Column[],
  options: Pick<ReadOptions, "column" | "x" | "missing">,
): { x: number | undefined; values(): number } {
  const sentinels = sentinelsOf(options);
  const columns = table.map((column) => loadingOnce(asCoordinates(column, sentinels)));
  const named = options.column === undefined ? undefined : findColumn(columns, "column", options.column);
  const namedX = options.x === undefined || options.x === null ? undefined : findColumn(columns, "x", options.x);
  const x = namedX ?? (named && options.x === null ? undefined : evidentX(columns, named));
  return {
    x: x && columns.indexOf(x),
    values() {
      const values = named ?? evidentValues(columns, x);
      if (!values) throw noEvidentValues(columns, x);
      return columns.indexOf(values);
    },
  };
}

/** The values and axes that `column` and `x` ask for, or else the evident ones. */
export function selectColumns(
  table: readonly Column[],
  options: Pick<ReadOptions, "column" | "x" | "missing" | "by">,
): { array: NdArray; axes: Axis[]; name: string; unit: string; x: Column | undefined } {
  const stored = table.map(loadingOnce);
  const choice = chooseColumns(stored, options);
  const values = stored[choice.values()];
  const x = choice.x === undefined ? undefined : asCoordinates(stored[choice.x], sentinelsOf(options));
  const namedX = options.x !== undefined && options.x !== null;
  const array = values.load();
  const axes = indexAxes(array.shape);
  if (x && options.x !== null) {
    const { data, shape } = x.load();
    const axis = shape.length === 1 ? array.shape.indexOf(shape[0]) : -1;
    if (axis >= 0) axes[axis] = toAxis(x, choice.x === choice.values() ? data.slice() : data);
    else if (namedX) {
      const rule = `has shape ${formatShape(shape)}, but must run along one axis of the values, of shape ${formatShape(array.shape)}`;
      throw new ArgumentError("x", options.x, rule, say`pass ${option("x", null)} to count samples`);
    }
    if (axis >= 0 && !namedX && options.by === undefined && turnsBack(data))
      warn(
        "unordered",
        `the coordinates in column ${describe(x.name)} are not in order, and rows stay in the file's order`,
      );
  }
  return { array, axes, name: values.name, unit: values.unit, x: options.x === null ? undefined : x };
}

export const sentinelsOf = ({ missing = [] }: Pick<ReadOptions, "missing">) =>
  [missing]
    .flat()
    .flatMap((value) => (String(value).trim() === "" || Number.isNaN(Number(value)) ? [] : Number(value)));

/** A column with gaps for the values that mark them, except where one is in step with its neighbours, as 0 is in 0, 1, 2. */
export function asCoordinates(column: Column, sentinels: readonly number[]): Column {
  if (sentinels.length === 0 || column.kind !== "number") return column;
  const load = () => {
    const { data, shape } = column.load();
    const marks = data.BYTES_PER_ELEMENT === 4 ? sentinels.map(Math.fround) : sentinels;
    const isInStep = (at: number) => {
      const first = Math.max(0, Math.min(at - 1, data.length - 3));
      const ratio = (data[first + 1] - data[first]) / (data[first + 2] - data[first + 1]);
      return ratio >= 0.25 && ratio <= 4;
    };
    return { data: data.map((value, at) => (marks.includes(value) && !isInStep(at) ? Number.NaN : value)), shape };
  };
  return { ...column, load };
}

export function toAxis({ name, unit, kind }: Column, data: NdArray["data"]): Axis {
  const values = () => (data instanceof Float64Array ? data : new Float64Array(data));
  return { name, unit, kind: kind === "date" ? kind : "number", values };
}

/** What `inspect` says of a table. */
export function describeColumns(columns: readonly Column[]): Pick<HduInfo, "columns" | "column" | "x"> {
  const x = evidentX(columns, undefined);
  const values = evidentValues(columns, x);
  return {
    columns: columns.map(({ name, unit, kind }) => ({ name, unit, kind })),
    ...(values && { column: columns.indexOf(values) }),
    ...(x && { x: columns.indexOf(x) }),
  };
}

export function findColumn(columns: readonly Column[], argument: string, wanted: string | number): Column {
  const fold = (text: string) => text.normalize().trim().toLowerCase();
  const tests: ((column: Column, index: number) => boolean)[] =
    typeof wanted === "number"
      ? [(_, index) => index === wanted]
      : [
          ({ name, heading }) => (heading ?? name) === wanted,
          ({ name, heading }) => [name, heading ?? name].some((text) => fold(text) === fold(wanted)),
        ];
  for (const test of tests) {
    const found = columns.filter(test);
    if (found.length === 1) return found[0];
    if (found.length === 0) continue;
    const numbers = found.map((column) => columns.indexOf(column)).join(" and ");
    throw new ArgumentError(
      argument,
      wanted,
      `is ${describe(wanted)}, the name of columns ${numbers}`,
      "pass a number",
    );
  }
  const names = columns.map((column) => column.name);
  const near = typeof wanted === "string" ? nearest(wanted, names) : undefined;
  const remedy = near
    ? `did you mean ${describe(near)}?`
    : `pass one of them, or a number from 0 to ${names.length - 1}`;
  throw new ArgumentError(argument, wanted, `is ${describe(wanted)}, but the columns are ${listOf(columns)}`, remedy);
}

/** The column that gives coordinates by default. It is never the values, nor the only numbers. */
function evidentX(columns: readonly Column[], values: Column | undefined): Column | undefined {
  const usable = columns.filter((column) => column.kind !== "other");
  if (usable.length < 2) return undefined;
  const first = usable.find((column) => !column.isEmpty) ?? usable[0];
  const x =
    usable.find((column) => column.kind === "date") ??
    (leadsAsCoordinate(first) ? first : undefined) ??
    usable.find((column) => COORDINATE_NAME.test(column.name) && runsOneWay(column) !== false) ??
    (columns.some(({ isTimes }) => isTimes) ? undefined : guessedX(usable, first, values));
  return x === values ? undefined : x;
}

/** The first column, if it runs one way. A measurement may happen to, so a later `t` or `x` is preferred if only it is even. */
function guessedX(columns: readonly Column[], first: Column, values: Column | undefined): Column | undefined {
  // With nothing else to go by, a first column that cannot be parsed counts too, so that its fault is reported.
  const own = first !== values && (runsOneWay(first) ?? !values) ? first : undefined;
  const rival = columns.find((column) => column !== values && /^[xt]$/i.test(column.name) && runsOneWay(column));
  if (!rival || runsOneWay(first) === undefined) return own;
  const isEven = (column: Column) => evenAxisOf(Float64Array.from(column.load().data)) !== undefined;
  const [isOwnEven, isRivalEven] = [own !== undefined && isEven(own), isEven(rival)];
  if (isOwnEven !== isRivalEven) return isRivalEven ? rival : own;
  if (first === values) return rival;
  // Either could be the values, which are then refused as not evident.
  return own && evidentValues(columns, own) === rival && !values ? undefined : own;
}

/** The numeric columns beside x. Those that are empty, or part of x, count only if there is no other. */
export function candidatesOf(columns: readonly Column[], x: Column | undefined): Column[] {
  const numeric = columns.filter((column) => column.kind === "number" && column !== x);
  const measured = numeric.filter((column) => !column.isDatePart);
  return [measured.filter((column) => !column.isEmpty), measured].find(({ length }) => length > 0) ?? numeric;
}

/** The only numbers beside x and their own errors, or the column named flux. */
function evidentValues(columns: readonly Column[], x: Column | undefined): Column | undefined {
  const candidates = candidatesOf(columns, x);
  // Where the values are unreadable, the coordinates beside them must not stand in.
  if (
    columns.length > 1 &&
    candidates.length === 1 &&
    candidates[0] === columns[0] &&
    !x &&
    leadsAsCoordinate(columns[0])
  )
    return undefined;
  const named = FLUX_NAMES.map((pattern) => candidates.filter(({ name }) => pattern.test(name)));
  const measured = candidates.filter(
    ({ name }) => !COMPANION_NAME.test(name) && !candidates.some((owner) => attends(name, owner.name)),
  );
  return [candidates, ...named, measured].find((chosen) => chosen.length === 1)?.[0];
}

function noEvidentValues(columns: readonly Column[], x: Column | undefined): FileError {
  const candidates = candidatesOf(columns, x);
  if (candidates.length < 2) {
    const problem = `has no evident column of numeric values among ${listOf(columns)}`;
    if (candidates.length === 0)
      return refused(`${problem}`, "save the values as plain numbers, without units or signs such as %");
    const column = keyOf(columns, candidates[0]);
    return refused(problem, "save the values as plain numbers", say`pass ${option("column", column)} to read that one`);
  }
  // The example must work, and had better not be a station's number or a second time.
  const likely = candidates.slice(0, 8).filter((column) => runsOneWay(column) === false && varies(column.load().data));
  const column = keyOf(columns, likely.find(({ name }) => /flux|rate|mag/i.test(name)) ?? likely[0] ?? candidates[0]);
  const problem = `has several columns that could be the values: ${listOf(candidates)}`;
  return refused(problem, say`pass one, as in ${option("column", column)}`);
}

/** A column's name, or its number if the name is not its own. */
function keyOf(columns: readonly Column[], column: Column): string | number {
  const isShared = columns.some((other) => other !== column && other.name.toLowerCase() === column.name.toLowerCase());
  return isShared ||
    column.name === "" ||
    column.name.length > 60 ||
    column.name === `column ${columns.indexOf(column)}`
    ? columns.indexOf(column)
    : column.name;
}

function varies(values: NdArray["data"]): boolean {
  const first = values.find((value) => !Number.isNaN(value)) ?? Number.NaN;
  return values.some((value) => value > first || value < first);
}

function listOf(columns: readonly Column[]): string {
  const names = columns.slice(0, 40).map((column) => describe(column.name));
  return names.join(", ") + (columns.length > 40 ? ` and ${columns.length - 40} more` : "");
}

/** Whether a column only rises or only falls, as coordinates do. Undefined if it cannot be parsed. */
export function runsOneWay(column: Column): boolean | undefined {
  try {
    const { data, shape } = column.load();
    return shape.length === 1 && (data.length === 1 || varies(data)) && !turnsBack(data);
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

export function turnsBack(values: ArrayLike<number>): boolean {
  // Most coordinates rise all the way.
  let first = 0;
  while (first + 1 < values.length && values[first + 1] > values[first]) first++;
  let rises = first > 0;
  let falls = false;
  let last = Number.NaN;
  for (let i = first; i < values.length && !(rises && falls); i++) {
    rises ||= values[i] > last;
    falls ||= values[i] < last;
    if (!Number.isNaN(values[i])) last = values[i];
  }
  return rises && falls;
}

export function loadingOnce(column: Column): Column {
  let loaded: NdArray | undefined;
  return { ...column, load: () => (loaded ??= column.load()) };
}
