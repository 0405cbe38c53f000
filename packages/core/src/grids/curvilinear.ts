// A grid that has a latitude and a longitude for each cell, as ocean models, WRF and a satellite's swath do.
import { roleOf } from "../labels/axes.js";
import { inDegrees } from "../labels/cells.js";
import type { AuxCoord, Labels } from "../labels/types.js";
import { conversionFactor } from "../labels/units.js";
import type { Grid, Positions } from "./grid.js";
import { matrixOfCell } from "./steps.js";
import { metresPerDegreeOf } from "./systems.js";

export function curvilinearGridOf(labels: Labels): Grid | undefined {
  const [north, east] = ["latitude", "longitude"].map((role) =>
    labels.auxCoords?.find(
      (own) => own.axes.length === 2 && own.role !== "area" && roleOf({ ...own, role: own.role }) === role,
    ),
  );
  if (!north || !east?.axes.every((axis) => north.axes.includes(axis))) return undefined;
  const axes = [...north.axes].sort((a, b) => a - b) as Grid["axes"];
  const shape = axes.map((axis) => labels.shape[axis]) as Grid["shape"];
  const [latitudes, longitudes] = [north, east].map((own) =>
    inDegrees(inOrder(own, axes[0], shape), { ...own, role: undefined }),
  );
  if (!latitudes || !longitudes) return undefined;
  const metresPerDegree = metresPerDegreeOf(labels.crs);
  const positions: Positions = { shape, latitudes, longitudes };
  return {
    kind: "curvilinear",
    axes,
    shape,
    metresPerDegree,
    matrixAt: (x, y) => matrixOfCell(positions, Math.round(y), Math.round(x)),
    // Any part may border any other, so it is never cut into blocks.
    positionsIn: () => ({
      ...positions,
      latitudes: placed(positions),
      areas: statedAreasOf(labels, axes, metresPerDegree),
    }),
    placeAt(x, y) {
      const cell = Math.round(y) * shape[1] + Math.round(x);
      return [latitudes[cell], longitudes[cell]];
    },
  };
}

/** Row-major with rows along the axis `first`, in this shape. */
function inOrder({ axes, data }: AuxCoord, first: number, [rows, columns]: readonly number[]): Float64Array {
  return axes[0] === first ? data : data.map((_, i) => data[(i % columns) * rows + Math.floor(i / columns)]);
}

/** The latitudes, with NaN wherever a position is missing or is a fill value. */
function placed({ latitudes, longitudes }: Positions): Float64Array {
  let result = latitudes;
  for (let i = 0; i < latitudes.length; i++) {
    if ((Math.abs(latitudes[i]) <= 90 && Math.abs(longitudes[i]) <= 720) || Number.isNaN(latitudes[i])) continue;
    if (result === latitudes) result = latitudes.slice();
    result[i] =
      Math.abs(latitudes[i]) < 90.001 && Math.abs(longitudes[i]) <= 720 ? 90 * Math.sign(latitudes[i]) : Number.NaN;
  }
  return result;
}

/** The file's own areas of the cells along these two axes, in square degrees. With no unit they are in m², as in CF. */
export function statedAreasOf(
  labels: Labels,
  axes: readonly number[],
  metresPerDegree: number,
): Float64Array | undefined {
  const stated = labels.auxCoords?.find(
    (own) => own.role === "area" && own.axes.length === 2 && axes.every((axis) => own.axes.includes(axis)),
  );
  const size = stated && conversionFactor(stated.unit || "m2", "m2");
  if (!stated || !size) return undefined;
  const areas = inOrder(
    stated,
    axes[0],
    axes.map((axis) => labels.shape[axis]),
  ).slice();
  for (let i = 0, factor = size / metresPerDegree ** 2; i < areas.length; i++) areas[i] *= factor;
  return areas;
}
