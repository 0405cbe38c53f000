// proj4 has the formulas of these projections, but does not know, or misreads, their names and parameters in WKT.

/** By the method's name in lower case, without signs. `parallel` is the standard parallel, if the WKT has one. */
const METHODS: [RegExp, (parallel?: number) => string][] = [
  [/^mercator(2sp|variantb)?$/, (parallel = 0) => `merc +lat_ts=${parallel}`],
  [/cylindricalequalarea|^behrmann$/, (parallel = 30) => `cea +lat_ts=${parallel}`],
  [/^stereographicnorthpole$/, (parallel = 90) => `stere +lat_0=90 +lat_ts=${parallel}`],
  [/^stereographic$/, () => "stere"],
  [/^gnomonic$/, () => "gnom"],
  [/^geostationarysatellitesweepx$/, () => "geos +sweep=x"],
  [/^geostationarysatellite/, () => "geos"],
];

const plain = (name: string) => name.toLowerCase().replace(/[^a-z\d]/g, "");

/** The PROJ string of such a system. Undefined for any other, and for WKT that has its own. */
export function projOfWkt(wkt: string): string | undefined {
  const method = plain(/(?:PROJECTION|METHOD)\["([^"]*)"/.exec(wkt)?.[1] ?? "");
  const spell = METHODS.find(([pattern]) => pattern.test(method))?.[1];
  if (!spell || wkt.includes('EXTENSION["PROJ4"')) return undefined;
  // Version 2 gives each length's unit after it, and version 1 gives one after them all.
  const unit = /PARAMETER\[[^\]]*\],\s*UNIT\["[^"]*",\s*([^\],]+)/.exec(wkt)?.[1];
  const given = [...wkt.matchAll(/PARAMETER\["([^"]*)",\s*([^\],]+)(?:,\s*LENGTHUNIT\["[^"]*",\s*([^\],]+))?/g)];
  const find = (pattern: RegExp, isLength = false) => {
    const found = given.find(([, name]) => pattern.test(plain(name)));
    return found && Number(found[2]) * (isLength ? Number(found[3] ?? unit ?? 1) : 1);
  };
  const [major, flattening] = ellipsoidOf(wkt);
  const terms = {
    lat_0: method.endsWith("pole") ? undefined : find(/^latitudeof(natural)?(origin|center)$/),
    lon_0: find(/^centralmeridian$|^longitudeof(natural)?(origin|center)$/),
    k: find(/^scalefactor/),
    h: find(/height$/),
    x_0: find(/^falseeasting$/, true),
    y_0: find(/^falsenorthing$/, true),
    a: major,
    b: flattening ? major * (1 - 1 / flattening) : major,
  };
  const known = Object.entries(terms).flatMap(([key, value]) => (value === undefined ? [] : `+${key}=${value}`));
  return `+proj=${spell(find(/standardparallel1?$/))} ${known.join(" ")}`;
}

/** The semi-major axis in metres, and the inverse flattening, which is 0 for a sphere. */
export function ellipsoidOf(wkt: string): number[] {
  return /(?:SPHEROID|ELLIPSOID)\["[^"]*",\s*([\d.e+]+),\s*([\d.e+]+)/i.exec(wkt)?.slice(1).map(Number) ?? [];
}
