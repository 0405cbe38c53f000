// The common map projections, as WKT, CF grid mappings and GeoTIFF keys each name them. WKT is what they are exchanged in.

/** Each parameter's name in WKT, with the CF attributes and then the GeoTIFF keys that may hold it, and its default. */
const PARAMETERS = {
  latitude_of_origin: [["latitude_of_projection_origin"], [3081, 3085, 3089], 0],
  central_meridian: [
    ["longitude_of_central_meridian", "straight_vertical_longitude_from_pole", "longitude_of_projection_origin"],
    [3095, 3080, 3084, 3088],
    0,
  ],
  standard_parallel_1: [[], [3078], undefined],
  standard_parallel_2: [[], [3079], undefined],
  scale_factor: [["scale_factor_at_central_meridian", "scale_factor_at_projection_origin"], [3092, 3093], 1],
  false_easting: [["false_easting"], [3082, 3086, 3090], 0],
  false_northing: [["false_northing"], [3083, 3087, 3091], 0],
} as const;

export type Parameter = keyof typeof PARAMETERS;
export type Parameters = Partial<Record<Parameter, number>>;

const ORIGIN: Parameter[] = ["latitude_of_origin", "central_meridian"];
const SCALED: Parameter[] = [...ORIGIN, "scale_factor"];
const CONIC: Parameter[] = [...ORIGIN, "standard_parallel_1", "standard_parallel_2"];
const CYLINDRIC: Parameter[] = ["standard_parallel_1", "central_meridian"];

/** Of the rows for one CF name or GeoTIFF code, the first whose parameters are all known applies. */
const METHODS: [wkt: string, cf: string, geotiff: number, parameters: Parameter[]][] = [
  ["Transverse_Mercator", "transverse_mercator", 1, SCALED],
  ["Mercator_2SP", "mercator", 7, CYLINDRIC],
  ["Mercator_1SP", "mercator", 7, ["central_meridian", "scale_factor"]],
  ["Lambert_Conformal_Conic_2SP", "lambert_conformal_conic", 8, CONIC],
  ["Lambert_Conformal_Conic_1SP", "", 9, SCALED],
  ["Lambert_Azimuthal_Equal_Area", "lambert_azimuthal_equal_area", 10, ORIGIN],
  ["Albers_Conic_Equal_Area", "albers_conical_equal_area", 11, CONIC],
  ["Azimuthal_Equidistant", "azimuthal_equidistant", 12, ORIGIN],
  ["Stereographic", "stereographic", 14, SCALED],
  ["Polar_Stereographic", "polar_stereographic", 15, SCALED],
  ["Oblique_Stereographic", "", 16, SCALED],
  ["Equirectangular", "", 17, [...ORIGIN, "standard_parallel_1"]],
  ["Orthographic", "orthographic", 21, ORIGIN],
  ["Sinusoidal", "sinusoidal", 24, ["central_meridian"]],
  ["Cylindrical_Equal_Area", "lambert_cylindrical_equal_area", 28, CYLINDRIC],
];

/** These have a centre where the others have an origin. */
const CENTRED = /Azimuthal|Albers|Sinusoidal/;

export interface Earth {
  radius: number;
  /** 0 for a sphere. */
  inverseFlattening: number;
  primeMeridian?: number;
  /** The shift to WGS 84, in 3 or 7 numbers. */
  shift?: number[];
  epsg?: number;
}

export const WGS84: Earth = { radius: 6_378_137, inverseFlattening: 298.257223563, epsg: 4326 };

/** Undefined unless the equatorial radius is known. */
export function earthOf(radius?: number, polarRadius?: number, inverseFlattening?: number): Earth | undefined {
  if (radius === undefined) return undefined;
  const flattened = polarRadius !== undefined && polarRadius < radius ? radius / (radius - polarRadius) : 0;
  return { radius, inverseFlattening: inverseFlattening ?? flattened };
}

