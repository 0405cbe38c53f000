// A variable's horizontal grid: which axes it has, and its reference system.
import type { Crs } from "@nanvolve/core";
import { evenAxisOf } from "@nanvolve/core/internal";
import type { Axis } from "../contents/labels.js";
import { factorToSystem, linearUnitOf, MAP_SLACK, metresOfCode, type System, systemOfWkt } from "../contents/maps.js";
import type { Annotated, Variable } from "../contents/variables.js";
import { baseName, namesIn, numbersOf, textOf } from "./dataset.js";
import { wktOfMapping, wktOfOther } from "./projections.js";

type Pair = [row: number, column: number];

/** The axes of a map's rows (y) and columns (x). `coordinates` has the variable of each axis. */
export function horizontalPair(
  axes: Axis[],
  coordinates: (Annotated | undefined)[],
  hasMapping: boolean,
): Pair | undefined {
  const find = (role: string, letter: string) =>
    axes.findIndex((axis, index) => {
      const variable = coordinates[index] ?? { attributes: {} };
      const isMarked = textOf(variable, "axis").toLowerCase() === letter;
      const isProjected = textOf(variable, "standard_name").startsWith(`projection_${letter}_`);
      return axis.role === role || isMarked || isProjected || (hasMapping && axis.name.toLowerCase() === letter);
    });
  const pair: Pair = [find("latitude", "y"), find("longitude", "x")];
  if (!pair.includes(-1) && pair[0] !== pair[1]) return pair;
  return hasMapping && axes.length >= 2 ? [axes.length - 2, axes.length - 1] : undefined;
}

/** The transform that even coordinates give, in the system's unit. A `stated` one that agrees with them has more of its digits. */
export function transformOf(row: Axis, column: Axis, system: System, stated: Crs["transform"]): Crs["transform"] {
  const [y, x] = [row, column].map((axis) => {
    const values = axis.values();
    const { first = Number.NaN, step = Number.NaN } = (axis.kind === "number" && evenAxisOf(values, MAP_SLACK)) || {};
    const factor = factorToSystem(axis.unit, system) ?? Number.NaN;
    return { edge: factor * (first - step / 2), step: factor * step, length: values.length };
  });
  if (Number.isNaN(x.edge + y.edge)) return undefined;
  const agrees = (own: typeof x, step: number, edge: number) =>
    Math.abs(own.edge - edge) + own.length * Math.abs(own.step - step) < MAP_SLACK * Math.abs(step);
  const isStated =
    stated?.[1] === 0 && stated[3] === 0 && agrees(x, stated[0], stated[2]) && agrees(y, stated[4], stated[5]);
  return isStated ? stated : [x.step, 0, x.edge, 0, y.step, y.edge];
}

/** Latitudes and longitudes with no grid mapping are taken as WGS 84, unless their pole is rotated. */
export function crsOf(axes: Axis[], pair: Pair, mapping: Annotated | undefined, isRotated: boolean): Crs | undefined {
  const [row, column] = pair.map((axis) => axes[axis]);
  const isAngles = row.role === "latitude" && column.role === "longitude";
  const plain = isAngles && !isRotated ? { epsg: 4326, isGeographic: true, unit: "deg" } : undefined;
  const system = (mapping && systemOf(mapping, column.unit, isAngles)) ?? plain;
  if (!system) return undefined;
  const [c, a, b, f, d, e] = mapping ? numbersOf(mapping, "GeoTransform") : [];
  const stated: Crs["transform"] = e === undefined ? undefined : [a, b, c, d, e, f];
  const isCounted = row.kind === "index" || column.kind === "index";
  const transform = isCounted ? stated : transformOf(row, column, system, stated);
  return { ...system, axes: pair, ...(transform && { transform }) };
}

function systemOf(mapping: Annotated, unit: string, isAngles: boolean): Omit<Crs, "axes"> | undefined {
  const texts = ["crs_wkt", "spatial_ref", "esri_pe_string", "epsg_code", "srid"].map((key) => textOf(mapping, key));
  const code = texts.map((text) => /^(?:EPSG:|urn:ogc:def:crs:EPSG::)?(\d{4,6})$/i.exec(text)?.[1]).find(Boolean);
  const stated = texts.find((text) => /^[A-Z_]+\[/.test(text));
  const name = textOf(mapping, "grid_mapping_name");
  const other =
    name && !isAngles && !name.endsWith("latitude_longitude") ? wktOfOther(mapping, { name: `CF ${name}` }) : undefined;
  const wkt = stated ?? wktOfMapping(mapping, unit || "m") ?? other;
  const epsg = code ? { epsg: Number(code) } : {};
  const system = wkt && (stated || !code) && systemOfWkt(wkt);
  if (system) return { ...epsg, ...system };
  if (!code) return undefined;
  const own = isAngles ? "deg" : linearUnitOf(metresOfCode(Number(code)));
  return { ...epsg, isGeographic: isAngles, unit: own || unit };
}

/** The name of a variable's grid mapping. The long form, "crs1: lat lon crs2: x y", has several: it is that of its own axes. */
export function mappingNameOf(variable: Pick<Variable, "attributes" | "dimensions">): string {
  const groups = [...textOf(variable, "grid_mapping").matchAll(/(\S+):((?:\s+[^\s:]+(?![^\s]))*)/g)];
  const own = groups.find(([, , names]) =>
    names.split(/\s+/).some((name) => variable.dimensions.includes(baseName(name))),
  );
  return baseName(own?.[1] ?? namesIn(variable, "grid_mapping")[0] ?? "");
}
