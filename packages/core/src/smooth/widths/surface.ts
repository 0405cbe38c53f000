// The pair of axes that spans the sky, the globe or a map, where a distance mixes the two.
import { axesWithRole } from "../../labels/axes.js";
import { skyFrameOf } from "../../labels/projection.js";
import type { Labels } from "../../labels/types.js";
import { convert, type Quantity, unitOf } from "../../labels/units.js";

/** A degree of a great circle on the Earth, whose radius is 6,371 km, in metres. */
export const METRES_PER_DEGREE = (6_371_000 * Math.PI) / 180;

export type Matrix = [[number, number], [number, number]];

export type Surface =
  | { kind: "sphere"; axes: [latitude: number, longitude: number] }
  | {
      kind: "sky" | "map";
      axes: [y: number, x: number];
      /** Takes an offset [dx, dy] in pixels to one in `unit`. On the sky its rows are east and north. */
      matrix: Matrix;
      unit: string;
    };

export function surfaceOf(labels: Labels): Surface | undefined {
  const { crs } = labels;
  const frame = skyFrameOf(labels);
  if (frame) return { kind: "sky", axes: frame.axes, matrix: frame.matrix, unit: "deg" };
  const [latitudes, longitudes] = [axesWithRole(labels, "latitude"), axesWithRole(labels, "longitude")];
  if (latitudes.length === 1 && longitudes.length === 1) return { kind: "sphere", axes: [latitudes[0], longitudes[0]] };
  if (!crs?.transform || crs.isGeographic) return undefined;
  const [a, b, , d, e] = crs.transform;
  // An upright map's coordinates say the same, and may have been edited.
  if (b === 0 && d === 0 && crs.axes.every((axis) => unitOf(labels.axisInfo[axis].unit))) return undefined;
  const matrix: Matrix = [
    [a, b],
    [d, e],
  ];
  return { kind: "map", axes: crs.axes, matrix, unit: crs.unit };
}

/** A distance in the surface's unit, which on the sphere is degrees of a great circle. Undefined if it does not convert. */
export function distanceOn(surface: Surface, quantity: Quantity): number | undefined {
  if (surface.kind !== "sphere") return convert(quantity, surface.unit);
  const metres = convert(quantity, "m");
  return metres === undefined ? convert(quantity, "deg") : metres / METRES_PER_DEGREE;
}

/** The length of one pixel's step along y and along x. */
export function pixelSizesOf([[a, b], [c, d]]: Matrix): [y: number, x: number] {
  return [Math.hypot(b, d), Math.hypot(a, c)];
}

/** The squared widths [yy, xy, xx] in pixels of an ellipse whose major axis is `angle` degrees from the second row towards the first. */
export function ellipseInPixels(
  [[a, b], [c, d]]: Matrix,
  major: number,
  minor: number,
  angle: number,
): [yy: number, xy: number, xx: number] {
  const [sine, cosine] = [Math.sin((angle * Math.PI) / 180), Math.cos((angle * Math.PI) / 180)];
  const determinant = a * d - b * c;
  const toPixels = (east: number, north: number) => [
    (d * east - b * north) / determinant,
    (a * north - c * east) / determinant,
  ];
  const [[ux, uy], [vx, vy]] = [toPixels(major * sine, major * cosine), toPixels(minor * cosine, -minor * sine)];
  return [uy * uy + vy * vy, ux * uy + vx * vy, ux * ux + vx * vx];
}
