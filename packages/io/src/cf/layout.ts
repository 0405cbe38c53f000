// The variables and attributes of a file to write, by the CF conventions.
import { ArgumentError, type AxisCut, describe, formatDates, roleOf } from "@nanvolve/core/internal";
import type { Axis } from "../contents/labels.js";
import type { OutputLabels } from "../contents/output.js";
import type { Box } from "../contents/stored.js";
import type { Annotated, Companion, Variable, VariableSource } from "../contents/variables.js";
import { attributesFor } from "./attributes.js";
import { dateClockOf } from "./axes.js";
import { boundsAround, coordinateFor, cutCompanion, type Taken, takenBy } from "./cut.js";
import { baseName, isNumeric, namesIn, textOf } from "./dataset.js";
import { dimensionCoordinate, without } from "./labels.js";
import { mappingFor } from "./mapping.js";

export interface Layout {
  globals: Annotated;
  companions: Companion[];
  /** The main array, and then the extras. They are floats, whose gaps are NaN. */
  arrays: Variable[];
  /** A box of the array as it is given, on the dimensions that it is stored with. */
  place(box: Box): Box;
}

export interface ArrayOutline {
  name: string;
  unit: string;
  isFloat32: boolean;
}

interface Dimension {
  name: string;
  length: number;
  /** Undefined for one of length 1 that reading dropped. */
  axis?: number;
}

export function layoutOf(labels: OutputLabels, isFloat32: boolean, extras: ArrayOutline[] = []): Layout {
  const names = new Set<string>();
  const axes = labels.axes.map((axis, index) => ({ ...axis, name: unused(axis.name || `dim_${index}`, names) }));
  const source = labels.source?.cf;
  const inherited =
    source && labels.provenance?.cuts.length === source.axes.length ? inherit(source, labels, axes) : undefined;
  const dimensions =
    inherited?.dimensions ?? axes.map(({ name }, axis) => ({ name, length: labels.shape[axis], axis }));
  const companions = inherited?.companions ?? [];
  for (const [index, axis] of axes.entries())
    if (axis.kind !== "index" && axis.kind !== "channel" && !dimensionCoordinate(companions, axis.name))
      companions.push(newCoordinate(axis, labels.crs?.axes.indexOf(index) ?? -1));
  for (const { name, dimensions: own } of companions) for (const taken of [name, ...own]) names.add(taken);
  for (const { name } of dimensions) names.add(name);
  const mapping = mappingFor(labels, axes, () => unused("crs", names));
  if (mapping) names.add(mapping.name);
  const auxiliary = companions.filter(
    ({ name }) =>
      !dimensions.some((one) => one.name === name) && !companions.some((other) => boundsName(other) === name),
  );
  const links = {
    ...(auxiliary.length > 0 && { coordinates: auxiliary.map(({ name }) => name).join(" ") }),
    ...(mapping && { grid_mapping: mapping.name }),
  };
  // rioxarray lists its grid mapping among the coordinates.
  if (mapping && source && namesIn(source.variable, "coordinates").includes(mapping.name))
    links.coordinates = `${links.coordinates ?? ""} ${mapping.name}`.trim();
  const { own, globals } = attributesFor(labels);
  const main = { name: labels.name || "data", unit: labels.unit, isFloat32 };
  const arrays = [main, ...extras].map(({ name, unit, isFloat32: isShort }, index): Variable => {
    if (index > 0 && names.has(legalName(name)))
      throw new ArgumentError(
        `extras.${name}`,
        name,
        `has the name of another variable of the file, ${describe(legalName(name))}`,
        "rename it",
      );
    const type = isShort ? "f4" : "f8";
    return {
      name: unused(name, names),
      dimensions: dimensions.map((one) => one.name),
      shape: dimensions.map((one) => one.length),
      type,
      attributes: {
        _FillValue: Number.NaN,
        ...(index === 0 && own.attributes),
        ...(unit && { units: unit }),
        ...links,
      },
      types: { ...(index === 0 && own.types), _FillValue: type },
    };
  });
  if (extras.length > 0)
    arrays[0].attributes.ancillary_variables = arrays
      .slice(1)
      .map(({ name }) => name)
      .join(" ");
  const spread = (list: number[], rest: number) =>
    dimensions.map(({ axis }) => (axis === undefined ? rest : list[axis]));
  return {
    globals,
    companions: mapping ? [...companions, mapping] : companions,
    arrays,
    place: (box) => ({ first: spread(box.first, 0), shape: spread(box.shape, 1) }),
  };
}

/** A name that NetCDF allows, that is safe as the name of a Zarr folder, and that a list of names can hold. */
export function legalName(name: string): string {
  const plain = name
    .normalize("NFC")
    .trim()
    .replace(/[\p{C}\s/\\:]/gu, "_")
    .slice(0, 64);
  return /^[\p{L}\p{N}_]/u.test(plain) && !/^(__|zarr\.json$)/.test(plain) ? plain : `v${plain}`;
}

function unused(wanted: string, names: Set<string>): string {
  let name = legalName(wanted);
  for (let count = 2; names.has(name); count++) name = `${legalName(wanted)}_${count}`;
  names.add(name);
  return name;
}

