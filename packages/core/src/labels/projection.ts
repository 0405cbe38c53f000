// Where a sky image's pixels lie on the sky, and their true size and direction there.

import { axesWithRole } from "./axes.js";
import { type Direction, direction, type Projection, projectionOf, RADIAN, ZENITHAL } from "./projection-formulas.js";
import type { Labels, Sky } from "./types.js";
import { undistorted } from "./wcs-distortion.js";

/** Takes an offset [dx, dy] in pixels to degrees on the sky: a row for east, and one for north. */
export type LocalMatrix = Sky["matrix"];

/** A sky image's pixels at its centre. */
export interface SkyFrame {
  /** The array's axes of y and of x. */
  axes: [number, number];
  matrix: LocalMatrix;
  /** The degrees from one pixel to the next, along y and along x. */
  scales: [number, number];
  /** The position angle of +y, in degrees from north through east. */
  rotation: number;
  /** Whether east lies clockwise from north when y is drawn upward, as on a map of the Earth. */
  isMirrored: boolean;
}

/** The step in the plane of projection for a central difference, in degrees. Its error is then about 1e-10. */
const DIFFERENCE = 1e-3;

/**
 * A function from a pixel, counted from 0, to its longitude (0 up to 360) and latitude in degrees, which are NaN off the
 * sphere. Undefined where the projection has no formula here.
 */
export function pixelToSky(sky: Sky): ((x: number, y: number) => [number, number]) | undefined {
  const toSky = planeToSky(sky);
  if (!toSky) return undefined;
  return (x, y) => {
    const [longitude, latitude] = anglesOf(toSky(...planeOf(sky, x, y)));
    return [(((longitude / RADIAN) % 360) + 360) % 360, latitude / RADIAN];
  };
}

/** A function from a pixel to its true matrix: NaN off the sphere, and the header's own where the projection has no formula here. */
export function localMatrices(sky: Sky): (x: number, y: number) => LocalMatrix {
  const toSky = planeToSky(sky);
  if (!toSky) return () => sky.matrix;
  // A distortion may change over a few pixels.
  const step = sky.distortion ? Math.min(DIFFERENCE, Math.hypot(...sky.matrix[0])) : DIFFERENCE;
  return (x, y) => product(slopesOf(toSky, planeOf(sky, x, y), step, sky.reference[0]), sky.matrix);
}

export const localMatrix = (sky: Sky, x: number, y: number) => localMatrices(sky)(x, y);

/** The degrees east and north for each unit of u and of v, by differences over `step`. At a pole, north is along `meridian`. */
export function slopesOf(
  directionAt: (u: number, v: number) => Direction,
  [u, v]: number[],
  step: number,
  meridian = 0,
): LocalMatrix {
  const here = directionAt(u, v);
  const [found, latitude] = anglesOf(here);
  const longitude = Math.hypot(here[0], here[1]) < 1e-12 ? meridian * RADIAN : found;
  const east = [-Math.sin(longitude), Math.cos(longitude), 0];
  const north = [
    -Math.sin(latitude) * Math.cos(longitude),
    -Math.sin(latitude) * Math.sin(longitude),
    Math.cos(latitude),
  ];
  const changes = [
    [step, 0],
    [0, step],
  ].map(([du, dv]) => {
    const [ahead, behind] = [directionAt(u + du, v + dv), directionAt(u - du, v - dv)];
    return ahead.map((part, i) => (part - behind[i]) / (2 * step * RADIAN));
  });
  const rowOf = (along: number[]) => changes.map((change) => along.reduce((sum, part, i) => sum + part * change[i], 0));
  return [rowOf(east), rowOf(north)] as LocalMatrix;
}

/** Undefined unless the labels are those of a sky image, or of a stack of them. */
export function skyFrameOf(labels: Pick<Labels, "sky" | "shape" | "axisInfo">): SkyFrame | undefined {
  const { sky, shape } = labels;
  const [y, x, ...more] = axesWithRole(labels, "sky");
  if (!sky || x === undefined || more.length > 0) return undefined;
  const local = localMatrix(sky, (shape[x] - 1) / 2, (shape[y] - 1) / 2);
  const matrix = local.flat().every(Number.isFinite) ? local : sky.matrix;
  const [[a, b], [c, d]] = matrix;
  const scales: [number, number] = [Math.hypot(b, d), Math.hypot(a, c)];
  return { axes: [y, x], matrix, scales, rotation: Math.atan2(b, d) / RADIAN, isMirrored: a * d - b * c > 0 };
}

export function product([[a, b], [c, d]]: LocalMatrix, [[e, f], [g, h]]: LocalMatrix): LocalMatrix {
  return [
    [a * e + b * g, a * f + b * h],
    [c * e + d * g, c * f + d * h],
  ];
}

export function inverse([[a, b], [c, d]]: LocalMatrix): LocalMatrix {
  const determinant = a * d - b * c;
  return [
    [d / determinant, -b / determinant],
    [-c / determinant, a / determinant],
  ];
}

