// The conductances between the cells of a grid whose cells differ, or are skewed. They do not depend on where the gaps are.

import type { Cells } from "../../grids/cells.js";
import { Rim } from "../../grids/rim.js";
import { matrixOfCell, offsetOf, ordinarySteps } from "../../grids/steps.js";
import { latticeLines } from "../../kernels/lattice-lines.js";
import { isRound, type Squares } from "../../labels/ellipses.js";
import type { Shape } from "../widths/shapes.js";
import { refusal } from "./limits.js";

/** Each cell's area times its rate of change is the sum of conductance times difference, over its neighbours. */
export interface Network {
  shape: readonly [rows: number, columns: number];
  areas: Float64Array;
  /** From each cell to the next in its row, and to the next in its column. */
  across: Float64Array;
  down: Float64Array;
  /** All other links, four numbers each: two cells, the conductance, and 1 if every cell in the box between them must be valid. */
  links: number[];
  /** A factor on all the conductances. */
  scale: number;
  /** Groups of cells that are one. The first of each stands for it. */
  twins: readonly number[][];
}

/** A covariance whose tilt is under this share is taken as upright, which moves no value by 1e-3 of the range. */
const UPRIGHT = 0.01;

/** The most cells that a link may span. */
const LONGEST_STEP = 16;

/** The network that spreads a spike to this covariance in samples, on a flat grid. */
export function flatNetwork(shape: Network["shape"], [yy, xy, xx]: Squares, wraps: readonly boolean[]): Network {
  if (!latticeLines([yy, xy, xx], LONGEST_STEP))
    throw refusal("cannot follow a Gaussian that is this thin and this tilted on the grid");
  const network = emptyNetwork(shape, new Float64Array(shape[0] * shape[1]).fill(1), []);
  const links = new Links(network, (row, column, down, across) =>
    neighbourOnTorus(shape, wraps, row + down, column + across),
  );
  for (let row = 0; row < shape[0]; row++)
    for (let column = 0; column < shape[1]; column++) links.addCell(row, column, yy, xy, xx, false);
  return network;
}

const roundNetworkOf = (cells: Cells) => groundNetwork(cells, { squares: [1, 0, 1] }, []);

/** As {@link groundNetwork}. A round Gaussian's depends on its width only by a factor, and is kept with the cells. */
export function networkOn(cells: Cells, spread: Shape, wraps: readonly boolean[]): Network {
  const { squares } = spread;
  if (!squares || !isRound(squares) || wraps.includes(true)) return groundNetwork(cells, spread, wraps);
  return { ...cells.derived.get(roundNetworkOf), scale: squares[0] };
}

/** The network that spreads a spike to this shape on the ground. Cells that meet across a seam or a fold are linked. */
function groundNetwork(cells: Cells, { squares, lengths }: Shape, wraps: readonly boolean[]): Network {
  const [nn, ne, ee] = squares ?? [0, 0, 0];
  const { shape, areas, twins } = cells;
  const network = emptyNetwork(shape, areas, twins);
  const firstOf = new Map(twins.flatMap((group) => group.map((cell) => [cell, group[0]])));
  const rim = new Rim(cells);
  const steps = new Float64Array(4 * shape[1]);
  const links = new Links(network, (row, column, down, across) => {
    const [cell, y, x] = [row * shape[1] + column, row + down, column + across];
    const round = neighbourOnTorus(shape, wraps, y, x);
    if (round !== undefined && neighbourOnTorus(shape, [], y, x) === undefined)
      return areas[round] > 0 ? round : undefined;
    const isInside = y >= 0 && y < shape[0] && x >= 0 && x < shape[1] && areas[y * shape[1] + x] > 0;
    const [a, b, c, d] = steps.subarray(4 * column);
    const [east, north] = [a * across + b * down, c * across + d * down];
    // Positions may jump within the array too, as between two granules of a swath.
    const isNear = isInside && Math.hypot(...offsetOf(cells, cell, y * shape[1] + x)) < 4 * Math.hypot(east, north);
    const other = isNear ? y * shape[1] + x : rim.cellAt(cell, [east, north]);
    return other === undefined ? undefined : (firstOf.get(other) ?? other);
  });
  const margin = twins.length > 0 ? 4 : 1;
  for (let row = 0, cell = 0; row < shape[0]; row++) {
    ordinarySteps(cells, row, 0, shape[1], steps);
    for (let column = 0, at = 0; column < shape[1]; column++, cell++, at += 4) {
      const isInner = row >= margin && row < shape[0] - margin && column >= margin && column < shape[1] - margin;
      if (!(areas[cell] > 0) || (!isInner && (firstOf.get(cell) ?? cell) !== cell)) continue;
      const isPlain = !Number.isNaN(steps[at]);
      if (!isPlain) steps.set(matrixOfCell(cells, row, column).flat(), at);
      const a = steps[at];
      const b = steps[at + 1];
      const c = steps[at + 2];
      const d = steps[at + 3];
      if (lengths) {
        const [down, across] = [lengths[0] ** 2 / (b * b + d * d), lengths[1] ** 2 / (a * a + c * c)];
        links.addCell(row, column, areas[cell] * down, 0, areas[cell] * across, isPlain && isInner);
        continue;
      }
      const scale = areas[cell] / (a * d - b * c) ** 2;
      const yy = scale * (c * c * ee - 2 * a * c * ne + a * a * nn);
      const xy = scale * ((a * d + b * c) * ne - c * d * ee - a * b * nn);
      const xx = scale * (d * d * ee - 2 * b * d * ne + b * b * nn);
      // A cell on a pole has no width.
      if (Math.abs(a * d - b * c) > 1e-9 * (b * b + d * d)) links.addCell(row, column, yy, xy, xx, isPlain && isInner);
      else links.addCell(row, column, (areas[cell] * nn) / (b * b + d * d) || 0, 0, 0, false);
    }
  }
  return network;
}

