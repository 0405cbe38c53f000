// The kernel between nodes. Spreading a sample and reading a sum back each blur by a cubic B-spline, whose variance is a third of
// a step squared. The kernel between nodes is narrower by that much. No weight is negative, so a mean stays a mean.

import { gaussianOnGrid, REACH } from "../../kernels/gaussian-on-grid.js";
import { determinant, isRound, times } from "../../labels/ellipses.js";
import { RADIAN } from "../../labels/projection-formulas.js";
import type { Band } from "./bands.js";
import { decayOver, discWeight, type GroundKernel, reachOf, squaredArc } from "./kernel.js";

const SPLINE = 1 / 3;

/** Taps on a row of sources that is `rise` rows from the outputs', the first of them `offset` columns from its output. */
export interface RowTaps {
  rise: number;
  offset: number;
  taps: number[];
}

/** A Gaussian of this variance in nodes, cut at so many sigma, whose taps have this sum. */
function lineOf(variance: number, reach: number, sum: number): number[] {
  const { sigma } = gaussianOnGrid(Math.sqrt(variance));
  const radius = Math.max(1, Math.floor(reach * sigma + 0.5));
  const taps: number[] = [];
  let total = 0;
  for (let k = -radius; k <= radius; k++)
    total += taps[k + radius] = k > 0 ? taps[radius - k] : Math.exp(-0.5 * (k / sigma) ** 2);
  return taps.map((tap) => (tap * sum) / total);
}

/** Half of a round Gaussian's spread along the parallel of a row. Two such passes, with one along the meridians between, make it. */
export function parallelTaps({ squares, power }: GroundKernel, { south, step, turn }: Band, row: number): number[] {
  const variance = squares[0] / power / ((360 / turn) * Math.cos((south + row * step) * RADIAN)) ** 2;
  return lineOf(variance / 2 - SPLINE, (REACH - 0.5) * Math.sqrt(power), (2 * Math.PI * variance) ** 0.25);
}

export function meridianTaps({ squares, power }: GroundKernel, { step }: Band): number[] {
  const variance = squares[0] / power / step ** 2;
  return lineOf(variance - 2 * SPLINE, REACH * Math.sqrt(power), Math.sqrt(2 * Math.PI * variance));
}

/** Any kernel's taps for one row of outputs, from true offsets. Rows may lie past a pole, where they come down its other side. */
export function tapsOfRow(kernel: GroundKernel, band: Band, row: number): RowTaps[] {
  const [step, across] = [band.step * RADIAN, (2 * Math.PI) / band.turn];
  const reach = Math.min(reachOf(kernel) * RADIAN + step / 2, Math.PI);
  const isDisc = kernel.profile === "box";
  const squares = times(kernel.squares, RADIAN ** 2 / kernel.power);
  const [whole, limit] = [determinant(squares), REACH ** 2 * kernel.power];
  // A blur along a parallel curves towards the pole, so each node is moved the other way.
  const latitudeOf = (own: number) => {
    const latitude = band.south * RADIAN + own * step;
    return latitude - (SPLINE / 4) * across ** 2 * Math.sin(2 * latitude);
  };
  const from = latitudeOf(row);
  const [sine, cosine, tall] = [Math.sin(from), Math.cos(from), SPLINE * step ** 2];
  const halves: [sine: number, cosine: number][] = [];
  const rows: RowTaps[] = [];
  for (let rise = -Math.floor(reach / step); rise * step <= reach; rise++) {
    const to = latitudeOf(row + rise);
    const [toCosine, upward, chordUp] = [Math.cos(to), Math.sin(to - from), 4 * Math.sin((to - from) / 2) ** 2];
    const [sineBetween, cosineApart] = [Math.sin((from + to) / 2), Math.cos((to - from) / 2)];
    const wide = SPLINE * (across * toCosine) ** 2;
    const tapAt = (columns: number): number => {
      const k = Math.abs(columns);
      halves[k] ??= [Math.sin((k * across) / 2), Math.cos((k * across) / 2)];
      const [s, c] = [Math.sign(columns) * halves[k][0], halves[k][1]];
      const arc = squaredArc(Math.max(0, chordUp + 4 * cosine * toCosine * s * s));
      if (arc > reach * reach) return -1;
      if (isDisc) return discWeight(kernel, Math.sqrt(arc) / RADIAN, band.step);
      const [east, north] = [2 * toCosine * s * c, upward + 2 * sine * toCosine * s * s];
      // The source's own east is turned by an angle whose half has the tangent p / q.
      const [p, q] = [s * sineBetween, c * cosineApart];
      const [turnSine, turnCosine] = [(2 * p * q) / (p * p + q * q), (q * q - p * p) / (p * p + q * q)];
      const nn = squares[0] - 2 * tall - (wide - tall) * turnSine * turnSine;
      const ne = squares[1] - (wide - tall) * turnSine * turnCosine;
      const ee = squares[2] - SPLINE * (across * cosine) ** 2 - tall - (wide - tall) * turnCosine * turnCosine;
      const left = nn * ee - ne * ne;
      const exponent =
        (arc * (nn * east * east - 2 * ne * east * north + ee * north * north)) /
          (left * (east * east + north * north)) || 0;
      return exponent <= limit + 2 ? Math.sqrt(whole / left) * decayOver(exponent / 2) : 0;
    };
    rows.push(
      ...runsOf(tapAt, band.turn, cosine * toCosine < 0, isRound(kernel.squares)).map((run) => ({ rise, ...run })),
    );
  }
  return rows;
}

/** The unbroken runs of taps above 0 in one turn. `tapAt` is −1 out of reach, and on the far side of a pole that is nearest at 0. */
function runsOf(tapAt: (columns: number) => number, turn: number, isOpposite: boolean, isSymmetric: boolean) {
  const half = turn >> 1;
  const eastward: number[] = [];
  for (let k = 0; k <= half && (isOpposite || eastward.at(-1) !== -1); k++) eastward.push(tapAt(k));
  const runs: { offset: number; taps: number[] }[] = [];
  for (let k = -Math.min(eastward.length - 1, turn - 1 - half), isOpen = false; k < eastward.length; k++) {
    const tap = k >= 0 || isSymmetric ? eastward[Math.abs(k)] : tapAt(k);
    if (tap > 0 && !isOpen) runs.push({ offset: k, taps: [] });
    isOpen = tap > 0;
    if (isOpen) runs[runs.length - 1].taps.push(tap);
  }
  return runs;
}
