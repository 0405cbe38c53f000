// The PROJ string of the system that GeoTIFF's keys give, by a code or spelt out. The library takes the keys by their names.
import { projStringOf } from "@nanvolve/core/internal";
import { type GeoKeys, KEY, numberIn } from "./keys.js";

/** The names of keys, from each of these numbers up, without their ending "GeoKey". A dash is one that the library does not need. */
const NAMES = {
  1024: "GTModelType",
  2048: `GeographicType - GeogGeodeticDatum GeogPrimeMeridian GeogLinearUnits GeogLinearUnitSize GeogAngularUnits GeogAngularUnitSize
    GeogEllipsoid GeogSemiMajorAxis GeogSemiMinorAxis GeogInvFlattening - GeogPrimeMeridianLong GeogTOWGS84`,
  3072: `ProjectedCSType - Projection ProjCoordTrans ProjLinearUnits ProjLinearUnitSize ProjStdParallel1 ProjStdParallel2
    ProjNatOriginLong ProjNatOriginLat ProjFalseEasting ProjFalseNorthing ProjFalseOriginLong ProjFalseOriginLat
    ProjFalseOriginEasting ProjFalseOriginNorthing ProjCenterLong ProjCenterLat ProjCenterEasting ProjCenterNorthing
    ProjScaleAtNatOrigin ProjScaleAtCenter ProjAzimuthAngle ProjStraightVertPoleLong`,
};

const [POLAR_STEREOGRAPHIC, EQUIRECTANGULAR] = [15, 17];
const [ORIGIN_LATITUDE, POLE_MERIDIAN] = [3081, 3095];

export function projOfKeys(keys: GeoKeys): string | undefined {
  const named = Object.entries(NAMES).flatMap(([first, names]) =>
    names.split(/\s+/).flatMap((name, i) => {
      const value = keys[Number(first) + i];
      return name === "-" || value === undefined
        ? []
        : [[`${name}GeoKey`, Array.isArray(value) && value.length === 1 ? value[0] : value]];
    }),
  );
  const proj = projStringOf(Object.fromEntries(named));
  // The library gives the standard parallels of these two methods other meanings.
  if (keys[KEY.method] === EQUIRECTANGULAR) return proj?.replace("+lat_1=", "+lat_ts=");
  if (keys[KEY.method] !== POLAR_STEREOGRAPHIC) return proj;
  const [latitude, meridian] = [numberIn(keys, ORIGIN_LATITUDE) ?? 90, numberIn(keys, POLE_MERIDIAN)];
  const pole = `+lat_0=${90 * Math.sign(latitude)} +lat_ts=${latitude}${meridian === undefined ? "" : ` +lon_0=${meridian}`}`;
  return proj && `${proj.replace(/ \+lat_0=\S+/, "")} ${pole}`;
}
