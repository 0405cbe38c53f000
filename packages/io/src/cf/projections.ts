// CF's grid mappings and Well-Known Text (version 1), which GIS programs read, each from the other.
import { unitOf } from "@nanvolve/core/internal";
import type { Annotated } from "../contents/variables.js";
import { numbersOf, textOf } from "./dataset.js";

/** A parameter's name in WKT, and the attribute that holds it, with its place in that. */
type Parameter = [wkt: string, attribute: string, place?: number];

const ORIGIN: Parameter = ["latitude_of_origin", "latitude_of_projection_origin"];
const CENTRE: Parameter = ["latitude_of_center", "latitude_of_projection_origin"];
const MERIDIAN: Parameter = ["central_meridian", "longitude_of_central_meridian"];
const ORIGIN_MERIDIAN: Parameter = ["central_meridian", "longitude_of_projection_origin"];
const POLE_MERIDIAN: Parameter = ["central_meridian", "straight_vertical_longitude_from_pole"];
const SCALE: Parameter = ["scale_factor", "scale_factor_at_projection_origin"];
const FIRST: Parameter = ["standard_parallel_1", "standard_parallel"];
const SECOND: Parameter = ["standard_parallel_2", "standard_parallel", 1];

/** Of the rows for one mapping, the first whose parameters are all there is used. */
const PROJECTIONS: [mapping: string, wkt: string, ...Parameter[]][] = [
  [
    "transverse_mercator",
    "Transverse_Mercator",
    ORIGIN,
    MERIDIAN,
    ["scale_factor", "scale_factor_at_central_meridian"],
  ],
  ["lambert_conformal_conic", "Lambert_Conformal_Conic_2SP", ORIGIN, MERIDIAN, FIRST, SECOND],
  ["lambert_conformal_conic", "Lambert_Conformal_Conic_2SP", ORIGIN, MERIDIAN, FIRST, [SECOND[0], FIRST[1]]],
  ["albers_conical_equal_area", "Albers_Conic_Equal_Area", CENTRE, ["longitude_of_center", MERIDIAN[1]], FIRST, SECOND],
  ["lambert_azimuthal_equal_area", "Lambert_Azimuthal_Equal_Area", CENTRE, ["longitude_of_center", ORIGIN_MERIDIAN[1]]],
  ["azimuthal_equidistant", "Azimuthal_Equidistant", CENTRE, ["longitude_of_center", ORIGIN_MERIDIAN[1]]],
  ["polar_stereographic", "Polar_Stereographic", ["latitude_of_origin", "standard_parallel"], POLE_MERIDIAN],
  ["polar_stereographic", "Polar_Stereographic", ORIGIN, POLE_MERIDIAN, SCALE],
  ["stereographic", "Stereographic", ORIGIN, ORIGIN_MERIDIAN, SCALE],
  ["mercator", "Mercator_2SP", ORIGIN_MERIDIAN, FIRST],
  ["mercator", "Mercator_1SP", ORIGIN_MERIDIAN, SCALE],
  ["lambert_cylindrical_equal_area", "Cylindrical_Equal_Area", MERIDIAN, FIRST],
  ["sinusoidal", "Sinusoidal", ["longitude_of_center", ORIGIN_MERIDIAN[1]]],
  ["sinusoidal", "Sinusoidal", ["longitude_of_center", MERIDIAN[1]]],
  ["orthographic", "Orthographic", ORIGIN, ORIGIN_MERIDIAN],
];
const FALSE_ORIGIN = ["false_easting", "false_northing"];
const WGS84 = [6_378_137, 298.257223563];

function geographicWkt(mapping: Annotated): string {
  const number = (key: string): number | undefined => numbersOf(mapping, key)[0];
  const [major, minor] = [number("semi_major_axis") ?? number("earth_radius"), number("semi_minor_axis")];
  const flattening = number("inverse_flattening") ?? (major && minor && minor !== major ? major / (major - minor) : 0);
  const ellipsoid = major === undefined ? WGS84 : [major, flattening];
  const isWgs84 = ellipsoid.every((value, i) => Math.abs(value - WGS84[i]) < 1e-7);
  const [name, datum] = isWgs84 ? ["WGS 84", "WGS_1984"] : ["unknown", "unknown"];
  const meridian = number("longitude_of_prime_meridian") ?? 0;
  const prime = `PRIMEM["${meridian === 0 ? "Greenwich" : "unknown"}",${meridian}]`;
  return `GEOGCS["${name}",DATUM["${datum}",SPHEROID["${name}",${ellipsoid}]],${prime},UNIT["degree",0.0174532925199433]]`;
}

