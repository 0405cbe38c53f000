// Where a grid meets itself. Ocean models repeat columns at their east-west seam, and a row along their northern fold.
import { direction, RADIAN } from "../labels/projection-formulas.js";
import { type Positions, withinHalfTurn } from "./grid.js";
import { matrixOfCell, type Offset, offsetOf } from "./steps.js";
import { gainsOf } from "./survey.js";

/** Repeats are looked for this many cells in from each edge. */
const DEPTH = 3;
/** Two cells are one if they are this share of a step apart. */
const SAME = 0.02;

/** The cells along a grid's edges, sorted so that those near a place can be found. */
export class Rim {
  readonly cells: Int32Array;
  /** Each one's distance along a line through the sphere, in degrees, ascending. No parallel or meridian is square to that. */
  private readonly heights: Float64Array;

  constructor(private readonly positions: Positions) {
    const {
      shape: [rows, columns],
      latitudes,
      longitudes,
    } = positions;
    const cells: number[] = [];
    for (let row = 0; row < rows; row++) {
      const isInner = row >= DEPTH && row < rows - DEPTH;
      for (
        let column = 0;
        column < columns;
        column = isInner && column === DEPTH - 1 ? Math.max(DEPTH, columns - DEPTH) : column + 1
      )
        if (!Number.isNaN(latitudes[row * columns + column])) cells.push(row * columns + column);
    }
    const heights = Float64Array.from(cells, (cell) => heightOf(latitudes[cell], longitudes[cell]));
    const order = Int32Array.from(cells.keys()).sort((a, b) => heights[a] - heights[b]);
    this.cells = order.map((i) => cells[i]);
    this.heights = Float64Array.from(order, (i) => heights[i]);
  }

  /** The cell that lies at about this offset from another, if one does. */
  cellAt(cell: number, [east, north]: Offset): number | undefined {
    const { positions } = this;
    const height = heightOf(positions.latitudes[cell], positions.longitudes[cell]);
    const length = Math.hypot(east, north);
    let [nearest, least] = [undefined as number | undefined, length / 2];
    for (const other of this.cells.subarray(
      this.firstFrom(height - 1.5 * length),
      this.firstFrom(height + 1.5 * length),
    )) {
      if (Math.abs(positions.latitudes[other] - positions.latitudes[cell]) > 1.5 * length) continue;
      const offset = offsetOf(positions, cell, other);
      const miss = Math.hypot(offset[0] - east, offset[1] - north);
      if (miss < least) [nearest, least] = [other, miss];
    }
    return nearest;
  }

  private firstFrom(height: number): number {
    let [low, high] = [0, this.heights.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.heights[middle] < height) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The groups of cells that are one and the same. `areas` are all the cells'. Cells that only touch at a pole are not. */
  twins(areas: Float64Array): number[][] {
    const { positions, cells, heights } = this;
    const columns = positions.shape[1];
    const groups: number[][] = [];
    const taken = new Set<number>();
    cells.forEach((cell, i) => {
      const near = SAME * Math.sqrt(areas[cell]);
      if (!(heights[i + 1] - heights[i] <= near) || taken.has(cell) || Math.abs(positions.latitudes[cell]) > 89.999)
        return;
      const group = [cell];
      for (let j = i + 1; heights[j] - heights[i] <= near; j++) {
        if (Math.abs(positions.latitudes[cells[j]] - positions.latitudes[cell]) > near) continue;
        const apart = Math.hypot(...offsetOf(positions, cell, cells[j]));
        if (
          apart <= near &&
          apart <= SAME * gainsOf(matrixOfCell(positions, Math.floor(cell / columns), cell % columns))[1]
        )
          group.push(cells[j]);
      }
      for (const member of group) taken.add(member);
      if (group.length > 1) groups.push(group);
    });
    return groups;
  }
}

function heightOf(latitude: number, longitude: number): number {
  const [x, y, z] = direction(withinHalfTurn(longitude) * RADIAN, latitude * RADIAN);
  return (0.48 * x + 0.6 * y + 0.64 * z) / RADIAN;
}
