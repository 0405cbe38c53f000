import type { Sky } from "@nanvolve/core";
import { localMatrix, pixelToSky } from "@nanvolve/core/internal";
import type { Range } from "../input/settings.js";
import type { Canvas } from "./canvas.js";
import type { ToSky } from "./sky-mesh.js";

/** How the canvas lies on the sky. Sizes and directions are those at its centre. */
export interface Projection {
  /** Undefined where the projection has no formula. */
  toSky?: ToSky;
  /** A pixel's shorter side, in degrees. */
  pixel: number;
  /** A pixel's width over its height, in the plane of projection. */
  pixelAspect: number;
  /** The columns and rows of an offset of so many degrees east and north. */
  toPixels(east: number, north: number): Range;
}

/** Undefined if the header's matrix is singular. */
export function projectionOf(sky: Sky, { x, y }: Canvas): Projection | undefined {
  const local = localMatrix(sky, x.first + (x.length - 1) / 2, y.first + (y.length - 1) / 2);
  const [[a, b], [c, d]] = local.flat().every(Number.isFinite) ? local : sky.matrix;
  const determinant = a * d - b * c;
  if (!determinant) return undefined;
  const [width, height] = [0, 1].map((i) => Math.hypot(sky.matrix[0][i], sky.matrix[1][i]));
  return {
    toSky: pixelToSky(sky),
    pixel: Math.min(Math.hypot(a, c), Math.hypot(b, d)),
    pixelAspect: width / height,
    toPixels: (east, north) => [(d * east - b * north) / determinant, (a * north - c * east) / determinant],
  };
}
