// GeoTIFF's keys: a map's reference system, by its EPSG code or spelt out.
import { LINEAR_UNITS, linearUnitOf, type System, systemOfWkt } from "../contents/maps.js";
import { type Earth, earthOf, geographicWkt, parametersOf, projectedWkt, WGS84 } from "../contents/projections.js";
import type { TiffSource } from "../contents/types.js";
import type { Fields } from "./directory.js";
import type { Page } from "./tags.js";

/** A code, a list of doubles or text, by the key's number. */
export type GeoKeys = NonNullable<TiffSource["system"]>["keys"];

export const KEY = {
  model: 1024,
  raster: 1025,
  citation: 1026,
  geographic: 2048,
  datum: 2050,
  angularUnit: 2054,
  ellipsoid: 2056,
  radius: 2057,
  polarRadius: 2058,
  inverseFlattening: 2059,
  primeMeridian: 2061,
  shift: 2062,
  projected: 3072,
  projectedCitation: 3073,
  projection: 3074,
  method: 3075,
  linearUnit: 3076,
  linearUnitSize: 3077,
};

const [PROJECTED, GEOGRAPHIC, USER_DEFINED] = [1, 2, 32767];
const [DEGREE, GRAD] = [9102, 9105];
const [DOUBLES, TEXT] = [34736, 34737];

/** GDAL and ArcGIS keep a system that the keys cannot express as WKT in a citation, after these words. */
const WKT_LEAD = "ESRI PE String = ";

/** Common systems in metres, for files that give the code alone: UTM zones, web and polar maps, and some national grids. */
const IN_METRES =
  /^(32[2367]\d\d|258[23]\d|269[01]\d|2692[0-3]|283[45]\d|3857|3395|3035|3031|341[13]|3976|3995|693[123]|507[012]|3577|27700|2154|2193|2056|28992)$/;

/** After four numbers of header, each key is (id, tag, count, value). With tag 0 the value is in place, and else an offset. */
export function readKeys(page: Page): GeoKeys {
  const list = page.list("GeoKeyDirectory").subarray(0, 1024);
  const keys: GeoKeys = {};
  if (list.length === 0) return keys;
  const [doubles, text] = [page.list("GeoDoubles"), page.bytes("GeoText")];
  for (let at = 4; at + 3 < list.length; at += 4) {
    const [id, tag, count, value] = list.subarray(at, at + 4);
    if (id === 0) continue;
    if (tag === 0) keys[id] = value;
    if (tag === DOUBLES) keys[id] = [...doubles.subarray(value, value + Math.min(count, 16))];
    if (tag === TEXT) keys[id] = new TextDecoder().decode(text.subarray(value, value + count)).replace(/[|\0]$/, "");
  }
  return keys;
}

export function keyFields(keys: GeoKeys): Fields {
  const directory = [1, 1, 0, Object.keys(keys).length];
  const doubles: number[] = [];
  let [text, bytes] = ["", 0];
  // Whole numbers come out of an object in ascending order, which the format asks for.
  for (const [id, value] of Object.entries(keys)) {
    if (typeof value === "number") directory.push(Number(id), 0, 1, value);
    else if (typeof value !== "string")
      directory.push(Number(id), DOUBLES, value.length, doubles.push(...value) - value.length);
    else {
      const { length } = new TextEncoder().encode(`${value}|`);
      directory.push(Number(id), TEXT, length, bytes);
      [text, bytes] = [`${text}${value}|`, bytes + length];
    }
  }
  return {
    GeoKeyDirectory: ["u2", directory],
    ...(doubles.length > 0 && { GeoDoubles: ["f8", doubles] }),
    ...(text && { GeoText: text }),
  };
}

const numberIn = (keys: GeoKeys, id: number) => [keys[id]].flat().find((value) => typeof value === "number");

function codeIn(keys: GeoKeys, id: number): number | undefined {
  const code = numberIn(keys, id);
  return code && code < USER_DEFINED ? code : undefined;
}

