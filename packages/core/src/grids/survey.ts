// How the size and direction of a grid's cells vary over it, judged from a few places.

import { Recent } from "../engine/caches/recent.js";
import { inverse, type LocalMatrix, product } from "../labels/projection.js";
import { RADIAN } from "../labels/projection-formulas.js";
import type { Grid } from "./grid.js";
import { offsetBetween } from "./steps.js";

/** `count` × `count` places [x, y], from corner to corner. */
export function probesOf({ shape: [rows, columns] }: Grid, count: number): [number, number][] {
  const along = (length: number, i: number) => (i * (length - 1)) / (count - 1);
  return Array.from({ length: count * count }, (_, i) => [
    along(columns, i % count),
    along(rows, Math.floor(i / count)),
  ]);
}

/** The most that a matrix lengthens a vector, and the least: its singular values. */
export function gainsOf([[a, b], [c, d]]: LocalMatrix): [most: number, least: number] {
  const [p, q] = [Math.hypot(a + d, c - b) / 2, Math.hypot(a - d, c + b) / 2];
  return [p + q, Math.abs(p - q)];
}

/** The greatest share by which a matrix changes the length of a vector. */
export function stretchOf(matrix: LocalMatrix): number {
  const [most, least] = gainsOf(matrix);
  return Math.max(most - 1, 1 - least);
}

/** How one cell differs from another: the share by which its scale does in any direction, and the degrees by which north turns. */
export function changeBetween(from: LocalMatrix, to: LocalMatrix): { stretch: number; turn: number } {
  const change = product(to, inverse(from));
  const [[a, b], [c, d]] = change;
  return { stretch: stretchOf(change), turn: Math.abs(Math.atan2(c - b, a + d)) / RADIAN };
}

export const areaOf = ([[a, b], [c, d]]: LocalMatrix) => Math.abs(a * d - b * c);

export interface Survey {
  /** The matrices of the places that are on the sphere. */
  matrices: LocalMatrix[];
  /** The centre's, or where that has none, the one of median area. */
  central: LocalMatrix;
  /** The root of the median area, in degrees. */
  cell: number;
  /** The greatest changes from the central matrix. They are Infinity if some of the grid is off the sphere. */
  stretch: number;
  turn: number;
}

const facts = new Recent<unknown>(32);

/** A fact of a grid that takes many of its projection's formulas to find. Small arrays would spend most of their time on that. */
export function rememberedOf<Fact>(grid: Grid, name: string, find: () => Fact): Fact {
  return grid.key ? (facts.get(`${name} ${grid.shape} ${grid.key}`, () => [find()]) as Fact[])[0] : find();
}

/** Undefined if no place that was tried is on the sphere. */
export const surveyOf = (grid: Grid) => rememberedOf(grid, "survey", () => survey(grid));

function survey(grid: Grid): Survey | undefined {
  const isSound = (matrix: LocalMatrix) => areaOf(matrix) > 0;
  let all = probesOf(grid, 7).map(([x, y]) => grid.matrixAt(x, y));
  if (!all.some(isSound)) all = probesOf(grid, 65).map(([x, y]) => grid.matrixAt(x, y));
  const matrices = all.filter(isSound).sort((a, b) => areaOf(a) - areaOf(b));
  const [centre, median] = [all[all.length >> 1], matrices[matrices.length >> 1]];
  if (!median) return undefined;
  const central = isSound(centre) ? centre : median;
  const changes = matrices.map((matrix) => changeBetween(central, matrix));
  const most = (name: "stretch" | "turn") =>
    matrices.length < all.length ? Infinity : Math.max(...changes.map((change) => change[name]));
  return { matrices, central, cell: Math.sqrt(areaOf(median)), stretch: most("stretch"), turn: most("turn") };
}

/** The distance between two samples [x, y], in degrees. */
export function distanceBetween(grid: Grid, from: readonly number[], to: readonly number[]): number {
  const [here, there] = [from, to].map(([x, y]) => grid.placeAt(x, y));
  return Math.hypot(...offsetBetween(here[0], there[0], there[1] - here[1]));
}

/** Whether the grid's two ends along its rows' axis (0) or its columns' (1) meet, as a cylinder's do. */
export function closesAlong(grid: Grid, own: number): boolean {
  const last = grid.shape[own] - 1;
  if (grid.closes) return grid.closes();
  const at = (place: number) => (own === 1 ? [place, grid.shape[0] >> 1] : [grid.shape[1] >> 1, place]);
  const step = distanceBetween(grid, at(0), at(1));
  // A model may give no positions over land.
  return (
    last > 7 &&
    (distanceBetween(grid, at(0), at(last)) <= 4 * step ||
      (grid.kind === "curvilinear" && Number.isNaN(step + distanceBetween(grid, at(0), at(last)))))
  );
}

/** Whether they curve back towards each other, so that a kernel may reach from one to the other. */
export function curlsAlong(grid: Grid, own: number): boolean {
  return [0.05, 0.25, 0.5, 0.75, 0.95].some((share) => {
    const across = share * (grid.shape[1 - own] - 1);
    const line = Array.from({ length: 33 }, (_, i) => (i * (grid.shape[own] - 1)) / 32)
      .map((place) => (own === 1 ? [place, across] : [across, place]))
      .filter(([x, y]) => !Number.isNaN(grid.placeAt(x, y)[0]));
    const length = line.slice(1).reduce((sum, place, i) => sum + distanceBetween(grid, line[i], place), 0);
    return line.length > 1 && distanceBetween(grid, line[0], line[line.length - 1]) < 0.5 * length;
  });
}