/** The cell at a row and a column, which may be past an edge that wraps. */
function neighbourOnTorus(
  shape: Network["shape"],
  wraps: readonly boolean[],
  row: number,
  column: number,
): number | undefined {
  const y = wraps[0] ? (row + LONGEST_STEP * shape[0]) % shape[0] : row;
  const x = wraps[1] ? (column + LONGEST_STEP * shape[1]) % shape[1] : column;
  return y >= 0 && y < shape[0] && x >= 0 && x < shape[1] ? y * shape[1] + x : undefined;
}

function emptyNetwork(shape: Network["shape"], areas: Float64Array, twins: Network["twins"]): Network {
  return {
    shape,
    areas,
    across: new Float64Array(areas.length),
    down: new Float64Array(areas.length),
    links: [],
    scale: 1,
    twins,
  };
}

/** Each of a link's two cells gives it half of its conductance. */
class Links {
  constructor(
    private readonly network: Network,
    private readonly neighbourOf: (row: number, column: number, down: number, across: number) => number | undefined,
  ) {}

  /** From a cell's covariance in samples times its area. `isPlain` tells that its four neighbours in the array are its true ones. */
  addCell(row: number, column: number, yy: number, xy: number, xx: number, isPlain: boolean): void {
    const { network } = this;
    const columns = network.shape[1];
    const cell = row * columns + column;
    const shear = xy * xy > UPRIGHT ** 2 * yy * xx ? Math.abs(xy) : 0;
    // Most cells need no search: their lines are the axes, and perhaps a diagonal.
    if (isPlain && shear <= Math.min(yy, xx)) {
      network.across[cell - 1] += (xx - shear) / 4;
      network.across[cell] += (xx - shear) / 4;
      network.down[cell - columns] += (yy - shear) / 4;
      network.down[cell] += (yy - shear) / 4;
      if (shear > 0) this.addLine(row, column, 1, Math.sign(xy), shear, true);
      return;
    }
    const lines = shear > 0 ? latticeLines([yy, xy, xx], LONGEST_STEP) : undefined;
    if (lines) for (const { step, variance } of lines) this.addLine(row, column, step[0], step[1], variance, isPlain);
    else {
      // This also takes the crushed cells that ocean models have about their poles, on land.
      this.addLine(row, column, 1, 0, yy, isPlain);
      this.addLine(row, column, 0, 1, xx, isPlain);
    }
  }

  /** A conductance of half the variance, to either side, spreads a spike to that variance along the line. */
  private addLine(row: number, column: number, down: number, across: number, variance: number, isPlain: boolean): void {
    const { network } = this;
    const columns = network.shape[1];
    const cell = row * columns + column;
    const isAxis = Math.abs(down) + Math.abs(across) === 1;
    for (let side = -1; side <= 1 && variance > 0; side += 2) {
      const next = cell + side * (down * columns + across);
      const isSure = isPlain && Math.abs(down) <= 1 && Math.abs(across) <= 1;
      const other = isSure ? next : this.neighbourOf(row, column, side * down, side * across);
      if (other === undefined || other === cell) continue;
      if (other === next && isAxis) (down === 0 ? network.across : network.down)[Math.min(cell, next)] += variance / 4;
      else network.links.push(cell, other, variance / 4, Number(other === next));
    }
  }
}