const boundsName = (coordinate: Annotated) =>
  baseName(textOf(coordinate, "bounds") || textOf(coordinate, "climatology"));

/** The source's dimensions and coordinates, as far as they hold for the result. */
function inherit(
  source: VariableSource,
  labels: OutputLabels,
  axes: Axis[],
): { dimensions: Dimension[]; companions: Companion[] } | undefined {
  const { variable } = source;
  const cuts = labels.provenance?.cuts ?? [];
  if (cuts.filter((cut) => cut.axis !== null).length !== axes.length) return undefined;
  // Axes that have changed places by hand are no longer where the cuts say.
  const isMoved = ({ axis }: AxisCut, index: number) =>
    axis !== null && ![-1, source.axes[index]].includes(variable.dimensions.indexOf(axes[axis].name));
  if (cuts.some(isMoved)) return undefined;
  const taken = new Map<string, Taken>();
  const dimensions = variable.dimensions.flatMap((name, place): Dimension | [] => {
    const cut = cuts[source.axes.indexOf(place)];
    if (!cut) return { name: name || `dim_${place}`, length: 1 };
    const [axis, length] = cut.axis === null ? [undefined, 1] : [axes[cut.axis], labels.shape[cut.axis]];
    if (source.companions.some((companion) => companion.dimensions.includes(name)))
      taken.set(name, takenBy(cut, axis, length, variable.shape[place], dimensionCoordinate(source.companions, name)));
    return axis ? { name: axis.name, length, axis: cut.axis as number } : [];
  });
  const bounds = new Set(source.companions.map(boundsName));
  const mappings = namesIn(variable, "grid_mapping").slice(0, 1).map(baseName);
  const companions = source.companions.flatMap((old): Companion[] => {
    if (bounds.has(old.name) || mappings.includes(old.name)) return [];
    const cut = cutCompanion(old, taken, false);
    const isDimension = old === dimensionCoordinate(source.companions, old.name);
    const axis = isDimension ? axes.find(({ name }) => name === taken.get(old.name)?.name) : undefined;
    if (axis && !isNumeric(old)) return cut && axis.kind === "index" ? [{ ...cut, name: axis.name }] : [];
    if (axis && !isSameMeasure(axis, old)) return [];
    const coordinate = axis ? coordinateFor(axis, cut, old) : cut;
    if (!coordinate) return [];
    const oldBounds = source.companions.find(({ name }) => name === boundsName(old));
    let edges = oldBounds && cutCompanion(oldBounds, taken, true);
    if (edges && axis && coordinate.values !== cut?.values) edges = boundsAround(edges, coordinate);
    if (edges) return [coordinate, edges];
    if (!oldBounds) return [coordinate];
    return [{ ...coordinate, attributes: without(coordinate.attributes, ["bounds", "climatology"]) }];
  });
  return { dimensions, companions };
}

/** Whether a coordinate variable's attributes still describe an axis. */
function isSameMeasure(axis: Axis, old: Companion): boolean {
  if (axis.kind === "date" || dateClockOf(old)) return axis.kind === "date" && dateClockOf(old) !== undefined;
  return axis.kind === "number" && [axis.unit, ""].includes(textOf(old, "units"));
}

const TIME_UNITS = { days: 86_400_000, hours: 3_600_000, seconds: 1000, milliseconds: 1, microseconds: 0.001 };

/** `horizontal` is 0 for a map's y, 1 for its x, and otherwise -1. */
function newCoordinate(axis: Axis, horizontal: number): Companion {
  const { name, unit, calendar } = axis;
  const values = axis.values();
  const place = { name, dimensions: [name], shape: [values.length], type: "f8" as const };
  if (axis.kind === "date") {
    // Whole numbers from a near origin are exact, and xarray decodes them exactly.
    const known = values.filter(Number.isFinite);
    const origin = Math.floor((known[0] ?? 0) / TIME_UNITS.days) * TIME_UNITS.days;
    const steps = Object.entries(TIME_UNITS);
    const [step, size] =
      steps.find(([, size]) => size < 1 || known.every((time) => (time - origin) % size === 0)) ?? steps[0];
    const units = `${step} since ${formatDates([origin])[0]}`;
    const attributes = { standard_name: "time", units, calendar: "proleptic_gregorian", axis: "T" };
    return { ...place, attributes, values: values.map((time) => Math.round((time - origin) / size)) };
  }
  const role = roleOf(axis);
  const isDegrees = (role === "latitude" || role === "longitude") && /^(deg|°|$)/i.test(unit);
  const described = isDegrees
    ? {
        standard_name: role,
        units: role === "latitude" ? "degrees_north" : "degrees_east",
        axis: role === "latitude" ? "Y" : "X",
      }
    : horizontal >= 0 && { standard_name: `projection_${"yx"[horizontal]}_coordinate`, axis: "YX"[horizontal] };
  return {
    ...place,
    attributes: { ...(unit && { units: unit }), ...(calendar && { calendar }), ...described },
    values,
  };
}
