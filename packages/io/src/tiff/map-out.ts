// Which axes of an array to write are the picture's, and where that lies on the map.
import { ArgumentError, axesWithRole, continuous, describe, evenAxisOf, warn } from "@nanvolve/core/internal";
import { factorToSystem, linearUnitOf, MAP_SLACK, metresOfCode, type System, systemOfWkt } from "../contents/maps.js";
import type { OutputLabels } from "../contents/output.js";
import type { Fields } from "./directory.js";
import type { Transform } from "./georeference.js";
import { type GeoKeys, KEY, keyFields } from "./keys.js";
import { keysOfSystem } from "./systems.js";

export interface MapLayout {
  rowAxis: number;
  columnAxis: number;
  /** Whether the array's last row is the file's first. */
  isFlipped: boolean;
  fields: Fields;
}

const PIXEL_IS_AREA = 1;

export function mapLayoutOf(labels: OutputLabels): MapLayout {
  const { axes, crs, source } = labels;
  const [[latitude], [longitude]] = (["latitude", "longitude"] as const).map((role) =>
    axesWithRole({ axisInfo: axes }, role),
  );
  const isGlobe = latitude !== undefined && longitude !== undefined;
  const last = axes.length - (axes.length > 2 && axes.at(-1)?.kind === "channel" ? 2 : 1);
  const [rowAxis, columnAxis] = crs?.axes ?? (isGlobe ? [latitude, longitude] : [last - 1, last]);
  const plain = { rowAxis, columnAxis, isFlipped: false, fields: {} };
  const found = transformOf(labels, rowAxis, columnAxis, Boolean(crs) || isGlobe);
  if (!found) {
    if (crs || labels.sky || [rowAxis, columnAxis].some((axis) => axes[axis].kind !== "index"))
      warn(
        "coordinates-lost",
        "a TIFF holds only the coordinates of an even map, so this one has none",
        `write it as ${labels.sky ? ".fits" : ".nc"} to keep them`,
      );
    return plain;
  }
  // Latitudes and longitudes that name no system are taken for WGS 84, as GIS programs take them.
  const isUnnamedGlobe =
    (crs ? crs.isGeographic && !crs.epsg && !crs.wkt : isGlobe && !/^(rlat|grid_)/i.test(axes[rowAxis].name)) &&
    !source?.tiff?.system;
  const system = isUnnamedGlobe ? { epsg: 4326, isGeographic: true, unit: "deg" } : crs;
  const { keys, factor } = keysFor(
    system,
    labels,
    axes[columnAxis].kind === "number" ? axes[columnAxis].unit : (crs?.unit ?? ""),
  );
  let [a, b, c, d, e, f] = found.map((value) => value * factor);
  // GIS programs expect north at the top. A TIFF that had it otherwise keeps its way.
  const isFlipped = e > 0 && b === 0 && d === 0 && source?.format !== "tiff" && system !== undefined;
  if (isFlipped) [e, f] = [-e, f + e * labels.shape[rowAxis]];
  const placed: Fields =
    b === 0 && d === 0 && a > 0 && e < 0
      ? { ModelPixelScale: ["f8", [a, -e, 0]], ModelTiepoint: ["f8", [0, 0, 0, c, f, 0]] }
      : { ModelTransformation: ["f8", [a, b, 0, c, d, e, 0, f, 0, 0, 0, 0, 0, 0, 0, 1]] };
  return {
    ...plain,
    isFlipped,
    fields: { ...placed, ...(keys && keyFields({ ...keys, [KEY.raster]: PIXEL_IS_AREA })) },
  };
}

/** The coordinates have the last word. Where they agree with the labels' transform, that is used, being exact. */
function transformOf(
  { axes, crs }: OutputLabels,
  rowAxis: number,
  columnAxis: number,
  isMap: boolean,
): Transform | undefined {
  const known = crs?.transform;
  if (axes[rowAxis].kind !== "number" || axes[columnAxis].kind !== "number") return known;
  const along = (axis: number, step = Number.NaN, corner = Number.NaN): [step: number, corner: number] => {
    const values = continuous(axes[axis].values(), axes[axis]);
    if (values.every((value, i) => Math.abs(corner + (i + 0.5) * step - value) <= 1e-6 * Math.abs(step)))
      return [step, corner];
    const even = values.length === 1 ? { first: values[0], step: step || 1 } : evenAxisOf(values, MAP_SLACK);
    if (even || !isMap) return even ? [even.step, even.first - even.step / 2] : [1, Number.NaN];
    const rule = `has uneven coordinates along ${describe(axes[axis].name)}, but a GeoTIFF's pixels are evenly spaced`;
    throw new ArgumentError("array", values, rule, "write it as .nc");
  };
  const [a, c] = along(columnAxis, known?.[0], known?.[2]);
  const [e, f] = along(rowAxis, known?.[4], known?.[5]);
  return Number.isNaN(c + f) ? undefined : [a, 0, c, 0, e, f];
}

/** The keys, and what takes coordinates in `unit` to the system's own: NetCDF may have kilometres on a map in metres. */
function keysFor(
  system: System | undefined,
  { source }: OutputLabels,
  unit: string,
): { keys?: GeoKeys; factor: number } {
  if (!system) return { factor: 1 };
  const kept = source?.tiff?.system;
  const isKept = kept && kept.epsg === system.epsg && kept.wkt === system.wkt;
  const coded = system.epsg && !system.isGeographic ? linearUnitOf(metresOfCode(system.epsg)) : "";
  const ownUnit = isKept ? system.unit : systemOfWkt(system.wkt ?? "")?.unit || coded || system.unit;
  const keys = isKept ? kept.keys : keysOfSystem({ ...system, unit: ownUnit });
  if (!keys && source?.format !== "tiff" && source?.format !== "text")
    warn(
      "system-lost",
      "the map's reference system has no EPSG code or WKT, so the file has only its transform",
      "give its crs label an epsg or a wkt",
    );
  const factor = keys ? factorToSystem(unit, { ...system, unit: ownUnit }) : 1;
  if (factor !== undefined) return { keys, factor };
  const rule = `has coordinates in ${describe(unit)}, which does not convert to ${ownUnit}, the unit of its reference system`;
  throw new ArgumentError("array", unit, rule, "correct the unit", "write it as .nc");
}
