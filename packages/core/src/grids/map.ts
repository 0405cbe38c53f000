// A projected map, whose positions come from its reference system.
import { coordinateAt } from "../arrays/coordinates.js";
import { evenAxisOf } from "../arrays/spacing/even.js";
import { product, slopesOf } from "../labels/projection.js";
import { direction, RADIAN } from "../labels/projection-formulas.js";
import type { Crs, Labels } from "../labels/types.js";
import type { Box, Grid, Positions } from "./grid.js";
import { interpolatedPositions } from "./mesh.js";
import { probesOf, rememberedOf, stretchOf } from "./survey.js";
import { type MapProjection, metresInMapUnit, metresPerDegreeOf, projectionOfSystem } from "./systems.js";

/** A map whose scale stays this near to 1 keeps plain distances. */
const TRUE_SCALE = 0.005;

/** Undefined unless the labels have a projected system that can be followed, and coordinates in it. */
export function mapGridOf(labels: Labels): Grid | undefined {
  const { crs } = labels;
  const projection = crs && !crs.isGeographic ? projectionOfSystem(crs) : undefined;
  const plane = crs && projection && planeOf(labels, crs, projection);
  if (!plane) return undefined;
  const { metresAt, isEven } = plane;
  const placeAt = (x: number, y: number) => projection.placeOf(...metresAt(x, y));
  const directionAt = (x: number, y: number) => {
    const [latitude, longitude] = projection.placeOf(x, y);
    return direction(Math.atan2(Math.sin(longitude * RADIAN), Math.cos(longitude * RADIAN)), latitude * RADIAN);
  };
  /** The degrees east and north in a metre of the map. Iterated inverses are good to a millimetre or so, hence the long step. */
  const slopesAt = (x: number, y: number) => slopesOf(directionAt, metresAt(x, y), 100);
  const grid: Grid = {
    kind: "map",
    axes: crs.axes,
    shape: [labels.shape[crs.axes[0]], labels.shape[crs.axes[1]]],
    metresPerDegree: metresPerDegreeOf(crs),
    matrixAt(x, y) {
      const [west, east, south, north] = [
        metresAt(x - 0.5, y),
        metresAt(x + 0.5, y),
        metresAt(x, y - 0.5),
        metresAt(x, y + 0.5),
      ];
      const rowOf = (own: number): [number, number] => [east[own] - west[own], north[own] - south[own]];
      return product(slopesAt(x, y), [rowOf(0), rowOf(1)]);
    },
    positionsIn: (box) => (isEven ? interpolatedPositions : exactPositions)(placeAt, box),
    placeAt,
    key: isEven ? JSON.stringify([crs.epsg, crs.wkt, metresAt(0, 0), metresAt(1, 0), metresAt(0, 1)]) : undefined,
    tolerance: isEven ? 0.002 : undefined,
    isTrueToScale: () =>
      rememberedOf(grid, "scale", () =>
        probesOf(grid, 5).every(([x, y]) => {
          const [east, north] = projection.degreeAt(placeAt(x, y)[0]);
          return (
            stretchOf(
              product(
                [
                  [east, 0],
                  [0, north],
                ],
                slopesAt(x, y),
              ),
            ) <= TRUE_SCALE
          );
        }),
      ),
  };
  return grid;
}

/** A sample's map coordinates, in metres. The axes' own have the last word, since they may have been edited. */
function planeOf({ coords, axisInfo }: Labels, { axes, transform, unit }: Crs, { height }: MapProjection) {
  const metresIn = (own: string) => metresInMapUnit(own, height);
  if (axes.every((axis) => axisInfo[axis].kind === "number" && coords[axis].length > 1)) {
    const [down, across] = axes.map((axis) => metresIn(axisInfo[axis].unit || unit));
    if (!down || !across) return undefined;
    const evens = axes.map((axis) => evenAxisOf(coords[axis]));
    const [northing, easting] = axes.map((axis, own) => (place: number) => {
      const [even, whole] = [evens[own], Math.floor(place)];
      if (even) return even.first + place * even.step;
      const below = coordinateAt(coords[axis], whole);
      return place === whole ? below : below + (place - whole) * (coordinateAt(coords[axis], whole + 1) - below);
    });
    const metresAt = (x: number, y: number): [number, number] => [across * easting(x), down * northing(y)];
    return { metresAt, isEven: evens.every(Boolean) };
  }
  const size = metresIn(unit);
  if (!transform || !size) return undefined;
  const [a, b, c, d, e, f] = transform.map((value) => value * size);
  const metresAt = (x: number, y: number): [number, number] => [
    a * (x + 0.5) + b * (y + 0.5) + c,
    d * (x + 0.5) + e * (y + 0.5) + f,
  ];
  return { metresAt, isEven: true };
}

function exactPositions(placeAt: Grid["placeAt"], { first, shape }: Box): Positions {
  const [latitudes, longitudes] = [0, 1].map(() => new Float64Array(shape[0] * shape[1]));
  for (let i = 0; i < latitudes.length; i++)
    [latitudes[i], longitudes[i]] = placeAt(first[1] + (i % shape[1]), first[0] + Math.floor(i / shape[1]));
  return { shape, latitudes, longitudes };
}
