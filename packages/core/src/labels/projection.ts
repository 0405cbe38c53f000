// Where a sky image's pixels lie on the sky, and their true size and direction there.
import { axesWithRole } from "./axes.js";
import { type Direction, projectionOf, RADIAN } from "./projection-formulas.js";
import type { Labels, Sky } from "./types.js";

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

/** The true matrix at a pixel: NaN off the sphere, and the header's own where the projection has no formula here. */
export function localMatrix(sky: Sky, x: number, y: number): LocalMatrix {
  const toSky = planeToSky(sky);
  if (!toSky) return sky.matrix;
  const [u, v] = planeOf(sky, x, y);
  const here = toSky(u, v);
  const [found, latitude] = anglesOf(here);
  // At a pole, north is taken along the reference point's meridian.
  const longitude = Math.hypot(here[0], here[1]) < 1e-12 ? sky.reference[0] * RADIAN : found;
  const east = [-Math.sin(longitude), Math.cos(longitude), 0];
  const north = [
    -Math.sin(latitude) * Math.cos(longitude),
    -Math.sin(latitude) * Math.sin(longitude),
    Math.cos(latitude),
  ];
  const slope = (along: number[], du: number, dv: number) => {
    const [ahead, behind] = [toSky(u + du, v + dv), toSky(u - du, v - dv)];
    return along.reduce((sum, part, i) => sum + part * (ahead[i] - behind[i]), 0) / (2 * DIFFERENCE * RADIAN);
  };
  const rowOf = (along: number[]): [number, number] => [slope(along, DIFFERENCE, 0), slope(along, 0, DIFFERENCE)];
  return product([rowOf(east), rowOf(north)], sky.matrix);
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

/** The greatest share by which the scale, in any direction and at any of 9 × 9 places, differs from the centre's. */
export function scaleSpread(sky: Sky, shape: readonly number[], { axes, matrix }: SkyFrame): number {
  const undo = inverse(matrix);
  let spread = 0;
  for (let place = 0; place < 81; place++) {
    const [x, y] = [((place % 9) / 8) * (shape[axes[1]] - 1), (Math.floor(place / 9) / 8) * (shape[axes[0]] - 1)];
    const [[a, b], [c, d]] = product(localMatrix(sky, x, y), undo);
    // The singular values of a 2 × 2 matrix are the sum and the difference of these.
    const [p, q] = [Math.hypot(a + d, c - b) / 2, Math.hypot(a - d, c + b) / 2];
    const here = Math.max(p + q - 1, 1 - Math.abs(p - q));
    if (here > spread) spread = here;
  }
  return spread;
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
  const projection = projectionOf(sky);
  if (!projection) return undefined;
  const { isZenithal, toNative } = projection;
  const [longitude, latitude] = sky.reference.map((angle) => angle * RADIAN);
  const lonPole = (sky.lonPole ?? (sky.reference[1] >= (isZenithal ? 90 : 0) ? 0 : 180)) * RADIAN;
  const poleLatitude = isZenithal ? latitude : poleLatitudeOf(latitude, lonPole, (sky.latPole ?? 90) * RADIAN);
  const [sin, cos] = [Math.sin(poleLatitude), Math.cos(poleLatitude)];
  const tipped = (native: Direction): Direction => {
    const [x, y, z] = turned(native, -lonPole);
    return [z * cos - x * sin, -y, z * sin + x * cos];
  };
  // The last turn is whichever brings the reference point to its longitude.
  const isPolar = isZenithal || Math.cos(latitude) < 1e-12;
  const poleLongitude = longitude - (isPolar ? 0 : anglesOf(tipped([1, 0, 0]))[0]);
  return (u, v) => turned(tipped(toNative(u * RADIAN, v * RADIAN)), poleLongitude);
}

/** The native pole's latitude, for a reference point on the native equator. Of two solutions, that nearer to `latPole`. */
function poleLatitudeOf(latitude: number, lonPole: number, latPole: number): number {
  const cos = Math.cos(lonPole);
  if (Math.abs(cos) < 1e-12) return latPole;
  const [middle, half] = [Math.atan2(0, cos), Math.acos(Math.sin(latitude) / Math.abs(cos))];
  const solutions = [middle + half, middle - half]
    .map((angle) => Math.atan2(Math.sin(angle), Math.cos(angle)))
    .filter((angle) => Math.abs(angle) <= Math.PI / 2 + 1e-12);
  return solutions.sort((a, b) => Math.abs(a - latPole) - Math.abs(b - latPole))[0] ?? Number.NaN;
}
