// Where a projection's cells change slowly, a few kernels in samples serve the whole grid. These are the places that they are for.
import type { Grid } from "../../grids/grid.js";
import { areaOf, changeBetween, rememberedOf } from "../../grids/survey.js";
import { mapped } from "../../labels/ellipses.js";
import { inverse, type LocalMatrix } from "../../labels/projection.js";

export interface KernelNodes {
  /** The rows and the columns that the nodes are on, from the first to the last. One node along an axis is at its middle. */
  places: [rows: number[], columns: number[]];
  /** Row-major. */
  matrices: LocalMatrix[];
}

/** The most that neighbouring nodes may differ by. A blend of two such kernels has the peak of the one between to 0.3%. */
const MOST_CHANGE = { stretch: 0.06, turn: 6 };
/** The most that the cell midway between them may differ from their mean, and that one kernel may be off by. */
const MOST_MISS = { stretch: 0.003, turn: 0.3 };
/** The most nodes along an axis. */
const MOST_NODES = 65;

/**
 * Undefined where that takes too many, as at a projection's rim or, if the kernel `turns` with north, about a pole. Each halving of
 * `fineness` doubles their number.
 */
export function kernelNodesOf(grid: Grid, turns: boolean, fineness = 1): KernelNodes | undefined {
  return rememberedOf(grid, `nodes ${turns} ${fineness}`, () => {
    const exceeds = (from: LocalMatrix, to: LocalMatrix, most: typeof MOST_MISS, share = 1) => {
      const { stretch, turn } = changeBetween(from, to);
      return !(stretch <= share * most.stretch && (!turns || turn <= share * most.turn));
    };
    const placesOf = (count: number, own: number) =>
      Array.from({ length: count }, (_, i) => (grid.shape[own] - 1) * (count === 1 ? 0.5 : i / (count - 1)));
    /** Whether this many nodes along one axis are too few, on any of seven lines. */
    const isCoarse = (count: number, own: number) =>
      placesOf(7, 1 - own).some((across) => {
        const line = placesOf(Math.max(3, 2 * count - 1), own).map((place) =>
          own === 0 ? grid.matrixAt(across, place) : grid.matrixAt(place, across),
        );
        return line.some((middle, i) => {
          if (i % 2 === 0) return false;
          const [before, after] = [line[i - 1], line[i + 1]];
          if (count === 1) return exceeds(middle, before, MOST_MISS) || exceeds(middle, after, MOST_MISS);
          return exceeds(before, after, MOST_CHANGE, fineness) || missOf(before, middle, after) > 2 * MOST_MISS.stretch;
        });
      });
    const counts = [0, 1].map((own) =>
      [1, 2, 3, 4, 6, 9, 13, 19, 28, 43, MOST_NODES].find((count) => count >= grid.shape[own] || !isCoarse(count, own)),
    );
    if (counts.includes(undefined)) return undefined;
    const places = counts.map((count, own) => placesOf(count as number, own)) as KernelNodes["places"];
    const matrices = places[0].flatMap((y) => places[1].map((x) => grid.matrixAt(x, y)));
    return matrices.every((matrix) => areaOf(matrix) > 0) ? { places, matrices } : undefined;
  });
}

/** The share by which a round kernel's variance in samples, at the middle one of three cells, differs from its mean at the others. */
function missOf(...matrices: LocalMatrix[]): number {
  const [before, middle, after] = matrices.map((matrix) => mapped([1, 0, 1], inverse(matrix)));
  const scales = [middle[0], Math.sqrt(middle[0] * middle[2]), middle[2]];
  return Math.max(...scales.map((scale, i) => Math.abs((before[i] + after[i]) / 2 - middle[i]) / scale));
}
