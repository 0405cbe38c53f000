/** A PROJ string, or WKT of version 1 or 2. */
interface Proj4 {
  Proj: new (definition: string) => Proj;
}

export interface Proj {
  projName: string;
  /** The ellipsoid's semi-major axis in metres, and its eccentricity squared. */
  a: number;
  es: number;
  /** The metres in the system's unit. */
  to_meter?: number;
  /** The satellite's height, in a geostationary view. */
  h?: number;
  /** The longitude of the prime meridian, in radians. */
  from_greenwich?: number;
  /** Between metres and radians of longitude (x) and latitude (y). Off the map they give NaN or null, or throw. */
  inverse(point: { x: number; y: number }): { x: number; y: number } | null;
  forward(point: { x: number; y: number }): { x: number; y: number } | null;
}

export function loadProj4(): Proj4;
export function loadGeoKeys(): {
  toProj4(keys: Record<string, unknown>): { proj4: string; isGCS: boolean; errors: Record<string, unknown> };
};