/** The WKT of a grid mapping whose x and y are in `unit`. Undefined for a projection that is not in the table. */
export function wktOfMapping(mapping: Annotated, unit: string): string | undefined {
  const name = textOf(mapping, "grid_mapping_name");
  if (name === "latitude_longitude") return geographicWkt(mapping);
  const length = unitOf(unit);
  const settingOf = ([, attribute, place = 0]: Parameter) => numbersOf(mapping, attribute)[place];
  const row = PROJECTIONS.find(
    ([own, , ...needed]) => own === name && needed.every((one) => settingOf(one) !== undefined),
  );
  if (!row || length?.dimension !== "length") return undefined;
  const [, projection, ...needed] = row;
  const parameters = [...needed, ...FALSE_ORIGIN.map((key): Parameter => [key, key])].map(
    (parameter) => `PARAMETER["${parameter[0]}",${settingOf(parameter) ?? 0}]`,
  );
  const unitName = length.size === 1 ? "metre" : length.size === 1000 ? "kilometre" : unit.replaceAll('"', "");
  return `PROJCS["unknown",${geographicWkt(mapping)},PROJECTION["${projection}"],${parameters},UNIT["${unitName}",${length.size}]]`;
}

/** The attributes of the grid mapping that says what this WKT says, as far as the table goes. */
export function mappingOfWkt(wkt: string): Annotated["attributes"] {
  const [, major, flattening] = /(?:SPHEROID|ELLIPSOID)\["[^"]*",\s*([\d.]+),\s*([\d.]+)/.exec(wkt)?.map(Number) ?? [];
  const figure = !major
    ? {}
    : flattening
      ? { semi_major_axis: major, inverse_flattening: flattening }
      : { earth_radius: major };
  if (/^\s*GEOGC(S|RS)\[(?!.*DERIVINGCONVERSION)/s.test(wkt))
    return { grid_mapping_name: "latitude_longitude", ...figure };
  const given = new Map(
    [...wkt.matchAll(/PARAMETER\["(\w+)",\s*([^\],]+)/g)].map(([, key, value]) => [key.toLowerCase(), Number(value)]),
  );
  const projection = /PROJECTION\["(\w+)"/.exec(wkt)?.[1];
  const isAtPole = Math.abs(given.get("latitude_of_origin") ?? 0) === 90 && given.has("scale_factor");
  const rows = PROJECTIONS.filter(
    ([, own, ...needed]) => own === projection && needed.every(([key]) => given.has(key)),
  );
  const row = projection === "Polar_Stereographic" && isAtPole ? rows.at(-1) : rows[0];
  if (!row) return {};
  const [name, , ...needed] = row;
  const attributes: Annotated["attributes"] = { grid_mapping_name: name, ...figure };
  for (const [key, attribute, place] of needed)
    attributes[attribute] = place ? [attributes[attribute], given.get(key)] : given.get(key);
  if (name === "polar_stereographic") attributes[ORIGIN[1]] ??= 90 * Math.sign(given.get(ORIGIN[0]) ?? 1);
  for (const key of FALSE_ORIGIN) attributes[key] = given.get(key) ?? 0;
  return attributes;
}

/** The WKT of the codes that need no database: WGS 84, and its UTM zones. */
export function wktOfCode(epsg: number): string | undefined {
  const [hemisphere, zone] = [Math.floor(epsg / 100), epsg % 100];
  const coded = (wkt = "") => `${wkt.slice(0, -1)},AUTHORITY["EPSG","${epsg}"]]`;
  if (epsg === 4326) return coded(geographicWkt({ attributes: {} }));
  if ((hemisphere !== 326 && hemisphere !== 327) || zone < 1 || zone > 60) return undefined;
  const attributes = {
    grid_mapping_name: "transverse_mercator",
    latitude_of_projection_origin: 0,
    longitude_of_central_meridian: 6 * zone - 183,
    scale_factor_at_central_meridian: 0.9996,
    false_easting: 500_000,
    false_northing: hemisphere === 327 ? 10_000_000 : 0,
  };
  const name = `WGS 84 / UTM zone ${zone}${hemisphere === 327 ? "S" : "N"}`;
  return coded(wktOfMapping({ attributes }, "m")?.replace("unknown", name));
}