/** Undefined if the keys name no system. */
export function systemOfKeys(keys: GeoKeys): System | undefined {
  const cited = [keys[KEY.projectedCitation], keys[KEY.citation]].find((text) => String(text).startsWith(WKT_LEAD));
  const given = cited ? systemOfWkt(String(cited).slice(WKT_LEAD.length)) : undefined;
  const model =
    codeIn(keys, KEY.model) ?? (KEY.projected in keys ? PROJECTED : KEY.geographic in keys ? GEOGRAPHIC : undefined);
  const isGeographic = model === GEOGRAPHIC;
  const epsg = model && codeIn(keys, isGeographic ? KEY.geographic : KEY.projected);
  if (given && !epsg) return given;
  const metres =
    LINEAR_UNITS.find(([, , code]) => code === keys[KEY.linearUnit])?.[1] ??
    numberIn(keys, KEY.linearUnitSize) ??
    (IN_METRES.test(String(epsg)) ? 1 : Number.NaN);
  if (!model && Number.isNaN(metres)) return undefined;
  const unit = isGeographic ? (keys[KEY.angularUnit] === GRAD ? "grad" : "deg") : linearUnitOf(metres);
  const wkt = epsg ? given?.wkt : wktOfKeys(keys, isGeographic, metres);
  return { ...(epsg && { epsg }), ...(wkt && { wkt }), isGeographic, unit };
}

/** Undefined where that takes a registry of codes, or the projection is a rare one. */
function wktOfKeys(keys: GeoKeys, isGeographic: boolean, metres: number): string | undefined {
  const get = (id: string | number) => (typeof id === "number" ? numberIn(keys, id) : undefined);
  const shape = earthOf(get(KEY.radius), get(KEY.polarRadius), get(KEY.inverseFlattening));
  const shift = keys[KEY.shift];
  const epsg = codeIn(keys, KEY.geographic);
  const isWgs84 = epsg === 4326 || keys[KEY.datum] === 6326;
  const earth: Earth | undefined = isWgs84
    ? WGS84
    : shape && { ...shape, epsg, primeMeridian: get(KEY.primeMeridian), ...(Array.isArray(shift) && { shift }) };
  if (!earth || (keys[KEY.angularUnit] ?? DEGREE) !== DEGREE) return undefined;
  if (isGeographic) return geographicWkt(earth);
  if (Number.isNaN(metres)) return undefined;
  // The projections 16001 to 16060 are the northern UTM zones, and 16101 to 16160 the southern.
  const [, south, zone] = /^16([01])([0-5]\d|60)$/.exec(String(keys[KEY.projection]))?.map(Number) ?? [];
  if (!zone) return projectedWkt(get(KEY.method) ?? -1, parametersOf(get), earth, metres);
  const utm = {
    central_meridian: 6 * zone - 183,
    scale_factor: 0.9996,
    false_easting: 5e5 / metres,
    false_northing: (south * 1e7) / metres,
  };
  return projectedWkt("transverse_mercator", utm, earth, metres);
}

/** The keys of a system that did not come from a GeoTIFF. Undefined if it has neither a code nor WKT. */
export function keysOfSystem({ epsg, wkt, isGeographic, unit }: System): GeoKeys | undefined {
  const linearUnit = LINEAR_UNITS.find(([name]) => name === unit)?.[2];
  if (epsg !== undefined && epsg > 0 && epsg < USER_DEFINED) {
    if (isGeographic) return { [KEY.model]: GEOGRAPHIC, [KEY.geographic]: epsg };
    return { [KEY.model]: PROJECTED, [KEY.projected]: epsg, ...(linearUnit && { [KEY.linearUnit]: linearUnit }) };
  }
  // A key's length has 16 bits.
  if (!wkt || wkt.length > 20_000) return undefined;
  return { [KEY.model]: USER_DEFINED, [KEY.projectedCitation]: WKT_LEAD + wkt.replace(/\n\s*/g, "") };
}
