// The part of an axis that each sample stands for.

import { type Cells, cellsBetween, cellsWithin, widthsOf } from "../arrays/spacing/cells.js";
import { isLongitude, roleOf } from "./axes.js";
import { continuous, unwrapped } from "./cycles.js";
import type { AxisInfo, Labels } from "./types.js";
import { convert, unitOf } from "./units.js";

export const RADIANS_PER_DEGREE = Math.PI / 180;

/** The indices of the finite coordinates, from the least to the greatest. */
export function ascendingOrder(coords: Float64Array): Int32Array {
  const order = new Int32Array(coords.length).map((_, i) => i).filter((i) => Number.isFinite(coords[i]));
  return order.every((index, i) => i === 0 || coords[order[i - 1]] <= coords[index])
    ? order
    : order.sort((i, j) => coords[i] - coords[j]);
}

/**
 * `measure(low, high)` of each sample's cell, in whatever order the coordinates come. Edges lie midway between neighbours, short
 * of a break. Repeats share their cell, and a coordinate that is not finite gets 0.
 */
export function measureCells(coords: Float64Array, measure = (low: number, high: number) => high - low): Float64Array {
  const order = ascendingOrder(coords);
  const { below, above } = cellsBetween(
    Float64Array.from(order, (i) => coords[i]).filter((x, i, all) => x !== all[i - 1]),
  );
  const measures = new Float64Array(coords.length);
  for (let first = 0, end = 1, cell = 0; first < order.length; first = end++, cell++) {
    const x = coords[order[first]];
    while (end < order.length && coords[order[end]] === x) end++;
    const share = measure(x - below[cell], x + above[cell]) / (end - first);
    for (let i = first; i < end; i++) measures[order[i]] = share;
  }
  return measures;
}

/** The area between two latitudes in degrees, clipped at the poles, for each radian of longitude on a unit sphere. */
export function zoneArea(south: number, north: number): number {
  const [low, high] = [Math.max(south, -90) * RADIANS_PER_DEGREE, Math.min(north, 90) * RADIANS_PER_DEGREE];
  // This is sin(high) − sin(low), which would cancel near a pole.
  return 2 * Math.cos((low + high) / 2) * Math.sin((high - low) / 2);
}

export { continuous, unwrapped };

/** An axis's cells by its bounds, if it has them. `placeOf` takes its numbers to another kind, such as frequencies. */
export function statedCellsOf(labels: Labels, axis: number, placeOf?: (x: number) => number): Cells | undefined {
  const [coords, given] = [labels.coords[axis], labels.bounds?.[axis]];
  if (!given) return undefined;
  if (placeOf) return cellsWithin(coords.map(placeOf), given.map(placeOf));
  const nearCentre = (edge: number, i: number) => edge + 360 * Math.round((coords[i >> 1] - edge) / 360);
  return cellsWithin(coords, isLongitude(labels.axisInfo[axis]) ? given.map(nearCentre) : given);
}

/** A z in metres may be one of a volume's three like axes, and so has no role, but its uneven samples are levels all the same. */
export function areLevels(info: AxisInfo): boolean {
  return roleOf(info) === "vertical" || (/^z$/i.test(info.name) && unitOf(info.unit)?.dimension === "length");
}

/** The width of each sample's cell: by the axis's bounds, or else midway to its neighbours, short of a break. */
export function cellWidthsOf(labels: Labels, axis: number, placeOf?: (x: number) => number): Float64Array {
  const info = labels.axisInfo[axis];
  const coords = placeOf ? labels.coords[axis].map(placeOf) : continuous(labels.coords[axis], info);
  return widthsOf(statedCellsOf(labels, axis, placeOf) ?? cellsBetween(coords, areLevels(info)));
}

/** Whether samples stand for stretches of the axis, and so count by their cells. Readings, as in time, count alike. */
export function countsByCell(labels: Labels, axis: number): boolean {
  const info = labels.axisInfo[axis];
  return areLevels(info) || roleOf(info) === "spectral" || labels.bounds?.[axis] !== undefined;
}

/** The coordinates of a latitude or longitude in degrees. Undefined if their unit is no angle. No unit means degrees. */
export function inDegrees(coords: Float64Array, { unit }: AxisInfo): Float64Array | undefined {
  const size = unit === "" ? 1 : convert({ value: 1, unit }, "deg");
  return size === undefined ? undefined : size === 1 ? coords : coords.map((x) => x * size);
}

/** How much of each longitude's cell is its own: a meridian that a grid has at both its ends is shared between them. */
export function longitudeWidths(longitudes: Float64Array): Float64Array {
  const run = unwrapped(longitudes);
  const order = ascendingOrder(run);
  const [west, east] = [run[order[0]], run[order[order.length - 1]]];
  const seam = (west + 360 + east) / 2;
  if (east - west > 360.001) return measureCells(run);
  return measureCells(run, (low, high) => Math.min(high, seam) - Math.max(low, seam - 360));
}

/** This axis's factor in the area of each cell on a sphere. Undefined for an axis that is neither latitude nor longitude. */
export function areaFactors(coords: Float64Array, info: AxisInfo): Float64Array | undefined {
  const role = roleOf(info);
  if ((role !== "latitude" && role !== "longitude") || coords.every((x) => x === coords[0])) return undefined;
  const degrees = inDegrees(coords, info);
  if (!degrees) return undefined;
  if (role === "longitude") return longitudeWidths(degrees);
  return degrees.some((x) => Math.abs(x) > 90.001) ? undefined : measureCells(degrees, zoneArea);
}
