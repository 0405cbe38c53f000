// The variables that hold an array's coordinates. Its labels have the last word; the source's stay where they still agree.
import { type AuxCoord, formatDates, roleOf } from "@nanvolve/core/internal";
import type { Axis } from "../contents/labels.js";
import type { OutputLabels } from "../contents/output.js";
import type { SmallVariable } from "../contents/variables.js";
import { coordinatesOf, dateClockOf } from "./axes.js";
import { edgesOf } from "./coordinates.js";
import { boundsAround, withValues } from "./cut.js";
import { boundsName, isNumeric, textOf, without } from "./dataset.js";
import { dimensionCoordinate } from "./labels.js";
import { legalName } from "./names.js";

const isSame = (a: ArrayLike<unknown>, b: ArrayLike<unknown>) =>
  a.length === b.length && Array.prototype.every.call(a, (value, i) => Object.is(value, b[i]));

function holds(companion: SmallVariable, axis: Axis): boolean {
  if (String(companion.dimensions) !== axis.name) return false;
  return isNumeric(companion)
    ? axis.kind !== "text" && isSame(coordinatesOf(companion), axis.values())
    : isSame(companion.values, axis.labels ?? []);
}

/** `inherited` are the source's variables, cut as the array was. */
export function withOwnCoordinates(inherited: SmallVariable[], labels: OutputLabels, axes: Axis[]): SmallVariable[] {
  const all = new Map(inherited.map((companion) => [companion.name, companion]));
  const put = (companion: SmallVariable) => all.set(companion.name, companion);
  const asRead = (name: string) => labels.source?.cf?.companions.find((companion) => companion.name === name);
  for (const [index, axis] of axes.entries()) {
    if (axis.kind === "index" || (axis.kind === "channel" && !axis.labels)) continue;
    const coordinate =
      dimensionCoordinate(inherited, axis.name) ??
      inherited.find((companion) => holds(companion, axis)) ??
      newCoordinate(axis, labels.crs?.axes.indexOf(index) ?? -1);
    put(coordinate);
    const edges = labels.bounds?.[index];
    const kept = all.get(boundsName(coordinate));
    if (edges?.length !== 2 * labels.shape[index] || (kept && isSame(edgesOf(kept, coordinate), edges))) continue;
    const bounds = newBounds(edges, coordinate, asRead(boundsName(asRead(coordinate.name) ?? coordinate)));
    if (!boundsAround(bounds, coordinate)) continue;
    put({ ...coordinate, attributes: { ...coordinate.attributes, bounds: bounds.name } });
    put(bounds);
  }
  for (const aux of labels.auxCoords ?? []) {
    const name = legalName(aux.name);
    const kept = all.get(name);
    if (axes.some((axis) => axis.name === name) || (kept && isNumeric(kept) && isSame(coordinatesOf(kept), aux.data)))
      continue;
    const place = {
      name,
      dimensions: aux.axes.map((axis) => axes[axis].name),
      shape: aux.axes.map((axis) => labels.shape[axis]),
    };
    if (kept) all.delete(boundsName(kept));
    put({ ...newAuxiliary(aux, asRead(name)), ...place });
  }
  return [...all.values()];
}

/** Values in the unit, or on the clock, of a variable. */
function countedAs(variable: SmallVariable, values: Float64Array): Float64Array {
  const clock = dateClockOf(variable);
  return clock ? values.map((value) => (value - clock.origin) / clock.size) : values;
}

function newBounds(edges: Float64Array, coordinate: SmallVariable, old: SmallVariable | undefined): SmallVariable {
  const dimensions = [coordinate.dimensions[0], old?.dimensions[1] || "bnds"];
  const name = old?.name ?? `${coordinate.name}_bnds`;
  return {
    name,
    dimensions,
    shape: [edges.length / 2, 2],
    type: "f8",
    attributes: {},
    values: countedAs(coordinate, edges),
  };
}

function newAuxiliary({ data, role, ...measure }: AuxCoord, old: SmallVariable | undefined): SmallVariable {
  const isAlike = old && (measure.kind === "date" ? dateClockOf(old) : textOf(old, "units") === measure.unit);
  const like = isAlike
    ? withValues(old, countedAs(old, data))
    : newCoordinate({ ...measure, role: role === "area" ? undefined : role, values: () => data }, -1);
  const attributes = without(like.attributes, ["bounds", "axis"]);
  return { ...like, attributes: { ...(role === "area" && { standard_name: "cell_area" }), ...attributes } };
}

const TIME_UNITS = { days: 86_400_000, hours: 3_600_000, seconds: 1000, milliseconds: 1, microseconds: 0.001 };

/** `horizontal` is 0 for a map's y, 1 for its x, and otherwise -1. */
function newCoordinate(axis: Axis, horizontal: number): SmallVariable {
  const { name, unit, calendar } = axis;
  const values = axis.values();
  const place = { name, dimensions: [name], shape: [values.length], type: "f8" as const };
  if (axis.labels) return { ...place, type: "text", attributes: {}, values: axis.labels };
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
