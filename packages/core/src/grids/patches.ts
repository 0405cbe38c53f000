// Finds the samples near a place. They are grouped into small squares of the array, whose bounds are gathered in a pyramid.
import { type Positions, withinHalfTurn } from "./grid.js";

/** A patch has this many rows and columns, and starts at multiples of that in the whole array. */
export const PATCH = 8;

/** Latitudes from `south` to `north`, and longitudes within `spread` of `meridian`. */
export interface Region {
  south: number;
  north: number;
  meridian: number;
  spread: number;
}

interface Level {
  rows: number;
  columns: number;
  /** A region's four numbers for each square. They are NaN where no sample has a place. */
  bounds: Float64Array;
}

export class Patches {
  readonly count: number;
  /** For each patch, its first row, the row after its last, and the same for its columns. */
  readonly boxes: Int32Array;
  private readonly levels: Level[] = [];

  /** `first` is the index of the positions' first row and column in the whole array. */
  constructor(positions: Positions, first: readonly number[]) {
    const edgesAlong = (own: number) => {
      const edges = [0];
      for (let edge = PATCH - (first[own] % PATCH); edge < positions.shape[own]; edge += PATCH) edges.push(edge);
      return [...edges, positions.shape[own]];
    };
    const [down, across] = [edgesAlong(0), edgesAlong(1)];
    const [rows, columns] = [down.length - 1, across.length - 1];
    this.count = rows * columns;
    const boxes = new Int32Array(4 * this.count);
    const bounds = new Float64Array(4 * this.count);
    for (let row = 0, at = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++, at += 4) {
        boxes[at] = down[row];
        boxes[at + 1] = down[row + 1];
        boxes[at + 2] = across[column];
        boxes[at + 3] = across[column + 1];
        bound(positions, boxes, bounds, at);
      }
    }
    this.boxes = boxes;
    for (let level: Level = { rows, columns, bounds }; ; level = halved(level)) {
      this.levels.push(level);
      if (level.rows * level.columns === 1) break;
    }
  }

  /** The region that holds all. */
  get whole(): Region {
    const [south, north, meridian, spread] = this.levels[this.levels.length - 1].bounds;
    return { south, north, meridian, spread };
  }

  /** The patch of a cell, from its row-major index. */
  patchOf(cell: number): number {
    const { boxes } = this;
    const columns = boxes[boxes.length - 1];
    const countOf = (place: number, firstEnd: number) => Math.floor((place - firstEnd) / PATCH) + 1;
    return countOf(Math.floor(cell / columns), boxes[1]) * this.levels[0].columns + countOf(cell % columns, boxes[3]);
  }

  /** Its latitudes are NaN if none of the patch's samples has a place. */
  regionOf(patch: number): Region {
    const { bounds } = this.levels[0];
    return {
      south: bounds[4 * patch],
      north: bounds[4 * patch + 1],
      meridian: bounds[4 * patch + 2],
      spread: bounds[4 * patch + 3],
    };
  }

  /** The patches that may have a sample in a region. */
  within({ south, north, meridian, spread }: Region): number[] {
    const found: number[] = [];
    const search = (depth: number, row: number, column: number) => {
      const { rows, columns, bounds } = this.levels[depth];
      const at = 4 * (row * columns + column);
      if (row >= rows || column >= columns || !(bounds[at] <= north && bounds[at + 1] >= south)) return;
      if (Math.abs(withinHalfTurn(bounds[at + 2] - meridian)) > spread + bounds[at + 3]) return;
      if (depth === 0) found.push(at >> 2);
      else for (let part = 0; part < 4; part++) search(depth - 1, 2 * row + (part >> 1), 2 * column + (part & 1));
    };
    search(this.levels.length - 1, 0, 0);
    return found;
  }
}

/** A region with all that lies within this many degrees of it. */
export function widened({ south, north, meridian, spread }: Region, reach: number): Region {
  const room = 90 - Math.max(-south, north);
  const sineOf = (degrees: number) => Math.sin((degrees * Math.PI) / 180);
  const extra = reach >= room ? 180 : (Math.asin(sineOf(reach) / sineOf(room)) * 180) / Math.PI;
  return { south: south - reach, north: north + reach, meridian, spread: spread + extra };
}

function bound({ shape, latitudes, longitudes }: Positions, boxes: Int32Array, bounds: Float64Array, at: number): void {
  let [south, north, west, east] = [Infinity, -Infinity, Infinity, -Infinity];
  // A second try counts longitudes from one of them, for a patch in which they jump by a turn.
  for (let origin = Number.NaN; ; origin = east, west = Infinity, east = -Infinity) {
    const isSecond = !Number.isNaN(origin);
    for (let row = boxes[at]; row < boxes[at + 1]; row++) {
      for (let cell = row * shape[1] + boxes[at + 2], end = row * shape[1] + boxes[at + 3]; cell < end; cell++) {
        const latitude = latitudes[cell];
        if (Number.isNaN(latitude)) continue;
        const longitude = isSecond ? origin + withinHalfTurn(longitudes[cell] - origin) : longitudes[cell];
        if (latitude < south) south = latitude;
        if (latitude > north) north = latitude;
        if (longitude < west) west = longitude;
        if (longitude > east) east = longitude;
      }
    }
    if (isSecond || !(east - west > 180)) break;
  }
  bounds[at] = south <= north ? south : Number.NaN;
  bounds[at + 1] = south <= north ? north : Number.NaN;
  bounds[at + 2] = (west + east) / 2;
  bounds[at + 3] = (east - west) / 2;
}

function halved(fine: Level): Level {
  const [rows, columns] = [Math.ceil(fine.rows / 2), Math.ceil(fine.columns / 2)];
  const bounds = new Float64Array(4 * rows * columns).fill(Number.NaN);
  for (let row = 0, from = 0; row < fine.rows; row++) {
    for (let column = 0; column < fine.columns; column++, from += 4) {
      const to = 4 * ((row >> 1) * columns + (column >> 1));
      if (Number.isNaN(fine.bounds[from])) continue;
      if (Number.isNaN(bounds[to])) for (let i = 0; i < 4; i++) bounds[to + i] = fine.bounds[from + i];
      const apart = withinHalfTurn(fine.bounds[from + 2] - bounds[to + 2]);
      const west = Math.min(-bounds[to + 3], apart - fine.bounds[from + 3]);
      const east = Math.max(bounds[to + 3], apart + fine.bounds[from + 3]);
      bounds[to] = Math.min(bounds[to], fine.bounds[from]);
      bounds[to + 1] = Math.max(bounds[to + 1], fine.bounds[from + 1]);
      bounds[to + 2] += (west + east) / 2;
      bounds[to + 3] = (east - west) / 2;
    }
  }
  return { rows, columns, bounds };
}
