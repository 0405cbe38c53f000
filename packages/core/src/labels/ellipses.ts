// An elliptical Gaussian as the matrix of its squared widths. Convolving two of them adds their matrices.
import type { BeamInDegrees } from "./beam.js";
import { type LocalMatrix, product } from "./projection.js";
import { RADIAN } from "./projection-formulas.js";

/** The symmetric matrix [yy, xy, xx]. On the sky, y is north and x is east. */
export type Squares = [yy: number, xy: number, xx: number];

/** a + factor · b */
export const plus = (a: Squares, b: Squares, factor = 1) => a.map((entry, i) => entry + factor * b[i]) as Squares;

export const times = (a: Squares, factor: number) => plus([0, 0, 0], a, factor);

/** The bilinear form whose square is the determinant. */
export const mixedDeterminant = (a: Squares, b: Squares) => (a[0] * b[2] + a[2] * b[0]) / 2 - a[1] * b[1];

export const determinant = (a: Squares) => mixedDeterminant(a, a);

export const isRound = ([yy, xy, xx]: Squares) => Math.abs(yy - xx) + Math.abs(xy) <= 1e-9 * yy;

/** The greater eigenvalue and the lesser, and the greater's direction in radians from y towards x. */
export function principalAxes([yy, xy, xx]: Squares): { greater: number; lesser: number; turn: number } {
  const [mean, half] = [(yy + xx) / 2, Math.hypot((yy - xx) / 2, xy)];
  return { greater: mean + half, lesser: mean - half, turn: Math.atan2(2 * xy, yy - xx) / 2 };
}

function fromPrincipalAxes(greater: number, lesser: number, turn: number): Squares {
  const [sin, cos] = [Math.sin(turn), Math.cos(turn)];
  return [
    greater * cos * cos + lesser * sin * sin,
    (greater - lesser) * sin * cos,
    greater * sin * sin + lesser * cos * cos,
  ];
}

export const squaresOf = ({ major, minor, angle }: BeamInDegrees) =>
  fromPrincipalAxes(major ** 2, minor ** 2, angle * RADIAN);

/** Widths that differ by less than this share are the same but for the rounding of the pixel's true scale. */
const ROUND = 1e-9;

export function beamOfSquares(squares: Squares): BeamInDegrees {
  const { greater, lesser, turn } = principalAxes(squares);
  const [major, minor] = [greater, lesser].map((square) => (square > 1e-14 * greater ? Math.sqrt(square) : 0));
  if (major - minor <= ROUND * major) return { major, minor: major, angle: 0 };
  return { major, minor, angle: Number((turn / RADIAN).toFixed(9)) + 0 };
}

/** The same ellipse after `matrix` has taken each offset [dx, dy] to another. */
export function mapped([yy, xy, xx]: Squares, matrix: LocalMatrix): Squares {
  const [[a, b], [c, d]] = matrix;
  const [[e, f], [g, h]] = product(matrix, [
    [xx, xy],
    [xy, yy],
  ]);
  return [g * c + h * d, e * c + f * d, e * a + f * b];
}

/** Widths within this share of each other are equal. Headers give beams to as few as five digits. */
export const ROUNDING = 1e-4;

/** The kernel that takes `beam` to `target`, with no width along an axis where they are equal. Undefined if there is none. */
export function kernelBetween(beam: Squares, target: Squares): Squares | undefined {
  const { greater, lesser, turn } = principalAxes(plus(target, beam, -1));
  const [long, short] = [greater, lesser].map((square, own) => {
    const [sin, cos] = [Math.sin(turn + (own * Math.PI) / 2), Math.cos(turn + (own * Math.PI) / 2)];
    const along = beam[0] * cos * cos + 2 * beam[1] * sin * cos + beam[2] * sin * sin;
    return Math.abs(square) <= 2 * ROUNDING * along ? 0 : square;
  });
  return long >= 0 && short >= 0 ? fromPrincipalAxes(long, short, turn) : undefined;
}
