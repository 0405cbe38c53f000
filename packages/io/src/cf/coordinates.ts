// The labels that a variable's companions give besides its axes: cells' bounds and auxiliary coordinates.

import type { AuxCoord } from "@nanvolve/core/internal";
import type { SmallVariable, Variable } from "../contents/variables.js";
import { coordinatesOf, dateClockOf, roleOfVariable } from "./axes.js";
import { boundsAround } from "./cut.js";
import { areaName, baseName, boundsName, isNumeric, textOf } from "./dataset.js";
import { mappingNameOf } from "./grid.js";

/** What serves as the coordinate of a dimension that has none: the names along it, or its latitudes or longitudes alone. */
export function standInFor(companions: SmallVariable[], dimension: string): SmallVariable | undefined {
  const along = companions.filter(({ dimensions }) => dimensions.length === 1 && dimensions[0] === dimension);
  const texts = along.filter(({ type }) => type === "text");
  const angles = along.filter((one) => isNumeric(one) && /^(lat|long)itude$/.test(roleOfVariable(one) ?? ""));
  // Words that repeat, such as the name of an instrument beside each reading, do not name the samples.
  const names = texts.find(({ values }) => new Set(values as string[]).size === values.length);
  const isSeries = along.some((one) => isNumeric(one) && roleOfVariable(one) === "time");
  return isSeries ? undefined : (names ?? (angles.length === 1 ? angles[0] : undefined));
}

/** Bounds have the unit and the calendar of their coordinate. */
export function edgesOf(bounds: SmallVariable, coordinate: SmallVariable): Float64Array {
  const { units, calendar } = coordinate.attributes;
  const own = / since /.test(textOf(bounds, "units")) ? {} : { units };
  return coordinatesOf({ ...bounds, attributes: { ...bounds.attributes, ...own, calendar } });
}

/** The edges of each axis's cells. A climatology's bounds span many years, and are not cells. */
export function boundsOf(
  coordinates: (SmallVariable | undefined)[],
  companions: SmallVariable[],
): (Float64Array | undefined)[] | undefined {
  const bounds = coordinates.map((coordinate) => {
    const stored = coordinate && companions.find(({ name }) => name === baseName(textOf(coordinate, "bounds")));
    if (!coordinate || !stored || !isNumeric(coordinate)) return undefined;
    const around = boundsAround(stored, coordinate);
    const edges = around && edgesOf(around, coordinate);
    return edges?.every((edge, i) => edge !== edges[i ^ 1]) ? edges : undefined;
  });
  return bounds.some(Boolean) ? bounds : undefined;
}

/** `dimensions` are those of the array's axes, and `others` the companions that gave no axis. */
export function auxCoordsOf(variable: Variable, dimensions: string[], others: SmallVariable[]): AuxCoord[] | undefined {
  const passed = new Set([...others.map(boundsName), mappingNameOf(variable)]);
  const found = others.flatMap((companion): AuxCoord | [] => {
    const { name, shape } = companion;
    const axes = companion.dimensions.map((own) => dimensions.indexOf(own));
    const isOnAxes = axes.every((axis, i) => axis >= 0 || shape[i] === 1) && axes.some((axis) => axis >= 0);
    if (!isNumeric(companion) || passed.has(name) || !isOnAxes) return [];
    const isArea = name === baseName(areaName(variable)) || textOf(companion, "standard_name") === "cell_area";
    const role = isArea ? "area" : roleOfVariable(companion);
    const measure = dateClockOf(companion)
      ? ({ kind: "date", unit: "" } as const)
      : ({ kind: "number", unit: textOf(companion, "units") } as const);
    return {
      name,
      ...measure,
      ...(role && { role }),
      axes: axes.filter((axis) => axis >= 0),
      data: coordinatesOf(companion),
    };
  });
  return found.length > 0 ? found : undefined;
}
