// A sky image, whose positions come from its world coordinates.
import { localMatrices, pixelToSky, skyFrameOf } from "../labels/projection.js";
import type { Labels } from "../labels/types.js";
import type { Grid } from "./grid.js";
import { interpolatedPositions } from "./mesh.js";

/** Undefined too where the projection has no formula here. */
export function skyGridOf(labels: Labels): Grid | undefined {
  const { sky, shape } = labels;
  const toSky = sky && pixelToSky(sky);
  const axes = toSky && skyFrameOf(labels)?.axes;
  if (!axes) return undefined;
  const placeAt = (x: number, y: number) => toSky(x, y).reverse() as [number, number];
  return {
    kind: "sky",
    axes,
    shape: [shape[axes[0]], shape[axes[1]]],
    matrixAt: localMatrices(sky),
    positionsIn: (box) => interpolatedPositions(placeAt, box),
    placeAt,
    key: JSON.stringify(sky),
    tolerance: 0.01,
  };
}
