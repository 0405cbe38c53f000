// What a map's reference system says: the size of its planet, and by way of proj4, where its coordinates lie on that.

import { Recent } from "../engine/caches/recent.js";
import { RADIAN } from "../labels/projection-formulas.js";
import type { Crs } from "../labels/types.js";
import { convert } from "../labels/units.js";
import { loadGeoKeys, loadProj4, type Proj } from "./libraries.cjs";
import { ellipsoidOf, projOfWkt } from "./wkt-methods.js";

/** Every figure of the Earth is taken as the sphere of this radius, in metres. */
const EARTH = 6_371_000;

/** The length of a degree of a great circle: on the Earth, or on the sphere of another planet's mean radius. */
export function metresPerDegreeOf(crs?: Pick<Crs, "wkt">): number {
  const [major, flattening] = ellipsoidOf(crs?.wkt ?? "");
  const radius = flattening ? major * (1 - 1 / (3 * flattening)) : major;
  return RADIAN * (radius > 0 && Math.abs(radius / EARTH - 1) > 0.005 ? radius : EARTH);
}

/** The PROJ string of a system that GeoTIFF's keys describe, by their names. Undefined if the library does not know it. */
export function projStringOf(keys: Record<string, unknown>): string | undefined {
  const { proj4, errors } = loadGeoKeys().toProj4(keys);
  return Object.keys(errors).some((name) => !/^(vertical|both)/i.test(name)) ? undefined : proj4;
}

export const projStringOfCode = (epsg: number) => projStringOf({ GTModelTypeGeoKey: 1, ProjectedCSTypeGeoKey: epsg });

/** The metres in a unit of map coordinates. Seen from a satellite at this `height`, they may be angles of scanning. */
export function metresInMapUnit(unit: string, height?: number): number | undefined {
  const radians = height && convert({ value: height, unit }, "rad");
  return convert({ value: 1, unit }, "m") ?? (radians || undefined);
}

export interface MapProjection {
  /** From map coordinates in metres. NaN off the map. */
  placeOf(x: number, y: number): [latitude: number, longitude: number];
  /** The metres on the system's own ellipsoid in a degree east and a degree north, of a great circle, at this latitude. */
  degreeAt(latitude: number): [east: number, north: number];
  /** The metres in a radian of scanning angle, for the view from a geostationary satellite. */
  height?: number;
}

const projections = new Recent<MapProjection | false>(8);

/** Undefined for a system that the library cannot follow. */
export function projectionOfSystem({ epsg, wkt }: Pick<Crs, "epsg" | "wkt">): MapProjection | undefined {
  const make = () => {
    const proj =
      (epsg === undefined ? undefined : parsed(projStringOfCode(epsg))) ?? parsed(wkt && (projOfWkt(wkt) ?? wkt));
    return proj ? projectionOf(proj) : false;
  };
  return projections.get(`${epsg} ${wkt}`, make) || undefined;
}

function parsed(definition: string | undefined): Proj | undefined {
  try {
    const proj = definition ? new (loadProj4().Proj)(definition) : undefined;
    return proj && !/^(longlat|identity)$/.test(proj.projName) ? proj : undefined;
  } catch {
    // The library throws for a method that it lacks.
    return undefined;
  }
}

function projectionOf(proj: Proj): MapProjection {
  const { a, es, h, from_greenwich: meridian = 0 } = proj;
  return {
    height: h,
    placeOf(x, y) {
      try {
        const place = proj.inverse({ x, y });
        // Some inverses give a place for a point that is off the map. That place does not lead back to it.
        const back = place && proj.forward({ ...place });
        const miss = back ? Math.hypot(back.x - x, back.y - y) : Number.NaN;
        if (place && (miss < 1e-3 * a || isRound(proj, x, y, place)))
          return [place.y / RADIAN, (place.x + meridian) / RADIAN];
      } catch {
        // Others throw.
      }
      return [Number.NaN, Number.NaN];
    },
    degreeAt(latitude) {
      const squeeze = 1 - es * Math.sin(latitude * RADIAN) ** 2;
      return [(RADIAN * a) / Math.sqrt(squeeze), (RADIAN * a * (1 - es)) / squeeze ** 1.5];
    },
  };
}

/** Whether the point is on a cylindrical map that runs on past 180°. Such a map's meridians are upright. */
function isRound(proj: Proj, x: number, y: number, place: { x: number; y: number }): boolean {
  const [here, south] = [place.y, place.y / 2 + 0.1].map((latitude) => proj.forward({ x: place.x, y: latitude }));
  return Boolean(
    here && south && Number.isFinite(x) && Math.abs(here.x - south.x) + Math.abs(here.y - y) < 1e-6 * proj.a,
  );
}
