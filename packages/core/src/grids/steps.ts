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
  const scale =
    sine > 0 ? Math.atan2(sine, Math.cos(to - from) - Math.cos(from) * cosine * versine) / sine / RADIAN : sine;
  return [east * scale, north * scale];
}

export function offsetOf({ latitudes, longitudes }: Positions, from: number, to: number): Offset {
  return offsetBetween(latitudes[from], latitudes[to], longitudes[to] - longitudes[from]);
}

const own = new Float64Array(4);

/** A cell's local matrix, from the positions of its neighbours. */
export function matrixOfCell(positions: Positions, row: number, column: number): LocalMatrix {
  ordinarySteps(positions, row, column, column + 1, own);
  if (!Number.isNaN(own[0]))
    return [
      [own[0], own[1]],
      [own[2], own[3]],
    ];
  const [rows, columns] = positions.shape;
  const cell = row * columns + column;
  let [across, down] = [stepAt(positions, cell, 1, column, columns), stepAt(positions, cell, columns, row, rows)];
  // A cell with no neighbour one way is taken as square.
  if (Number.isNaN(across[0])) across = [down[1], -down[0]];
  if (Number.isNaN(down[0])) down = [-across[1], across[0]];
  return [
    [across[0], down[0]],
    [across[1], down[1]],
  ];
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
  if (
    Math.min(early || 0, late || 0) > AGREEMENT ||
    Number.isNaN(early + late) ||
    Math.max(early, late) < AGREEMENT / 4
  )
    return Math.hypot(...before) < Math.hypot(...after) ? before : after;
  return early < late ? before : after;
}

/** Two steps agree if their difference is at most this share of their sum, as when one is three times the other. */
const AGREEMENT = 0.5;

/** Each cell's area: the one that is given, or else that of its steps. It is 0 for a cell that has no place. */
export function areasOf(positions: Positions): Float64Array {
  const {
    shape: [rows, columns],
    latitudes,
    areas: given,
  } = positions;
  const areas = given ? given.slice() : new Float64Array(rows * columns);
  const steps = new Float64Array(4 * columns);
  for (let row = 0, cell = 0; row < rows; row++) {
    if (!given) ordinarySteps(positions, row, 0, columns, steps);
    for (let column = 0, at = 0; column < columns; column++, cell++, at += 4) {
      const area = given ? areas[cell] : Math.abs(steps[at] * steps[at + 3] - steps[at + 1] * steps[at + 2]);
      areas[cell] = Number.isNaN(latitudes[cell]) ? 0 : area > 0 ? area : areaOfCell(positions, row, column);
    }
  }
  return areas;
}

function areaOfCell(positions: Positions, row: number, column: number): number {
  const [[a, b], [c, d]] = matrixOfCell(positions, row, column);
  return Math.abs(a * d - b * c) || 0;
}

/** Differences of longitude that add up to less than this serve as they are. Greater ones mean that a pole is near. */
const STRAIGHT = 8;

/**
 * Writes four numbers for each cell of a row, from the column `first` up to `end`: its matrix, row by row, as differences of latitude
 * and longitude give it at a fiftieth of the time. The first is NaN where those do not serve.
 */
export function ordinarySteps(
  { shape, latitudes, longitudes }: Positions,
  row: number,
  first: number,
  end: number,
  steps: Float64Array,
): void {
  const columns = shape[1];
  const isInner = row > 0 && row < shape[0] - 1;
  for (let column = first, cell = row * columns + first, at = 0; column < end; column++, cell++, at += 4) {
    steps[at] = Number.NaN;
    if (!isInner || column === 0 || column === columns - 1) continue;
    const latitude = latitudes[cell];
    const longitude = longitudes[cell];
    let right = longitudes[cell + 1] - longitude;
    let left = longitude - longitudes[cell - 1];
    let up = longitudes[cell + columns] - longitude;
    let down = longitude - longitudes[cell - columns];
    if (!(Math.abs(right) + Math.abs(left) + Math.abs(up) + Math.abs(down) < STRAIGHT)) {
      right = withinHalfTurn(right);
      left = withinHalfTurn(left);
      up = withinHalfTurn(up);
      down = withinHalfTurn(down);
      if (!(Math.abs(right) + Math.abs(left) + Math.abs(up) + Math.abs(down) < STRAIGHT)) continue;
    }
    const rightRise = latitudes[cell + 1] - latitude;
    const leftRise = latitude - latitudes[cell - 1];
    const upRise = latitudes[cell + columns] - latitude;
    const downRise = latitude - latitudes[cell - columns];
    // Opposite quarters of the cell differ where its steps disagree.
    const ahead = right * upRise - up * rightRise;
    const behind = left * downRise - down * leftRise;
    if (!(Math.abs(ahead - behind) < (AGREEMENT / 2) * Math.abs(ahead + behind))) continue;
    const half = quickCosine(latitude * RADIAN) / 2;
    steps[at] = (right + left) * half;
    steps[at + 1] = (up + down) * half;
    steps[at + 2] = (rightRise + leftRise) / 2;
    steps[at + 3] = (upRise + downRise) / 2;
  }
}

/** Good to 1e-8 up to a right angle, at a fifth of the time. */
function quickCosine(angle: number): number {
  const s = angle * angle;
  return 1 + s * (-1 / 2 + s * (1 / 24 + s * (-1 / 720 + s * (1 / 40320 + s * (-1 / 3628800 + s * (1 / 479001600))))));
}
