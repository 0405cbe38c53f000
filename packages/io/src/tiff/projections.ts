// A reference system that GeoTIFF's keys spell out, as WKT. It goes by way of CF's grid mappings, which have the same parameters.
import { wktOfMapping } from "../cf/projections.js";
import { codeIn, type GeoKeys, KEY, numberIn } from "./keys.js";

/** CF's name for each of GeoTIFF's methods. */
const METHODS: Record<number, string> = {
  1: "transverse_mercator",
  7: "mercator",
  8: "lambert_conformal_conic",
  10: "lambert_azimuthal_equal_area",
  11: "albers_conical_equal_area",
  12: "azimuthal_equidistant",
  14: "stereographic",
  15: "polar_stereographic",
  21: "orthographic",
  24: "sinusoidal",
  28: "lambert_cylindrical_equal_area",
};

const DEGREE = 9102;

/** Undefined where that takes a registry of codes, or the projection is a rare one. */
export function wktOfKeys(keys: GeoKeys, isGeographic: boolean, unit: string): string | undefined {
  const isWgs84 = codeIn(keys, KEY.geographic) === 4326 || keys[KEY.datum] === 6326;
  const earth = {
    semi_major_axis: numberIn(keys, KEY.radius),
    semi_minor_axis: numberIn(keys, KEY.polarRadius),
    inverse_flattening: numberIn(keys, KEY.inverseFlattening),
    longitude_of_prime_meridian: numberIn(keys, KEY.primeMeridian),
  };
  if ((!isWgs84 && !earth.semi_major_axis) || (keys[KEY.angularUnit] ?? DEGREE) !== DEGREE) return undefined;
  const all = {
    ...earth,
    ...(isGeographic ? { grid_mapping_name: "latitude_longitude" } : (utm(keys, unit) ?? mapping(keys))),
  };
  const known = Object.entries(all).filter(([, value]) => value !== undefined);
  const wkt = wktOfMapping({ attributes: Object.fromEntries(known) }, unit);
  const shift = keys[KEY.shift];
  return Array.isArray(shift)
    ? wkt?.replace("]],PRIMEM", `],TOWGS84[${[...shift, 0, 0, 0, 0].slice(0, 7)}]],PRIMEM`)
    : wkt;
}

/** The projections 16001 to 16060 are the northern UTM zones, and 16101 to 16160 the southern. */
function utm(keys: GeoKeys, unit: string): object | undefined {
  const [, south, zone] = /^16([01])([0-5]\d|60)$/.exec(String(keys[KEY.projection]))?.map(Number) ?? [];
  if (!zone || unit !== "m") return undefined;
  return {
    grid_mapping_name: "transverse_mercator",
    latitude_of_projection_origin: 0,
    longitude_of_central_meridian: 6 * zone - 183,
    scale_factor_at_central_meridian: 0.9996,
    false_easting: 500_000,
    false_northing: south * 10_000_000,
  };
}

/** Each parameter has a key for a natural origin, a false one and a centre, and programs use any of them. */
function mapping(keys: GeoKeys): object {
  const first = (...ids: number[]) => ids.map((id) => numberIn(keys, id)).find((value) => value !== undefined);
  const [latitude, longitude, scale] = [
    first(3081, 3085, 3089) ?? 0,
    first(3095, 3080, 3084, 3088) ?? 0,
    first(3092, 3093) ?? 1,
  ];
  const name = METHODS[first(KEY.method) ?? 0];
  // Off the pole, the origin of a polar projection stands for its latitude of true scale.
  const isTrueScale = name === "polar_stereographic" && Math.abs(latitude) !== 90;
  const parallels = (isTrueScale ? [latitude] : [first(3078), first(3079)]).filter((value) => value !== undefined);
  return {
    grid_mapping_name: name,
    latitude_of_projection_origin: latitude,
    longitude_of_projection_origin: longitude,
    longitude_of_central_meridian: longitude,
    straight_vertical_longitude_from_pole: longitude,
    scale_factor_at_projection_origin: scale,
    scale_factor_at_central_meridian: scale,
    standard_parallel: parallels.length > 0 ? parallels : undefined,
    false_easting: first(3082, 3086, 3090),
    false_northing: first(3083, 3087, 3091),
  };
}
