// What every grid on a sphere tells of itself. Angles are in degrees, and areas in square degrees.
import type { LocalMatrix } from "../labels/projection.js";

/** A pair of an array's axes whose samples lie on a sphere: the Earth, another planet, or the sky. */
export interface Grid {
  /** "globe" has an axis of latitudes and one of longitudes, and "curvilinear" has a latitude and a longitude for each cell. */
  kind: "globe" | "curvilinear" | "map" | "sky";
  /** The array's axes of rows and of columns, and their lengths. */
  axes: [y: number, x: number];
  shape: [rows: number, columns: number];
  /** The length of a degree of a great circle. The sky has none. */
  metresPerDegree?: number;
  /** The degrees east and north of a step along x and along y, at a place counted in samples. NaN off the sphere. */
  matrixAt(x: number, y: number): LocalMatrix;
  /** Where the samples of a box lie. */
  positionsIn(box: Box): Positions;
  /** The latitude and longitude of a sample. */
  placeAt(x: number, y: number): [latitude: number, longitude: number];
  /** Given where a projection makes the grid, whose cells then change smoothly: the share by which their scale may vary under one kernel. */
  tolerance?: number;
  /** Of a globe: whether its longitudes go all the way round, in whatever order. */
  closes?(): boolean;
  /** Of a map: whether a metre on it is a metre on the ground, all over it. */
  isTrueToScale?(): boolean;
  /** Where positions take long to find: a text that is the same for grids with the same ones. */
  key?: string;
}

export interface Box {
  first: readonly [row: number, column: number];
  shape: readonly [rows: number, columns: number];
}

/** Row-major. A sample that has no place has a latitude of NaN. Longitudes may jump by whole turns. */
export interface Positions {
  shape: readonly [rows: number, columns: number];
  latitudes: Float64Array;
  longitudes: Float64Array;
  /** The cells' areas, where the grid knows them better than their neighbours' positions tell. */
  areas?: Float64Array;
}

export const wholeOf = ({ shape }: Grid): Box => ({ first: [0, 0], shape });

/** The same longitude, from −180 to 180. */
export const withinHalfTurn = (degrees: number) => degrees - 360 * Math.floor(degrees / 360 + 0.5);
