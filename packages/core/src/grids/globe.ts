// Where the cells of a grid of latitudes and longitudes lie, and how large they are.

import { coordinateAt } from "../arrays/coordinates.js";
import { latticeOf } from "../arrays/spacing/lattice.js";
import { medianStep } from "../arrays/spacing/median-step.js";
import { axesWithRole } from "../labels/axes.js";
import {
  ascendingOrder,
  inDegrees,
  longitudeWidths,
  measureCells,
  RADIANS_PER_DEGREE,
  statedCellsOf,
  zoneArea,
} from "../labels/cells.js";
import type { Labels } from "../labels/types.js";
import { ArgumentError } from "../validation/errors.js";
import { type Grid, withinHalfTurn } from "./grid.js";
import { metresPerDegreeOf } from "./systems.js";

export interface Globe {
  /** The data's index of each row, from south to north. A latitude that is NaN has no row. */
  rows: Int32Array;
  /** Each row's latitude in degrees, and its cells' area for each radian of longitude. */
  latitudes: Float64Array;
  areas: Float64Array;
  meridians: Meridians;
}

/** The data's columns, each put in a slot. Slots run eastward. */
export interface Meridians {
  /** Each column's slot, or −1 if its longitude is NaN. Columns on one meridian share a slot. */
  slots: Int32Array;
  /** Each column's factor in the area of its cells. */
  shares: Float64Array;
  /** Each slot's longitude in degrees, counted from the first. */
  longitudes: Float64Array;
  /** The degrees between slots, if that is constant. Slots may then be empty, where the data lacks a column. */
  step?: number;
  /** The number of such steps in a turn, if it is whole. */
  period?: number;
}

/** The most that float32 rounds a longitude by, in degrees. */
const ROUNDING = 3e-5;
/** Longitudes that leave more than this many slots for each column count as uneven. */
const MOST_SLOTS = 8;

export function globeOf(labels: Labels, axes: readonly [latitude: number, longitude: number]): Globe {
  const [latitudes, longitudes] = axes.map((axis, own) => {
    const { name, unit } = labels.axisInfo[axis];
    const degrees = inDegrees(labels.coords[axis], labels.axisInfo[axis]);
    const refuse = (fault: string) =>
      new ArgumentError(
        "data",
        degrees,
        `has ${fault}, so it is not on a sphere`,
        "correct that",
        "give the width in samples",
      );
    if (!degrees) throw refuse(`${name} in ${unit}, which is no angle`);
    if (!degrees.some(Number.isFinite)) throw refuse(`no finite ${name}`);
    const beyond = own === 0 ? degrees.find((x) => Math.abs(x) > 90.001) : undefined;
    if (beyond !== undefined) throw refuse(`${name} ${beyond}, beyond the pole`);
    return degrees;
  });
  const rows = ascendingOrder(latitudes);
  const sorted = Float64Array.from(rows, (row) => Math.max(-90, Math.min(90, latitudes[row])));
  const stated = labels.axisInfo[axes[0]].unit.startsWith("rad") ? undefined : statedCellsOf(labels, axes[0]);
  const areas = stated
    ? sorted.map((x, row) => zoneArea(x - stated.below[rows[row]], x + stated.above[rows[row]]))
    : rowAreasOf(sorted);
  return { rows, latitudes: sorted, areas, meridians: meridiansOf(longitudes) };
}

/** Of ascending latitudes. Rows that are absent are gaps, and add nothing to their neighbours. */
export function rowAreasOf(latitudes: Float64Array): Float64Array {
  return latitudes[0] === latitudes.at(-1) ? latitudes.map(() => 1) : measureCells(latitudes, zoneArea);
}

/** Exactly 0 at the poles. */
export function cosineOf(latitude: number): number {
  return Math.sin((90 - Math.abs(latitude)) * RADIANS_PER_DEGREE);
}

function meridiansOf(given: Float64Array): Meridians {
  const east = eastOfEdge(given);
  const order = ascendingOrder(east);
  const slots = new Int32Array(given.length).fill(-1);
  const distinct: number[] = [];
  for (const column of order) {
    if (!(east[column] - distinct[distinct.length - 1] <= ROUNDING / 30)) distinct.push(east[column]);
    slots[column] = distinct.length - 1;
  }
  const lattice = stepsAround(Float64Array.from(distinct), given);
  const longitudes = lattice
    ? Float64Array.from({ length: lattice.places[distinct.length - 1] + 1 }, (_, slot) => slot * lattice.step)
    : Float64Array.from(distinct);
  const widths = lattice ? undefined : longitudeWidths(longitudes);
  const copies = new Int32Array(longitudes.length);
  for (const column of order) {
    if (lattice) slots[column] = lattice.places[slots[column]];
    copies[slots[column]]++;
  }
  const shares = Float64Array.from(slots, (slot) => (slot < 0 ? 0 : (widths?.[slot] ?? 1) / copies[slot]));
  return { slots, shares, longitudes, step: lattice?.step, period: lattice?.period };
}

