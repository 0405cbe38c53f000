// The variables and attributes of a file to write, by the CF conventions.

import { ArgumentError, type AxisCut, describe } from "@nanvolve/core/internal";
import type { Axis } from "../contents/labels.js";
import type { Extra, OutputLabels } from "../contents/output.js";
import type { Box } from "../contents/stored.js";
import type { Annotated, SmallVariable, Variable, VariableSource } from "../contents/variables.js";
import { attributesFor } from "./attributes.js";
import { dateClockOf } from "./axes.js";
import { boundsAround, coordinateFor, cutCompanion, type Taken, takenBy } from "./cut.js";
import { areaName, baseName, boundsName, isNumeric, namesIn, textOf, without } from "./dataset.js";
import { TERMS, termsIn } from "./dependents.js";
import { mappingNameOf } from "./grid.js";
import { dimensionCoordinate } from "./labels.js";
import { mappingFor } from "./mapping.js";
import { legalName } from "./names.js";
import { withOwnCoordinates } from "./own-coordinates.js";

export interface Layout {
  globals: Annotated;
  companions: SmallVariable[];
  /** The main array, and then the extras. All but flags are floats, whose gaps are NaN. */
  arrays: Variable[];
  /** A box of the array as it is given, on the dimensions that it is stored with. */
  place(box: Box): Box;
}

interface Dimension {
  name: string;
  length: number;
  /** Undefined for one of length 1 that reading dropped. */
  axis?: number;
}

export function layoutOf(labels: OutputLabels, isFloat32: boolean, extras: Extra[] = []): Layout {
  const names = new Set<string>();
  const axes = labels.axes.map((axis, index) => ({ ...axis, name: unused(axis.name || `dim_${index}`, names) }));
  const source = labels.source?.cf;
  const inherited =
    source && labels.provenance?.cuts.length === source.axes.length ? inherit(source, labels, axes) : undefined;
  const dimensions =
    inherited?.dimensions ?? axes.map(({ name }, axis) => ({ name, length: labels.shape[axis], axis }));
  const companions = withOwnCoordinates(inherited?.companions ?? [], labels, axes);
  const terms = inherited?.terms ?? [];
  const area = labels.auxCoords?.find(({ role }) => role === "area");
  for (const { name, dimensions: own } of [...companions, ...terms])
    for (const taken of [name, ...own]) names.add(taken);
  for (const { name } of dimensions) names.add(name);
  const mapping = mappingFor(labels, axes, () => unused("crs", names));
  if (mapping) names.add(mapping.name);
  const isListed = (name: string) => source && namesIn(source.variable, "coordinates").includes(name);
  const auxiliary = companions.filter(
    ({ name }) =>
      !dimensions.some((one) => one.name === name) &&
      !(area && name === legalName(area.name) && !isListed(name)) &&
      !companions.some((other) => boundsName(other) === name),
  );
  const links = {
    ...(auxiliary.length > 0 && { coordinates: auxiliary.map(({ name }) => name).join(" ") }),
    ...(mapping && { grid_mapping: mapping.name }),
    ...(area && !(source && areaName(source.variable)) && { cell_measures: `area: ${legalName(area.name)}` }),
  };
  // rioxarray lists its grid mapping among the coordinates.
  if (mapping && isListed(mapping.name)) links.coordinates = `${links.coordinates ?? ""} ${mapping.name}`.trim();
  const { own, globals } = attributesFor(labels);
  const main: Extra = { name: labels.name || "data", unit: labels.unit, type: isFloat32 ? "f4" : "f8" };
  const arrays = [main, ...extras].map(({ name, unit, type, role, kind, attributes }, index): Variable => {
    if (index > 0 && !role && names.has(legalName(name)))
      throw new ArgumentError(
        `extras.${name}`,
        name,
        `has the name of another variable of the file, ${describe(legalName(name))}`,
        "rename it",
      );
    const standard = kind === "sigma" ? textOf(own, "standard_name") : "";
    return {
      name: unused(name, names),
      dimensions: dimensions.map((one) => one.name),
      shape: dimensions.map((one) => one.length),
      type,
      attributes: {
        ...(type[0] === "f" && { _FillValue: Number.NaN }),
        ...attributes,
        ...(standard && { standard_name: `${standard} standard_error` }),
        ...(index === 0 && own.attributes),
        ...(unit && { units: unit }),
        ...links,
      },
      types: { ...(index === 0 && own.types), _FillValue: type, flag_values: type, flag_masks: type },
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
    companions: withoutDangling([...companions, ...terms, ...(mapping ? [mapping] : [])], arrays),
    arrays,
    place: (box) => ({ first: spread(box.first, 0), shape: spread(box.shape, 1) }),
  };
}

/** A formula or a measure that names a variable which the file lacks is taken off. `arrays` are changed in place. */
function withoutDangling(companions: SmallVariable[], arrays: Variable[]): SmallVariable[] {
  const names = new Set([...companions, ...arrays].map(({ name }) => name));
  const sound = (variable: Variable) =>
    without(
      variable.attributes,
      TERMS.filter((key) => termsIn(variable, key).some((name) => !names.has(baseName(name)))),
    );
  for (const array of arrays) array.attributes = sound(array);
  return companions.map((companion) => ({ ...companion, attributes: sound(companion) }));
}

function unused(wanted: string, names: Set<string>): string {
  let name = legalName(wanted);
  for (let count = 2; names.has(name); count++) name = `${legalName(wanted)}_${count}`;
  names.add(name);
  return name;
}

/** The source's dimensions and coordinates, as far as they hold for the result. */
function inherit(
  source: VariableSource,
  labels: OutputLabels,
  axes: Axis[],
): { dimensions: Dimension[]; companions: SmallVariable[]; terms: SmallVariable[] } | undefined {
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
    if ([...source.companions, ...(source.terms ?? [])].some((companion) => companion.dimensions.includes(name)))
      taken.set(name, takenBy(cut, axis, length, variable.shape[place], dimensionCoordinate(source.companions, name)));
    return axis ? { name: axis.name, length, axis: cut.axis as number } : [];
  });
  const bounds = new Set(source.companions.map(boundsName));
  const mapping = mappingNameOf(variable);
  const companions = source.companions.flatMap((old): SmallVariable[] => {
    if (bounds.has(old.name) || old.name === mapping) return [];
    if (old.name === baseName(areaName(variable)) && !labels.auxCoords?.some(({ name }) => name === old.name))
      return [];
    const cut = cutCompanion(old, taken, false);
    const isDimension = old === dimensionCoordinate(source.companions, old.name);
    const axis = isDimension ? axes.find(({ name }) => name === taken.get(old.name)?.name) : undefined;
    if (axis && !isNumeric(old)) return cut && axis.kind === "text" ? [{ ...cut, name: axis.name }] : [];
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
  const terms = (source.terms ?? []).flatMap((old) => cutCompanion(old, taken, false) ?? []);
  return { dimensions, companions, terms };
}

/** Whether a coordinate variable's attributes still describe an axis. */
function isSameMeasure(axis: Axis, old: SmallVariable): boolean {
  if (axis.kind === "date" || dateClockOf(old)) return axis.kind === "date" && dateClockOf(old) !== undefined;
  return axis.kind === "number" && [axis.unit, ""].includes(textOf(old, "units"));
}
