// A map's reference system in GeoTIFF's keys: by its EPSG code, spelt out, or as WKT.
import { wktOfProj } from "../cf/projections.js";
import { LINEAR_UNITS, linearUnitOf, metresOfCode, type System, systemOfWkt } from "../contents/maps.js";
import { codeIn, type GeoKeys, KEY, numberIn, USER_DEFINED } from "./keys.js";
import { projOfKeys } from "./projections.js";

const [PROJECTED, GEOGRAPHIC] = [1, 2];
const GRAD = 9105;

/** GDAL and ArcGIS keep a system that the keys cannot express as WKT in a citation, after these words. */
const WKT_LEAD = "ESRI PE String = ";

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
    (epsg && !isGeographic ? metresOfCode(epsg) : Number.NaN);
  if (!model && Number.isNaN(metres)) return undefined;
  const unit = isGeographic ? (keys[KEY.angularUnit] === GRAD ? "grad" : "deg") : linearUnitOf(metres);
  const isSpelt =
    !epsg &&
    unit !== "grad" &&
    (isGeographic ? [KEY.radius, KEY.datum, KEY.ellipsoid] : [KEY.method, KEY.projection]).some(
      (id) => codeIn(keys, id) || (id === KEY.radius && id in keys),
    );
  const proj = isSpelt ? projOfKeys(keys) : undefined;
  const wkt = epsg
    ? given?.wkt
    : proj && wktOfProj(metres > 0 ? `${proj.replace(/ \+to_meter=\S+/, "")} +to_meter=${metres}` : proj);
  return { ...(epsg && { epsg }), ...(wkt && { wkt }), isGeographic, unit };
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
