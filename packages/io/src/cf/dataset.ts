// Finds things among a file's variables.

import { ArgumentError, describe, formatShape, nearest, option, say } from "@nanvolve/core/internal";
import type { Box } from "../contents/stored.js";
import type { FileInfo, VariableInfo } from "../contents/types.js";
import type { Annotated, SmallVariable, StoredNumbers, Variable } from "../contents/variables.js";
import { refused } from "../validation/errors.js";

export interface Contents {
  variables: Variable[];
  /** Each group's attributes by its path; that of the top is "". */
  groups: [path: string, annotated: Annotated][];
}

export interface Dataset extends Contents {
  /** The stored values of small variables. Undefined for text that cannot be decoded. */
  valuesOf(variables: Variable[]): (SmallVariable["values"] | undefined)[];
  /** A box of a variable's numbers as they are stored. */
  stored(variable: Variable, box: Box): StoredNumbers;
}

export const baseName = (path: string) => path.slice(path.lastIndexOf("/") + 1);
const parentOf = (path: string) => path.slice(0, Math.max(0, path.lastIndexOf("/")));
export const isNumeric = ({ type }: Variable) => type !== "text" && type !== "other";

/** The groups around a path, from the nearest to the top. */
export function groupsAround(path: string): string[] {
  const parent = parentOf(path);
  return parent === "" ? [""] : [parent, ...groupsAround(parent)];
}

export function textOf({ attributes }: Annotated, key: string): string {
  const [value] = [attributes[key]].flat();
  return typeof value === "string" ? value.trim() : typeof value === "number" ? String(value) : "";
}

export function numbersOf({ attributes }: Annotated, key: string): number[] {
  return [attributes[key]]
    .flat()
    .flatMap((value) => (typeof value === "string" ? value.split(/[\s,]+/).filter(Boolean) : value))
    .flatMap((value) => (typeof value === "number" || !Number.isNaN(Number(value ?? "none")) ? Number(value) : []));
}

/** The names in an attribute such as `coordinates`, or `grid_mapping` in its long form "crs: x y". */
export function namesIn(annotated: Annotated, key: string): string[] {
  return textOf(annotated, key)
    .split(/[\s:,]+/)
    .filter(Boolean);
}

/** The variable that holds the areas of this one's cells; empty if it names none. */
export const areaName = (annotated: Annotated) => /\barea:\s*(\S+)/.exec(textOf(annotated, "cell_measures"))?.[1] ?? "";

/** The variable that holds a coordinate's bounds. */
export const boundsName = (coordinate: Annotated) =>
  baseName(textOf(coordinate, "bounds") || textOf(coordinate, "climatology"));

const indexes = new WeakMap<Variable[], Map<string, Variable>>();

function atPath({ variables }: Contents, path: string): Variable | undefined {
  if (!indexes.has(variables)) indexes.set(variables, new Map(variables.map((variable) => [variable.name, variable])));
  return indexes.get(variables)?.get(path);
}

/** The variable that one refers to: by a path, or by a name in its own group or one around that. */
export function referredTo(contents: Contents, from: Variable, name: string): Variable | undefined {
  if (name.startsWith("/")) return atPath(contents, name.slice(1));
  if (name.startsWith("../")) return referredTo(contents, { ...from, name: parentOf(from.name) }, name.slice(3));
  for (const group of groupsAround(from.name)) {
    const found = atPath(contents, group === "" ? name : `${group}/${name}`);
    if (found) return found;
  }
  return undefined;
}

/** The variable that holds the coordinates of one of a variable's dimensions. */
export function coordinateOf(contents: Contents, variable: Variable, axis: number): Variable | undefined {
  const [name, scale] = [variable.dimensions[axis], variable.scales?.[axis]];
  const found = scale === undefined ? referredTo(contents, variable, name) : atPath(contents, scale);
  if (!name || found?.shape.length !== 1 || found.type === "other") return undefined;
  return (scale !== undefined || found.dimensions[0] === name) && found.shape[0] >= variable.shape[axis]
    ? found
    : undefined;
}

/** The places of the dimensions that become axes: those longer than 1, or else the last. */
export function axesOf({ shape }: Variable): number[] {
  const long = [...shape.keys()].filter((axis) => shape[axis] !== 1);
  return long.length > 0 ? long : [...shape.keys()].slice(-1);
}

const REFERENCES = ["coordinates", "bounds", "climatology", "grid_mapping", "formula_terms", "cell_measures"];
const COORDINATE_NAME = /^(lat|lon|long|latitude|longitude|nav_lat|nav_lon|time|.*_(bnds|bounds))$/i;

function referredBy(contents: Contents, keys: string[]): Set<Variable | undefined> {
  const referring = (variable: Variable) =>
    keys.flatMap((key) => namesIn(variable, key)).map((name) => referredTo(contents, variable, name));
  return new Set(contents.variables.flatMap((variable) => referring(variable).filter((other) => other !== variable)));
}

