// The positions of a projection's pixels. A formula takes up to a microsecond, so most are interpolated between a few.
import { type Box, type Grid, type Positions, withinHalfTurn } from "./grid.js";

type PlaceAt = Grid["placeAt"];

/** Squares start at this size, at multiples of it, so that a pixel gets the same position in any box. */
const LARGEST = 256;
/** A square of this size has no more pixels than its cubic has nodes. */
const SMALLEST = 4;
/** The most that an interpolated position may miss by, in pixels. */
const TOLERANCE = 5e-4;
/** Where a cubic is checked, as shares of its square. It misses most between its outer nodes. */
const CHECKS = [
  [0.13, 0.13],
  [0.87, 0.13],
  [0.13, 0.87],
  [0.87, 0.87],
  [0.5, 0.5],
];

/** Each square gets a cubic in x and y through 4 × 4 nodes, or is quartered if that misses, as it does at a pole or a rim. */
export function interpolatedPositions(placeAt: PlaceAt, { first, shape }: Box): Positions {
  const [latitudes, longitudes] = [0, 1].map(() => new Float64Array(shape[0] * shape[1]));

  function fill(top: number, left: number, size: number): void {
    const [rows, columns] = [top, left].map((start, own) => [
      Math.max(start, first[own]),
      Math.min(start + size, first[own] + shape[own]),
    ]);
    if (rows[0] >= rows[1] || columns[0] >= columns[1]) return;
    const indexOf = (row: number) => (row - first[0]) * shape[1] + columns[0] - first[1];
    const cubics = size > SMALLEST ? cubicsOf(placeAt, top, left, size) : undefined;
    if (size > SMALLEST && !cubics) {
      for (const down of [0, size / 2]) for (const across of [0, size / 2]) fill(top + down, left + across, size / 2);
      return;
    }
    for (let row = rows[0]; row < rows[1]; row++) {
      const [at, count] = [indexOf(row), columns[1] - columns[0]];
      if (!cubics)
        for (let i = 0; i < count; i++) [latitudes[at + i], longitudes[at + i]] = placeAt(columns[0] + i, row);
      else {
        const share = 1 / (size - 1);
        fillRow(latitudes, at, count, alongRow(cubics[0], (row - top) * share), columns[0] - left, share);
        fillRow(longitudes, at, count, alongRow(cubics[1], (row - top) * share), columns[0] - left, share);
      }
    }
  }

  const [top, left] = first.map((start) => LARGEST * Math.floor(start / LARGEST));
  for (let row = top; row < first[0] + shape[0]; row += LARGEST)
    for (let column = left; column < first[1] + shape[1]; column += LARGEST) fill(row, column, LARGEST);
  return { shape, latitudes, longitudes };
}

type Cubic = number[];

/** The coefficients, from the constant up, of the cubic that has these values at 0, 1/3, 2/3 and 1. */
function cubicThrough([p, q, r, s]: number[]): Cubic {
  const [first, second, third] = [q - p, r - 2 * q + p, s - 3 * r + 3 * q - p];
  return [p, 3 * first - 1.5 * second + third, 4.5 * (second - third), 4.5 * third];
}

const cubicAt = (cubic: Cubic, t: number) => cubic[0] + t * (cubic[1] + t * (cubic[2] + t * cubic[3]));

/** A cubic in x, from its coefficients' cubics in y. */
const alongRow = (cubics: Cubic[], y: number): Cubic => [
  cubicAt(cubics[0], y),
  cubicAt(cubics[1], y),
  cubicAt(cubics[2], y),
  cubicAt(cubics[3], y),
];

function fillRow(out: Float64Array, at: number, count: number, [a, b, c, d]: Cubic, from: number, share: number): void {
  for (let i = 0; i < count; i++) {
    const t = (from + i) * share;
    out[at + i] = a + t * (b + t * (c + t * d));
  }
}

/** Those of the latitude and the longitude, which are NaN for a square that is wholly off the sphere. Undefined if they miss. */
function cubicsOf(placeAt: PlaceAt, top: number, left: number, size: number): Cubic[][] | undefined {
  const at = (x: number, y: number) => placeAt(left + x * (size - 1), top + y * (size - 1));
  const thirds = [0, 1 / 3, 2 / 3, 1];
  const nodes = thirds.map((y) => thirds.map((x) => at(x, y)));
  const meridian = nodes[0][0][1];
  const cubics = [0, 1].map((own) => {
    const rows = nodes.map((row) =>
      cubicThrough(row.map((place) => (own ? meridian + withinHalfTurn(place[1] - meridian) : place[0]))),
    );
    return thirds.map((_, power) => cubicThrough(rows.map((row) => row[power])));
  });
  if (nodes.flat().every(([latitude]) => Number.isNaN(latitude)))
    return size <= 32 && isOffSphere(at, size) ? cubics : undefined;
  const apart = ([latitude, longitude]: number[], other: number[]) =>
    Math.hypot(other[0] - latitude, withinHalfTurn(other[1] - longitude) * Math.cos((latitude * Math.PI) / 180));
  const pixel = (3 * Math.min(apart(nodes[1][1], nodes[1][2]), apart(nodes[1][1], nodes[2][1]))) / size;
  const fits = ([x, y]: number[]) =>
    apart(
      at(x, y),
      cubics.map((own) => cubicAt(alongRow(own, y), x)),
    ) <=
    TOLERANCE * pixel;
  return CHECKS.every(fits) ? cubics : undefined;
}

/** A rim that passes between the nodes crosses the square's sides. */
function isOffSphere(at: PlaceAt, size: number): boolean {
  for (let t = 0; t <= 1; t += 2 / size)
    if (![at(t, 0), at(t, 1), at(0, t), at(1, t)].every(([latitude]) => Number.isNaN(latitude))) return false;
  return true;
}
