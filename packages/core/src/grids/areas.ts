// The true areas of a grid's cells, by which means and integrals over it are weighted.
import type { Labels } from "../labels/types.js";
import { cellsIn, shareAmongTwins } from "./cells.js";
import { statedAreasOf } from "./curvilinear.js";
import { gridOf } from "./find.js";
import { wholeOf } from "./grid.js";

export interface CellAreas {
  /** Two of the array's axes, which need not be in ascending order. */
  axes: [number, number];
  /** In m², row-major in the order of `axes`. A cell that the grid has twice gets half each time, and one with no place gets 0. */
  data: Float64Array;
}

/**
 * The file's own areas, or else those that the positions give. Undefined where the cells count alike, as a sky image's pixels
 * and those of a map that is true to scale do, and for a single row or column of a globe.
 */
export function cellAreasOf(labels: Labels): CellAreas | undefined {
  const grid = gridOf(labels);
  const axes = grid?.axes ?? labels.auxCoords?.find(({ role }) => role === "area")?.axes;
  if (axes?.length !== 2 || grid?.kind === "sky") return undefined;
  const pair: CellAreas["axes"] = [axes[0], axes[1]];
  const stated = grid?.kind === "curvilinear" ? undefined : statedAreasOf(labels, pair, 1);
  if (stated) return { axes: pair, data: stated.map((area) => Math.max(area, 0) || 0) };
  if (!grid || grid.isTrueToScale?.() || (grid.kind === "globe" && grid.shape.includes(1))) return undefined;
  const { areas, twins } = cellsIn(grid, wholeOf(grid));
  const data = new Float64Array(areas.length);
  for (let i = 0, size = (grid.metresPerDegree as number) ** 2; i < data.length; i++) data[i] = areas[i] * size;
  return { axes: pair, data: shareAmongTwins(data, twins, () => true) };
}
