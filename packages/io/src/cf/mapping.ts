// The grid mapping of a file to write.
import type { Crs } from "@nanvolve/core";
import type { Axis } from "../contents/labels.js";
import type { OutputLabels } from "../contents/output.js";
import type { SmallVariable } from "../contents/variables.js";
import { without } from "./dataset.js";
import { mappingNameOf, transformOf } from "./grid.js";
import { mappingOfWkt, wktOfCode } from "./projections.js";

/** The source's own while that holds, and otherwise one that is made from `crs`. */
export function mappingFor(
  { crs, source }: OutputLabels,
  axes: Axis[],
  newName: () => string,
): SmallVariable | undefined {
  const cf = source?.cf;
  const name = cf && mappingNameOf(cf.variable);
  const old = cf?.companions.find((companion) => companion.name === name);
  if (!crs || (cf?.crs && cf.crs.epsg === crs.epsg && cf.crs.wkt === crs.wkt)) {
    if (!old || !("GeoTransform" in old.attributes)) return old;
    const isWhole =
      crs &&
      String(crs.transform) === String(cf?.crs?.transform) &&
      String(transformFor(crs, axes)) === String(crs.transform);
    return isWhole
      ? old
      : { ...old, attributes: { ...without(old.attributes, ["GeoTransform"]), ...(crs && geoTransform(crs, axes)) } };
  }
  const code = crs.epsg === undefined ? undefined : `EPSG:${crs.epsg}`;
  const wkt = crs.wkt ?? (crs.epsg === undefined ? undefined : wktOfCode(crs.epsg));
  const attributes = {
    ...(crs.isGeographic && !wkt && { grid_mapping_name: "latitude_longitude" }),
    ...(wkt && { ...mappingOfWkt(wkt), crs_wkt: wkt }),
    // GDAL and rioxarray look here first, and take a code too.
    ...((wkt ?? code) && { spatial_ref: wkt ?? code }),
    ...(code && { epsg_code: code }),
    ...geoTransform(crs, axes),
  };
  return { name: newName(), dimensions: [], shape: [], type: "i4", attributes, values: Float64Array.of(0) };
}

/** Coordinates win over the transform, since they may have been changed by hand. */
function transformFor(crs: Crs, axes: Axis[]): Crs["transform"] {
  const [row, column] = crs.axes.map((axis) => axes[axis]);
  const hasSteps = [row, column].every((axis) => axis?.kind === "number" && axis.values().length > 1);
  return hasSteps ? transformOf(row, column, crs, crs.transform) : crs.transform;
}

/** GDAL's form of the transform, which alone can place a turned grid. */
function geoTransform(crs: Crs, axes: Axis[]): { GeoTransform?: string } {
  const [a, b, c, d, e, f] = transformFor(crs, axes) ?? [];
  return f === undefined ? {} : { GeoTransform: [c, a, b, f, d, e].join(" ") };
}