/** The degrees east of the grid's western edge, which follows the widest stretch without a column. */
function eastOfEdge(longitudes: Float64Array): Float64Array {
  const first = longitudes.find(Number.isFinite) as number;
  const from = (edge: number) =>
    longitudes.map((x) => {
      const turn = (((x - edge) % 360) + 360) % 360;
      return turn > 360 - ROUNDING || (turn < ROUNDING && Math.abs(x - edge) > 180) ? 0 : turn;
    });
  const east = from(first);
  const order = ascendingOrder(east);
  let [edge, widest] = [first, 360 - east[order[order.length - 1]]];
  for (let i = 1; i < order.length; i++) {
    const stretch = east[order[i]] - east[order[i - 1]];
    if (stretch > 1.01 * widest) [edge, widest] = [longitudes[order[i]], stretch];
  }
  return from(edge);
}

/** The whole number of steps to each of these ascending longitudes, if they lie on an even grid. */
function stepsAround(
  east: Float64Array,
  stored: Float64Array,
): { places: ArrayLike<number>; step: number; period?: number } | undefined {
  if (east.length === 1) return { places: [0], step: 1 };
  const lattice = latticeOf(east, undefined, stored);
  const last = lattice?.places[east.length - 1] ?? Infinity;
  if (!lattice || last >= MOST_SLOTS * east.length) return undefined;
  const { places, step, rounding } = lattice;
  const period = Math.round(360 / step);
  const closes = period > last && Math.abs(360 / period - step) * last <= 2 * rounding;
  return closes ? { places, step: 360 / period, period } : { places, step };
}

/** The grid of an axis of latitudes and one of longitudes. Its rows are those of latitude, wherever that axis lies in the array. */
export function globeGridOf(labels: Labels): Grid | undefined {
  const [north, east] = [axesWithRole(labels, "latitude"), axesWithRole(labels, "longitude")];
  if (north.length !== 1 || east.length !== 1) return undefined;
  const axes: Grid["axes"] = [north[0], east[0]];
  const shape = axes.map((axis) => labels.shape[axis]) as Grid["shape"];
  const degreesAlong = (axis: number) => inDegrees(labels.coords[axis], labels.axisInfo[axis]) ?? labels.coords[axis];
  const metresPerDegree = metresPerDegreeOf(labels.crs);
  return {
    kind: "globe",
    axes,
    shape,
    metresPerDegree,
    matrixAt(x, y) {
      const [latitudes, longitudes] = axes.map(degreesAlong);
      const [row, column] = [Math.round(y), Math.round(x)];
      const stepAt = (coords: Float64Array, i: number) =>
        withinHalfTurn(coordinateAt(coords, i + 1) - coordinateAt(coords, i - 1)) / 2;
      return [
        [stepAt(longitudes, column) * cosineOf(latitudes[row]), 0],
        [0, stepAt(latitudes, row)],
      ];
    },
    positionsIn({ first, shape: [rows, columns] }) {
      const globe = globeOf(labels, axes);
      const { slots, shares, step = 1 } = globe.meridians;
      const given = degreesAlong(axes[1]);
      const [latitudes, longitudes, areas] = [Number.NaN, 0, 0].map((start) =>
        new Float64Array(rows * columns).fill(start),
      );
      globe.rows.forEach((index, row) => {
        if (index < first[0] || index >= first[0] + rows) return;
        for (let i = 0, cell = (index - first[0]) * columns; i < columns; i++, cell++) {
          if (slots[first[1] + i] < 0) continue;
          latitudes[cell] = globe.latitudes[row];
          longitudes[cell] = given[first[1] + i];
          areas[cell] = (globe.areas[row] * shares[first[1] + i] * step) / RADIANS_PER_DEGREE;
        }
      });
      return { shape: [rows, columns], latitudes, longitudes, areas };
    },
    closes() {
      const { longitudes } = globeOf(labels, axes).meridians;
      return 360 - longitudes[longitudes.length - 1] <= 2 * medianStep(longitudes);
    },
    placeAt: (x, y) => [degreesAlong(axes[0])[Math.round(y)], degreesAlong(axes[1])[Math.round(x)]],
  };
}