export function geographicWkt({ radius, inverseFlattening, primeMeridian = 0, shift, epsg }: Earth): string {
  const isWgs84 = epsg === 4326;
  const name = isWgs84 ? "WGS 84" : "unknown";
  const toWgs84 = shift ? `,TOWGS84[${[...shift, 0, 0, 0, 0].slice(0, 7)}]` : "";
  const datum = `DATUM["${isWgs84 ? "WGS_1984" : name}",SPHEROID["${name}",${radius},${inverseFlattening}]${toWgs84}]`;
  const meridian = `PRIMEM["${primeMeridian === 0 ? "Greenwich" : "unknown"}",${primeMeridian}]`;
  return `GEOGCS["${name}",${datum},${meridian},UNIT["degree",0.0174532925199433]${epsg ? `,AUTHORITY["EPSG","${epsg}"]` : ""}]`;
}

/** `method` is a CF name or a GeoTIFF code. `metres` is the size of the unit, which the false easting and northing are in. */
export function projectedWkt(method: string | number, given: Parameters, earth: Earth, metres = 1): string | undefined {
  const valueFor = (name: Parameter) => given[name] ?? PARAMETERS[name][2];
  const [wkt, , , own] =
    METHODS.find(
      ([, cf, code, names]) =>
        (cf === method || code === method) && names.every((name) => valueFor(name) !== undefined),
    ) ?? [];
  if (!wkt || !own) return undefined;
  const spelt = (name: string) =>
    CENTRED.test(wkt)
      ? name.replace("of_origin", "of_center").replace("central_meridian", "longitude_of_center")
      : name;
  const parameters = [...own, "false_easting", "false_northing"] as const;
  const list = parameters.map((name) => `PARAMETER["${spelt(name)}",${valueFor(name)}]`);
  return `PROJCS["unknown",${geographicWkt(earth)},PROJECTION["${wkt}"],${list},UNIT["${metres === 1 ? "metre" : "unknown"}",${metres}]]`;
}

/** The parameters that a file has, given a way to look up a CF attribute or a GeoTIFF key. */
export function parametersOf(find: (key: string | number) => number | undefined): Parameters {
  const firstOf = (keys: readonly (string | number)[]) => keys.map(find).find((value) => value !== undefined);
  return Object.fromEntries(Object.entries(PARAMETERS).map(([name, [cf, keys]]) => [name, firstOf([...cf, ...keys])]));
}

/** A CF grid mapping as WKT in metres. `axisMetres` is the size of the axes' unit. The earth is WGS 84 unless it says. */
export function wktOfGridMapping(attributes: Readonly<Record<string, unknown>>, axisMetres = 1): string | undefined {
  const listOf = (name: string | number) => {
    const value = attributes[name] ?? [];
    return (typeof value === "object" ? Array.from(value as ArrayLike<unknown>) : [value])
      .map(Number)
      .filter(Number.isFinite);
  };
  const get = (name: string | number): number | undefined => listOf(name)[0];
  const shape = earthOf(
    get("semi_major_axis") ?? get("earth_radius"),
    get("semi_minor_axis"),
    get("inverse_flattening"),
  );
  const isWgs84 =
    !shape || (shape.radius === WGS84.radius && Math.abs(shape.inverseFlattening - WGS84.inverseFlattening) < 1e-7);
  const primeMeridian = get("longitude_of_prime_meridian");
  const earth = isWgs84 && !primeMeridian ? WGS84 : { ...(shape ?? WGS84), epsg: undefined, primeMeridian };
  const method = String(attributes.grid_mapping_name);
  if (method === "latitude_longitude") return geographicWkt(earth);
  const given = parametersOf(get);
  const [first, second = first] = listOf("standard_parallel");
  return projectedWkt(
    method,
    {
      ...given,
      standard_parallel_1: first,
      standard_parallel_2: second,
      // In WKT, the origin of a polar projection stands for its latitude of true scale.
      ...(method === "polar_stereographic" && first !== undefined && { latitude_of_origin: first }),
      false_easting: (given.false_easting ?? 0) * axisMetres,
      false_northing: (given.false_northing ?? 0) * axisMetres,
    },
    earth,
  );
}
