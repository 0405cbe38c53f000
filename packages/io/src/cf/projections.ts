// CF's grid mappings and Well-Known Text (version 1), which GIS programs read, each from the other.
import { metresInMapUnit, projStringOfCode } from "@nanvolve/core/internal";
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
  ["geostationary", "Geostationary_Satellite", ORIGIN_MERIDIAN, ["satellite_height", "perspective_point_height"]],
  [
    "oblique_mercator",
    "Hotine_Oblique_Mercator_Azimuth_Center",
    CENTRE,
    ["longitude_of_center", ORIGIN_MERIDIAN[1]],
    ["azimuth", "azimuth_of_central_line"],
    ["rectified_grid_angle", "rectified_grid_angle"],
    SCALE,
  ],
];
const FALSE_ORIGIN = ["false_easting", "false_northing"];
const WGS84 = [6_378_137, 298.257223563];

/** What a parameter is where a file leaves it out: another attribute, or a number. */
const FALLBACKS: Record<string, string | number> = {
  straight_vertical_longitude_from_pole: "longitude_of_projection_origin",
  longitude_of_central_meridian: "longitude_of_projection_origin",
  rectified_grid_angle: 0,
};

function figureOf(mapping: Annotated): { name: string; ellipsoid: number[]; meridian: number } {
  const number = (key: string): number | undefined => numbersOf(mapping, key)[0];
  const [major, minor] = [number("semi_major_axis") ?? number("earth_radius"), number("semi_minor_axis")];
  const flattening = number("inverse_flattening") ?? (major && minor && minor !== major ? major / (major - minor) : 0);
  const isWgs84 = major === undefined || [major, flattening].every((value, i) => Math.abs(value - WGS84[i]) < 1e-7);
  const ellipsoid = isWgs84 ? WGS84 : [major as number, flattening];
  return { name: isWgs84 ? "WGS 84" : "unknown", ellipsoid, meridian: number("longitude_of_prime_meridian") ?? 0 };
}

const DEGREE = '["degree",0.0174532925199433]';
const primeOf = (meridian: number) => `PRIMEM["${meridian === 0 ? "Greenwich" : "unknown"}",${meridian}]`;

function geographicWkt(mapping: Annotated): string {
  const { name, ellipsoid, meridian } = figureOf(mapping);
  const given = numbersOf(mapping, "towgs84");
  const shift = given.length >= 3 ? `,TOWGS84[${[...given, 0, 0, 0, 0].slice(0, 7)}]` : "";
  const datum = `DATUM["${name === "unknown" ? name : "WGS_1984"}",SPHEROID["${name}",${ellipsoid}]${shift}]`;
  return `GEOGCS["${name}",${datum},${primeOf(meridian)},UNIT${DEGREE}]`;
}

/** A rotated pole has no form in version 1, so this is version 2. */
function rotatedWkt(mapping: Annotated): string | undefined {
  const { name, ellipsoid, meridian } = figureOf(mapping);
  const keys = ["grid_north_pole_latitude", "grid_north_pole_longitude", "north_pole_grid_longitude"];
  const [latitude, longitude, turn = 0] = keys.map((key) => numbersOf(mapping, key)[0]);
  if (latitude === undefined || longitude === undefined) return undefined;
  const named = (words: string) => `"${words} (netCDF CF convention)"`;
  const parameters = Object.entries({
    "Grid north pole latitude": latitude,
    "Grid north pole longitude": longitude,
    "North pole grid longitude": turn,
  }).map(([words, value]) => `PARAMETER[${named(words)},${value},ANGLEUNIT${DEGREE}]`);
  const datum = name === "unknown" ? name : "World Geodetic System 1984";
  const base = `BASEGEOGCRS["${name}",DATUM["${datum}",ELLIPSOID["${name}",${ellipsoid}]],${primeOf(meridian)}]`;
  const conversion = `DERIVINGCONVERSION[${named("Pole rotation")},METHOD[${named("Pole rotation")}],${parameters}]`;
  return `GEOGCRS["Rotated pole",${base},${conversion},CS[ellipsoidal,2],AXIS["longitude",east],AXIS["latitude",north],ANGLEUNIT${DEGREE}]`;
}

/** The WKT of a grid mapping whose x and y are in `unit`. Undefined for a projection that is not in the table. */
export function wktOfMapping(mapping: Annotated, unit: string): string | undefined {
  const name = textOf(mapping, "grid_mapping_name");
  if (name === "latitude_longitude") return geographicWkt(mapping);
  if (name === "rotated_latitude_longitude") return rotatedWkt(mapping);
  const settingOf = ([, attribute, place = 0]: Parameter): number | undefined => {
    const [own, fallback] = [numbersOf(mapping, attribute), FALLBACKS[attribute]];
    // With one standard parallel, pyproj takes the equator for the other.
    if (name === "albers_conical_equal_area" && own.length === place && place > 0) return 0;
    if (name === "lambert_conformal_conic" && attribute === ORIGIN[1]) return own[0] ?? settingOf(FIRST);
    return own[place] ?? (typeof fallback === "string" ? numbersOf(mapping, fallback)[0] : fallback);
  };
  const row = PROJECTIONS.find(
    ([own, , ...needed]) => own === name && needed.every((one) => settingOf(one) !== undefined),
  );
  const height = numbersOf(mapping, "perspective_point_height")[0];
  const metres = metresInMapUnit(unit, height);
  if (!row || !metres) return undefined;
  const [, projection, ...needed] = row;
  // Only the usual units are kept. A system in any other would puzzle GIS programs.
  const [unitName, size] = [
    ["kilometre", 1000],
    ["foot", 0.3048],
    ["US survey foot", 1200 / 3937],
  ].find(([, own]) => Math.abs(metres / Number(own) - 1) < 1e-8) ?? ["metre", 1];
  const parameters = [
    ...needed.map((parameter) => `PARAMETER["${parameter[0]}",${settingOf(parameter)}]`),
    ...FALSE_ORIGIN.map((key) => `PARAMETER["${key}",${(numbersOf(mapping, key)[0] ?? 0) * (metres / Number(size))}]`),
  ];
  const isSweptInX = textOf(mapping, "sweep_angle_axis") === "x" || textOf(mapping, "fixed_angle_axis") === "y";
  const {
    ellipsoid: [major, flattening],
  } = figureOf(mapping);
  const figure = flattening ? `+a=${major} +rf=${flattening}` : `+R=${major}`;
  // Version 1 cannot say which way a satellite scans, so GDAL adds a PROJ string.
  const extension =
    name === "geostationary" && isSweptInX
      ? `,EXTENSION["PROJ4","+proj=geos +sweep=x +lon_0=${settingOf(ORIGIN_MERIDIAN)} +h=${height} ${figure} +to_meter=${size}"]`
      : "";
  return `PROJCS["unknown",${geographicWkt(mapping)},PROJECTION["${projection}"],${parameters},UNIT["${unitName}",${size}]${extension}]`;
}

