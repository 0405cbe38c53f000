// The steps from a cell to its neighbours, and the areas that they span.
import type { LocalMatrix } from "../labels/projection.js";
import { RADIAN } from "../labels/projection-formulas.js";
import { type Positions, withinHalfTurn } from "./grid.js";

export type Offset = [east: number, north: number];

/** The way from one place to another, in degrees along the great circle, as seen from the first. */
export function offsetBetween(latitude: number, toLatitude: number, eastward: number): Offset {
  const [from, to, turn] = [latitude * RADIAN, toLatitude * RADIAN, eastward * RADIAN];
  const [cosine, versine] = [Math.cos(to), 2 * Math.sin(turn / 2) ** 2];
  const east = cosine * Math.sin(turn);
  const north = Math.sin(to - from) + Math.sin(from) * cosine * versine;
  const sine = Math.sqrt(east * east + north * north);
  const scale = sine > 0 ? Math.atan2(sine, Math.cos(to - from) - Math.cos(from) * cosine * versine) / sine / RADIAN : sine;
  return [east * scale, north * scale];
}

export function offsetOf({ latitudes, longitudes }: Positions, from: number, to: number): Offset {
  return offsetBetween(latitudes[from], latitudes[to], longitudes[to] - longitudes[from]);
}

/** A cell's local matrix, from the positions of its neighbours. */
export function matrixOfCell(positions: Positions, row: number, column: number): LocalMatrix {
  const [rows, columns] = positions.shape;
  const cell = row * columns + column;
  let [across, down] = [stepAt(positions, cell, 1, column, columns), stepAt(positions, cell, columns, row, rows)];
  // A cell with no neighbour one way is taken as square.
  if (Number.isNaN(across[0])) across = [down[1], -down[0]];
  if (Number.isNaN(down[0])) down = [-across[1], across[0]];
  return [[across[0], down[0]], [across[1], down[1]]];
}

/**
 * The mean of the steps to and from a cell that is at `place` in a line of `length`. Where the two disagree, as between the scans
 * of a swath or beside made-up positions over land, it is the one that the next step on its side bears out.
 */
function stepAt(positions: Positions, cell: number, stride: number, place: number, length: number): Offset {
  const stepOver = (count: number): Offset => {
    if (place + count < 0 || place + count >= length) return [Number.NaN, Number.NaN];
    const [east, north] = offsetOf(positions, cell, cell + count * stride);
    return [east / count, north / count];
  };
  const doubt = (a: Offset, b: Offset) => Math.hypot(a[0] - b[0], a[1] - b[1]) / Math.hypot(a[0] + b[0], a[1] + b[1]);
  const [before, after] = [stepOver(-1), stepOver(1)];
  if (doubt(before, after) <= AGREEMENT) return [(before[0] + after[0]) / 2, (before[1] + after[1]) / 2];
  if (Number.isNaN(before[0] + after[0])) return Number.isNaN(before[0]) ? after : before;
  const [early, late] = [doubt(before, stepOver(-2)), doubt(after, stepOver(2))];
  if (Math.min(early || 0, late || 0) > AGREEMENT || Number.isNaN(early + late) || Math.max(early, late) < AGREEMENT / 4)
    return Math.hypot(...before) < Math.hypot(...after) ? before : after;
  return early < late ? before : after;
}

/** Two steps agree if their difference is at most this share of their sum, as when one is three times the other. */
const AGREEMENT = 0.5;

/** Each cell's area: the one that is given, or else that of its steps. It is 0 for a cell that has no place. */
export function areasOf(positions: Positions): Float64Array {
  const { shape: [rows, columns], latitudes, areas: given } = positions;
  const areas = given ? given.slice() : new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++) {
    if (!given && rows > 2) quickAreas(positions, row, areas);
    for (let column = 0, cell = row * columns; column < columns; column++, cell++) {
      if (areas[cell] > 0 && latitudes[cell] >= -90) continue;
      areas[cell] = 0;
      if (Number.isNaN(latitudes[cell])) continue;
      const [[a, b], [c, d]] = matrixOfCell(positions, row, column);
      areas[cell] = Math.abs(a * d - b * c) || 0;
    }
  }
  return areas;
}

/** Differences of longitude under this many degrees serve as they are. Greater ones mean that a pole is near. */
const STRAIGHT = 4;

/** The areas of a row's ordinary cells, from differences of latitude and longitude. It leaves the others at 0. */
function quickAreas({ shape: [rows, columns], latitudes, longitudes }: Positions, row: number, areas: Float64Array): void {
  if (row === 0 || row === rows - 1) return;
  for (let cell = row * columns + 1, end = cell + columns - 2; cell < end; cell++) {
    const latitude = latitudes[cell];
    const longitude = longitudes[cell];
    let right = longitudes[cell + 1] - longitude;
    let left = longitude - longitudes[cell - 1];
    let up = longitudes[cell + columns] - longitude;
    let down = longitude - longitudes[cell - columns];
    if (!(Math.abs(right) + Math.abs(left) + Math.abs(up) + Math.abs(down) < 2 * STRAIGHT)) {
      right = withinHalfTurn(right);
      left = withinHalfTurn(left);
      up = withinHalfTurn(up);
      down = withinHalfTurn(down);
      if (!(Math.abs(right) + Math.abs(left) + Math.abs(up) + Math.abs(down) < 2 * STRAIGHT)) continue;
    }
    const rightRise = latitudes[cell + 1] - latitude;
    const leftRise = latitude - latitudes[cell - 1];
    const upRise = latitudes[cell + columns] - latitude;
    const downRise = latitude - latitudes[cell - columns];
    // Opposite quarters of the cell, which differ where its steps disagree.
    const first = right * upRise - up * rightRise;
    const second = left * downRise - down * leftRise;
    const whole = Math.abs((right + left) * (upRise + downRise) - (up + down) * (rightRise + leftRise)) / 4;
    if (Math.abs(first - second) < AGREEMENT * whole) areas[cell] = whole * quickCosine(latitude * RADIAN);
  }
}

/** Good to 1e-8 up to a right angle, at a fifth of the time. */
function quickCosine(angle: number): number {
  const s = angle * angle;
  return 1 + s * (-1 / 2 + s * (1 / 24 + s * (-1 / 720 + s * (1 / 40320 + s * (-1 / 3628800 + s * (1 / 479001600))))));
}
