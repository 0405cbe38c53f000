// The ellipse of least area that holds some others with the same centre. It touches at most three of them, so it is found
// exactly by keeping such a set, and bringing in whichever other sticks out farthest.
import { beamArea, beamFromDegrees, beamInDegrees } from "../../labels/beam.js";
import {
  beamOfSquares,
  determinant,
  mixedDeterminant,
  plus,
  principalAxes,
  type Squares,
  squaresOf,
  times,
} from "../../labels/ellipses.js";
import { isLabelled, labelsOf } from "../../labels/input.js";
import type { Beam, LabelledArray } from "../../labels/types.js";
import { ArgumentError, describe } from "../../validation/errors.js";
import { presentBeams } from "./present.js";

/**
 * The smallest beam that every plane of these arrays can be smoothed to. Pass it to `smoothTo` as `beam`.
 *
 * @example
 * const beam = commonBeam([continuum, line]);
 * const ratio = combine([smoothTo(line, { beam }), smoothTo(continuum, { beam })], (a, b) => a / b);
 */
export function commonBeam(arrays: LabelledArray | readonly (LabelledArray | Beam)[]): Beam {
  const list: readonly unknown[] = Array.isArray(arrays) ? arrays : [arrays];
  const beams = list.flatMap((entry, index) => {
    const name = `arrays[${index}]`;
    if (isLabelled(entry))
      return presentBeams(labelsOf(entry, entry.shape, name), name, "put a beam in the list in its place");
    if (typeof entry === "object" && entry !== null && "major" in entry) return beamInDegrees(entry as Beam, name);
    throw new ArgumentError(
      name,
      entry,
      `is ${describe(entry)}, but must be an array that has a beam, or { major, minor, angle }`,
    );
  });
  const known = beams.filter((beam) => beamArea(beam) > 0);
  if (known.length === 0) throw new ArgumentError("arrays", arrays, "has no beam; pass a list of arrays that have one");
  return beamFromDegrees(beamOfSquares(smallestAround(known.map(squaresOf))));
}

/** An ellipse may stick out by this share of the greater squared width, which is round-off. */
const SLACK = 1e-11;

const excessOf = (inner: Squares, outer: Squares) =>
  principalAxes(plus(inner, outer, -1)).greater / principalAxes(outer).greater;

export function smallestAround(ellipses: readonly Squares[]): Squares {
  let best = { outer: ellipses[0], touched: [ellipses[0]] };
  for (;;) {
    const { outer, touched } = best;
    const worst = ellipses.reduce((most, own) => (excessOf(own, outer) > excessOf(most, outer) ? own : most));
    if (excessOf(worst, outer) <= SLACK) return outer;
    const sets = [
      [worst],
      ...touched.flatMap((a, i) => [[worst, a], ...touched.slice(0, i).map((b) => [worst, a, b])]),
    ];
    // Round-off may leave a candidate just short, so each is widened until it holds the whole set.
    const candidates = sets.flatMap((set) =>
      touching(set).map((own) => ({ outer: widened(own, [worst, ...touched]), touched: set })),
    );
    best = candidates.reduce((least, own) =>
      determinant(own.outer) < determinant(least.outer) * (1 - SLACK) ? own : least,
    );
    if (!(determinant(best.outer) > determinant(outer))) return widened(best.outer, ellipses);
  }
}

function widened(outer: Squares, ellipses: readonly Squares[]): Squares {
  const excess = ellipses.reduce((most, own) => Math.max(most, principalAxes(plus(own, outer, -1)).greater), 0);
  return plus(outer, [1, 0, 1], excess);
}

/** The candidates for the least ellipse that touches each of these. */
function touching([a, b, c]: Squares[]): Squares[] {
  const found = c ? touchingThree(a, b, c) : b ? [touchingTwo(a, b)] : [a];
  return found.filter((squares) => squares.every(Number.isFinite));
}

/** Where a is a circle, b has the squared widths `long` and `short`. The answer takes the greater along each. */
function touchingTwo(a: Squares, b: Squares): Squares {
  const mean = mixedDeterminant(a, b) / determinant(a);
  const half = Math.sqrt(mean * mean - determinant(b) / determinant(a));
  const [long, short] = [mean + half, mean - half];
  return plus(a, plus(b, a, -short), (long - 1) / (long - short));
}

/** Touching means that the difference has no determinant. For X = outer − a, that is a quadratic and two linear equations. */
function touchingThree(a: Squares, b: Squares, c: Squares): Squares[] {
  const differences = [plus(b, a, -1), plus(c, a, -1)];
  // mixedDeterminant(X, D) = determinant(D) / 2, as a row that multiplies X.
  const [p, q] = differences.map(([yy, xy, xx]): Squares => [xx, -2 * xy, yy]);
  const [r, s] = differences.map(determinant);
  const along = cross(p, q);
  const norm = along.reduce((sum, entry) => sum + entry * entry, 0);
  const start = plus(times(cross(q, along), r / norm), cross(along, p), s / norm);
  const [square, linear, constant] = [determinant(along), mixedDeterminant(start, along), determinant(start)];
  const pivot = -linear - (linear < 0 ? -1 : 1) * Math.sqrt(linear * linear - square * constant);
  return [pivot / square, constant / pivot].map((distance) => plus(plus(a, start), along, distance));
}

const cross = (u: Squares, v: Squares): Squares => [
  u[1] * v[2] - u[2] * v[1],
  u[2] * v[0] - u[0] * v[2],
  u[0] * v[1] - u[1] * v[0],
];