export function kindsOf(contents: Contents): VariableInfo["kind"][] {
  const described = referredBy(contents, REFERENCES);
  const top = contents.groups.find(([path]) => path === "")?.[1];
  for (const name of top ? namesIn(top, "coordinates") : []) described.add(atPath(contents, name));
  return contents.variables.map((variable) => {
    const isOwnDimension = variable.shape.length === 1 && variable.dimensions[0] === baseName(variable.name);
    if (described.has(variable) || isOwnDimension || "grid_mapping_name" in variable.attributes) return "coordinate";
    return isNumeric(variable) ? "data" : "other";
  });
}

/** The variables that could be meant. Each test is applied unless it would leave none. */
function candidatesOf(contents: Contents): Variable[] {
  const kinds = kindsOf(contents);
  const data = new Set(contents.variables.filter((_, index) => kinds[index] === "data"));
  const ancillary = referredBy(contents, ["ancillary_variables"]);
  const tests = [
    (variable: Variable) => data.has(variable),
    ({ shape }: Variable) => shape.length > 0,
    ({ name }: Variable) => !COORDINATE_NAME.test(baseName(name)),
    (variable: Variable) => !ancillary.has(variable),
  ];
  return tests.reduce(
    (left, test) => (left.some(test) ? left.filter(test) : left),
    contents.variables.filter(isNumeric),
  );
}

const shapeAsRead = (variable: Variable) =>
  variable.shape.length ? axesOf(variable).map((axis) => variable.shape[axis]) : [1];

export function listVariables(contents: Contents): Omit<FileInfo, "format"> {
  const kinds = kindsOf(contents);
  const variables = contents.variables.map(
    (variable, index): VariableInfo => ({
      name: variable.name,
      kind: isNumeric(variable) ? kinds[index] : "other",
      shape: shapeAsRead(variable),
      axes: variable.shape.length ? axesOf(variable).map((axis) => variable.dimensions[axis]) : [""],
      unit: textOf(variable, "units"),
      description: textOf(variable, "long_name") || textOf(variable, "standard_name"),
    }),
  );
  const candidates = candidatesOf(contents);
  return { hdus: [], variables, ...(candidates.length === 1 && { variable: candidates[0].name }) };
}

const MOST_LISTED = 30;

function listed(variables: Variable[]): string {
  const entries = variables
    .slice(0, MOST_LISTED)
    .map((variable) => `${variable.name} ${formatShape(shapeAsRead(variable))}`);
  return entries.join(", ") + (variables.length > MOST_LISTED ? `, and ${variables.length - MOST_LISTED} more` : "");
}

/** The variable with this path, or with this name if only one has it. By default, the one evident data variable. */
export function chooseVariable(contents: Contents, wanted: string | undefined): Variable {
  const { variables } = contents;
  if (wanted === undefined) {
    const candidates = candidatesOf(contents);
    if (candidates.length > 0 && variables.length > 1 && !kindsOf(contents).includes("data"))
      throw refused(
        `holds no numbers but the coordinates ${listed(candidates)}`,
        say`to read one of those, pass ${option("variable", candidates[0].name)}`,
      );
    if (candidates.length === 1) return candidates[0];
    if (candidates.length === 0) throw refused("holds no array of numbers");
    throw refused(
      `has several variables: ${listed(candidates)}`,
      say`pass one, as in ${option("variable", candidates[0].name)}`,
    );
  }
  const path = wanted.replace(/^\/+/, "");
  const tests = [
    (name: string) => name === path,
    (name: string) => name.toLowerCase() === path.toLowerCase(),
    (name: string) => baseName(name) === wanted,
  ];
  const matches =
    tests.map((test) => variables.filter(({ name }) => test(name))).find((found) => found.length > 0) ?? [];
  if (matches.length === 1 && isNumeric(matches[0])) return matches[0];
  const refuse = (rule: string, ...remedies: string[]) =>
    new ArgumentError("variable", wanted, `is ${describe(wanted)}, ${rule}`, ...remedies);
  if (matches.length > 1) throw refuse(`which could be ${listed(matches)}`, "pass its whole path");
  const readable = variables.filter(isNumeric);
  if (matches.length === 1) {
    const content = matches[0].type === "text" ? "text" : "records, complex numbers, lists or text";
    throw refuse(`which holds ${content}; the variables of plain numbers are ${listed(readable) || "none"}`);
  }
  const near = nearest(
    path,
    readable.slice(0, 2000).map(({ name }) => name),
  );
  throw refuse(
    `but the file's variables are ${listed(readable) || "none"}`,
    ...(near ? [`did you mean ${near}?`] : []),
  );
}

/** The dimensions, for a format in which each needs a name. */
export const namedDimensions = ({ dimensions, shape }: Variable) =>
  dimensions.map((name, axis) => name || `dim_${axis}_${shape[axis]}`);

export function without(attributes: Annotated["attributes"], keys: readonly string[]): Annotated["attributes"] {
  return Object.fromEntries(Object.entries(attributes).filter(([key]) => !keys.includes(key)));
}
