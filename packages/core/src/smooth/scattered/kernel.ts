// A kernel on the ground or the sky: its weight at an offset east and north. Lengths are in degrees of a great circle.
import { gaussianOnGrid, NARROW, REACH } from "../../kernels/gaussian-on-grid.js";
import { determinant, mapped, principalAxes, type Squares } from "../../labels/ellipses.js";
import { inverse, type LocalMatrix } from "../../labels/projection.js";
import { RADIAN } from "../../labels/projection-formulas.js";
import type { Profile } from "../stages/taps.js";

export interface GroundKernel {
  profile: Profile;
  /** A Gaussian's covariance, or a disc's squared diameter along both axes. */
  squares: Squares;
  /** The size of a typical cell. A sample covers this much distance, and counts in a disc by the share of it that is inside. */
  cell: number;
  /** 2 for the kernel's square, with which variances are summed. */
  power: 1 | 2;
}

/** A Gaussian's longest and shortest sigma, or a disc's diameter twice. */
export function widthsOf(squares: Squares): [major: number, minor: number] {
  const { greater, lesser } = principalAxes(squares);
  return [Math.sqrt(greater), Math.sqrt(Math.max(lesser, 0))];
}

/** The distance past which the weight is 0. */
export function reachOf({ profile, squares, cell }: GroundKernel): number {
  const [width] = widthsOf(squares);
  return profile === "box" ? (width + cell) / 2 : REACH * width;
}

/** A disc's weight at a distance, where its rim is `rim` wide. */
export function discWeight({ squares, power }: GroundKernel, distance: number, rim: number): number {
  const share = Math.min(1, (Math.sqrt(squares[0]) / 2 - distance) / rim + 0.5);
  return share > 1e-6 ? share ** power : 0;
}

/** Whether cells with this matrix are too large to sample a Gaussian, in some direction. */
export function isNarrowOn(matrix: LocalMatrix, squares: Squares): boolean {
  return !(principalAxes(mapped(squares, inverse(matrix))).lesser >= NARROW ** 2);
}

/**
 * The Gaussian whose samples on such cells have the variance that was asked for, and `whole`, the sum of those samples times their
 * areas. A line that is tilted on the grid cannot be had from positive weights, so it is given the least width that can.
 */
export function sampledOn(matrix: LocalMatrix, squares: Squares): { squares: Squares; whole: number } {
  const [yy, xy, xx] = mapped(squares, inverse(matrix));
  const [down, across] = [widened(yy), widened(xx)];
  const thinnest = Math.min(0.15 * Math.max(down, across), Math.abs(xy));
  const most = Math.sqrt(Math.max(0, down * across - thinnest));
  const inCells: Squares = [down, Math.sign(xy) * Math.min(Math.abs(xy), most), across];
  const area = Math.abs(matrix[0][0] * matrix[1][1] - matrix[0][1] * matrix[1][0]);
  const whole = area * sumOfSamples(down) * sumOfSamples(determinant(inCells) / down);
  return { squares: mapped(inCells, matrix), whole };
}

/** The squared sigma of `gaussianOnGrid`, which is slow, for each 1/64 of an octave below the limit. */
const table: number[] = [];
const entry = (step: number) => (table[step] ??= gaussianOnGrid(NARROW * 2 ** (-step / 64)).sigma ** 2);

function widened(variance: number): number {
  if (variance >= NARROW ** 2) return variance;
  const place = Math.min(-32 * Math.log2(Math.max(variance, 0) / NARROW ** 2), 1000);
  const below = Math.floor(place);
  return entry(below) + (place - below) * (entry(below + 1) - entry(below));
}

/** Of a Gaussian with a peak of 1, at the whole numbers. */
function sumOfSamples(variance: number): number {
  const q = Math.exp(-0.5 / variance);
  return variance >= NARROW ** 2 ? Math.sqrt(2 * Math.PI * variance) : 1 + 2 * (q + q ** 4 + q ** 9);
}

/** The kernel's integral over the sphere, in square degrees. */
export function wholeOf(kernel: GroundKernel): number {
  const sigma = determinant(kernel.squares) ** 0.25;
  const isDisc = kernel.profile === "box";
  const step = Math.min(isDisc ? reachOf(kernel) : REACH * sigma, 180) / 200;
  let sum = 0;
  for (let i = 0.5; i < 200; i++) {
    const weight = isDisc ? discWeight(kernel, i * step, kernel.cell) : Math.exp(-0.5 * ((i * step) / sigma) ** 2);
    sum += weight * Math.sin(i * step * RADIAN);
  }
  return (2 * Math.PI * sum * step) / RADIAN;
}

/** The square of a distance in radians, from that of its chord. The series is good to 1e-13, and spares most an arcsine. */
export function squaredArc(squaredChord: number): number {
  const h = squaredChord / 4;
  if (h < 1e-3) return 4 * h * (1 + h * (1 / 3 + h * (8 / 45 + h * (4 / 35))));
  return 4 * Math.asin(Math.sqrt(Math.min(h, 1))) ** 2;
}

const STEPS = 128;
/** Each entry is worked out when it is first needed. */
const DECAYS = new Float64Array(26 * STEPS);

/** exp(−x) for x from 0 up, to 3e-13. Within a squared Gaussian's reach it comes from a table, at a quarter of the time. */
export function decayOver(x: number): number {
  if (!(x < 26)) return Math.exp(-x);
  const step = (x * STEPS) | 0;
  const r = x - step / STEPS;
  if (DECAYS[step] === 0) DECAYS[step] = Math.exp(-step / STEPS);
  return DECAYS[step] * (1 - r * (1 - r * (1 / 2 - r * (1 / 6 - r * (1 / 24)))));
}
