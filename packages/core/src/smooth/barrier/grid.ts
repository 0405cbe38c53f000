// The cells that diffusion runs between, and how readily it crosses their faces.

import { breaksOf } from "../../arrays/spacing/breaks.js";
import { cosineOf, type Globe } from "../../grids/globe.js";
import { ascendingOrder, measureCells, RADIANS_PER_DEGREE } from "../../labels/cells.js";

/** Conductances are for unit time. Between even cells, one of σ² / 2 spreads a spike to the variance σ². */
export interface GridAxis {
  /** The data's axis. */
  axis: number;
  cells: number;
  /** Each sample's cell, or −1. Absent if sample i is cell i. A cell may have no sample, or the mean of several. */
  cellOf?: Int32Array;
  wraps: boolean;
  /** From a cell towards the one before it and the one after. */
  conductances(cell: number): [before: number, after: number];
}

export interface Grid {
  /** Rows run along the last. */
  axes: GridAxis[];
  /** On a sphere, the last two axes are latitude and longitude. */
  sphere?: {
    /** The conductance along each row of latitude. */
    zonal: Float64Array;
    /** The fastest rate of decay that is kept along a row. */
    ceiling: number;
    /** The rows that lie on a pole. */
    poles: number[];
  };
}

export function evenAxis(axis: number, cells: number, sigma: number, wraps: boolean): GridAxis {
  return { axis, cells, wraps, conductances: () => [sigma ** 2 / 2, sigma ** 2 / 2] };
}

/** Cells for samples at whole-number positions. One empty cell is as much of a barrier as many. Undefined if any repeats. */
export function cellsAt(positions: Float64Array): Pick<GridAxis, "cells" | "cellOf"> | undefined {
  const cellOf = new Int32Array(positions.length).fill(-1);
  const order = ascendingOrder(positions);
  let cells = 0;
  for (let i = 0; i < order.length; i++) {
    const step = i === 0 ? 1 : positions[order[i]] - positions[order[i - 1]];
    if (step === 0) return undefined;
    cells += Math.min(step, 2);
    cellOf[order[i]] = cells - 1;
  }
  return { cells: Math.max(cells, 1), cellOf };
}

/** Finite volumes: a flux is the face's length times the gradient across it, over the cell's area. Angles are in degrees. */
export function sphereGrid(globe: Globe, axes: readonly [number, number], latitudeCount: number, sigma: number): Grid {
  const { rows, latitudes, areas, meridians } = globe;
  const time = (sigma * RADIANS_PER_DEGREE) ** 2 / 2;
  const breaks = new Set(breaksOf(latitudes).map(({ after }) => after));
  const towards = (row: number, other: number) => {
    if (other < 0 || other >= rows.length || breaks.has(Math.min(row, other))) return 0;
    const distance = Math.abs(latitudes[other] - latitudes[row]) * RADIANS_PER_DEGREE;
    return (time * cosineOf((latitudes[other] + latitudes[row]) / 2)) / distance / areas[row];
  };
  const heights = measureCells(
    latitudes,
    (south, north) => (Math.min(north, 90) - Math.max(south, -90)) * RADIANS_PER_DEGREE,
  );
  const step = (meridians.step as number) * RADIANS_PER_DEGREE;
  // A cell's mean width, which unlike that at its centre is not 0 on a pole.
  const widths = areas.map(
    (area, row) => step * (heights[row] > 0 ? area / heights[row] : Math.max(cosineOf(latitudes[row]), 1e-3)),
  );
  const zonal = widths.map((width) => (meridians.longitudes.length > 1 ? time / width ** 2 : 0));
  const shortest = Math.min(
    widths.reduce((most, width) => Math.max(most, width)),
    heights.reduce((most, height) => Math.max(most, height)) || Number.POSITIVE_INFINITY,
  );
  const rowOf = new Int32Array(latitudeCount).fill(-1);
  rows.forEach((index, row) => {
    rowOf[index] = row;
  });
  const cells = meridians.longitudes.length;
  return {
    axes: [
      {
        axis: axes[0],
        cells: rows.length,
        cellOf: rowOf,
        wraps: false,
        conductances: (row) => [towards(row, row - 1), towards(row, row + 1)],
      },
      { ...evenAxis(axes[1], cells, 0, cells === meridians.period), cellOf: meridians.slots },
    ],
    // At 12 a row would stray from the Gaussian as far as differences between cells of that size do. A pole needs more.
    sphere: {
      zonal,
      ceiling: (20 * time) / shortest ** 2,
      poles: [...latitudes.keys()].filter((row) => Math.abs(latitudes[row]) > 90 - 1e-4),
    },
  };
}