/** The WKT of a projection that the table lacks: by its PROJ string, as GDAL has it, or else by nothing but its name. */
export function wktOfOther(mapping: Annotated, { name = "custom_proj4", proj = "", metres = 1 }): string {
  const extension = proj ? `,EXTENSION["PROJ4","${proj}"]` : "";
  const unit = `UNIT["${metres === 1 ? "metre" : "unknown"}",${metres}]`;
  return `PROJCS["unknown",${geographicWkt(mapping)},PROJECTION["${name.replace(/\W/g, "_")}"],${unit}${extension}]`;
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
  if (name === "geostationary") attributes.sweep_angle_axis = wkt.includes("+sweep=x") ? "x" : "y";
  const shift = /TOWGS84\[([^\]]*)/.exec(wkt)?.[1];
  if (shift) attributes.towgs84 = shift.split(",").map(Number);
  for (const key of FALSE_ORIGIN) attributes[key] = given.get(key) ?? 0;
  return attributes;
}

/** CF's name for each of PROJ's. */
const MAPPINGS: Record<string, string> = {
  longlat: "latitude_longitude",
  tmerc: "transverse_mercator",
  merc: "mercator",
  lcc: "lambert_conformal_conic",
  laea: "lambert_azimuthal_equal_area",
  aea: "albers_conical_equal_area",
  aeqd: "azimuthal_equidistant",
  stere: "stereographic",
  ortho: "orthographic",
  sinu: "sinusoidal",
  cea: "lambert_cylindrical_equal_area",
};

/** The WKT of a PROJ string. A common projection goes by way of CF's grid mapping, which every program can then read. */
export function wktOfProj(proj: string): string {
  const given = new Map([...proj.matchAll(/\+(\w+)=(\S+)/g)].map(([, key, value]) => [key, value]));
  const first = (...keys: string[]) => keys.map((key) => Number(given.get(key))).find((value) => !Number.isNaN(value));
  const [metres, latitude, longitude, scale] = [
    first("to_meter") ?? 1,
    first("lat_0") ?? 0,
    first("lon_0") ?? 0,
    first("k_0", "k") ?? 1,
  ];
  const name =
    given.get("proj") === "stere" && Math.abs(latitude) === 90
      ? "polar_stereographic"
      : MAPPINGS[given.get("proj") ?? ""];
  const trueAt = first("lat_ts");
  const parallels = [
    first("lat_1") ?? (scale === 1 && Math.abs(trueAt ?? 90) !== 90 ? trueAt : undefined),
    first("lat_2"),
  ];
  const all = {
    grid_mapping_name: name === "lambert_conformal_conic" && scale !== 1 ? undefined : name,
    semi_major_axis: first("a"),
    semi_minor_axis: first("b"),
    inverse_flattening: first("rf"),
    longitude_of_prime_meridian: first("pm"),
    towgs84: given.get("towgs84")?.split(",").map(Number),
    latitude_of_projection_origin: latitude,
    longitude_of_projection_origin: longitude,
    scale_factor_at_projection_origin: scale,
    scale_factor_at_central_meridian: scale,
    standard_parallel: parallels.filter((value) => value !== undefined),
    false_easting: (first("x_0") ?? 0) / metres,
    false_northing: (first("y_0") ?? 0) / metres,
  };
  const mapping = { attributes: Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)) };
  return wktOfMapping(mapping, `${metres} m`) ?? wktOfOther(mapping, { proj: proj.replace(/ \+axis=\w+/, ""), metres });
}

/** The WKT of WGS 84 and of its UTM zones. Another code's would lack its datum, which only the code itself then tells. */
export function wktOfCode(epsg: number): string | undefined {
  const coded = (wkt: string) => `${wkt.slice(0, -1)},AUTHORITY["EPSG","${epsg}"]]`;
  if (epsg === 4326) return coded(geographicWkt({ attributes: {} }));
  const [, hemisphere, zone] = /^32([67])(0[1-9]|[1-5]\d|60)$/.exec(String(epsg)) ?? [];
  const proj = zone && projStringOfCode(epsg);
  return proj
    ? coded(wktOfProj(proj).replace("unknown", `WGS 84 / UTM zone ${Number(zone)}${hemisphere === "7" ? "S" : "N"}`))
    : undefined;
}