function planeOf({ matrix: [[a, b], [c, d]], referencePixel }: Sky, x: number, y: number): [number, number] {
  const [dx, dy] = [x - referencePixel[0], y - referencePixel[1]];
  return [a * dx + b * dy, c * dx + d * dy];
}

const anglesOf = ([x, y, z]: Direction) => [Math.atan2(y, x), Math.atan2(z, Math.hypot(x, y))];

function turned([x, y, z]: Direction, angle: number): Direction {
  return [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle), z];
}

/** From degrees in the plane of projection to a direction on the sky. */
function planeToSky(sky: Sky): ((u: number, v: number) => Direction) | undefined {
  const toNative = projectionOf(sky);
  if (!toNative) return undefined;
  const [longitude, latitude] = sky.reference.map((angle) => angle * RADIAN);
  // AIPS's GLS keeps north up, wherever its reference point is.
  const usual =
    sky.projection === "GLS" ? [0, sky.reference[1], true] : [0, ZENITHAL.test(sky.projection) ? 90 : 0, false];
  const [nativeLongitude, nativeLatitude, isOrigin] = (sky.native ?? usual) as NonNullable<Sky["native"]>;
  const [phi, theta] = [nativeLongitude * RADIAN, nativeLatitude * RADIAN];
  const lonPole = (sky.lonPole ?? nativeLongitude + (sky.reference[1] >= nativeLatitude ? 0 : 180)) * RADIAN;
  const isAtPole = nativeLatitude === 90;
  const poleLatitude = isAtPole
    ? latitude
    : poleLatitudeOf(latitude, theta, lonPole - phi, (sky.latPole ?? 90) * RADIAN);
  const [sin, cos] = [Math.sin(poleLatitude), Math.cos(poleLatitude)];
  const tipped = (native: Direction): Direction => {
    const [x, y, z] = turned(native, -lonPole);
    return [z * cos - x * sin, -y, z * sin + x * cos];
  };
  // The last turn is whichever brings the reference point to its longitude.
  const isPolar = isAtPole || Math.cos(latitude) < 1e-12;
  const poleLongitude = longitude - (isPolar ? 0 : anglesOf(tipped(direction(phi, theta)))[0]);
  const fromPole = Math.PI / 2 - theta;
  const guess = ZENITHAL.test(sky.projection)
    ? [fromPole * Math.sin(phi), -fromPole * Math.cos(phi)]
    : [phi * Math.cos(theta), theta];
  const [x0, y0] = isOrigin ? placeInPlane(toNative, direction(phi, theta), guess) : [0, 0];
  return (u, v) => {
    const [x, y] = sky.distortion ? undistorted(sky.distortion, u, v) : [u, v];
    return turned(tipped(toNative(x * RADIAN + x0, y * RADIAN + y0)), poleLongitude);
  };
}

/** Where a projection puts a direction, by Gauss and Newton's method from a guess. */
function placeInPlane(toNative: Projection, target: Direction, [x, y]: number[]): [number, number] {
  const dot = (a: number[], b: number[]) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  for (let round = 0; round < 40; round++) {
    const here = toNative(x, y);
    // A guess that is off the sphere moves towards the middle.
    if (Number.isNaN(here[0])) [x, y] = [0.9 * x, 0.9 * y];
    else {
      const [u, v, miss] = [toNative(x + 1e-7, y), toNative(x, y + 1e-7), target].map((to) =>
        to.map((part, i) => part - here[i]),
      );
      const [[a, b], [c, d]] = inverse([
        [dot(u, u), dot(u, v)],
        [dot(u, v), dot(v, v)],
      ]);
      [x, y] = [x + 1e-7 * (a * dot(u, miss) + b * dot(v, miss)), y + 1e-7 * (c * dot(u, miss) + d * dot(v, miss))];
    }
  }
  return [x, y];
}

/**
 * The native pole's latitude, where the reference point has this `latitude` and the native one `theta`, and lies `turn` in native
 * longitude from the celestial pole. Of two solutions, that nearer to `latPole`.
 */
function poleLatitudeOf(latitude: number, theta: number, turn: number, latPole: number): number {
  const [x, y] = [Math.cos(theta) * Math.cos(turn), Math.sin(theta)];
  if (Math.hypot(x, y) < 1e-12) return latPole;
  const cosine = Math.sin(latitude) / Math.hypot(x, y);
  const [middle, half] = [
    Math.atan2(y, x),
    Math.acos(Math.abs(Math.abs(cosine) - 1) < 1e-12 ? Math.sign(cosine) : cosine),
  ];
  const solutions = [middle + half, middle - half]
    .map((angle) => Math.atan2(Math.sin(angle), Math.cos(angle)))
    .filter((angle) => Math.abs(angle) <= Math.PI / 2 + 1e-12);
  return solutions.sort((a, b) => Math.abs(a - latPole) - Math.abs(b - latPole))[0] ?? Number.NaN;
}
