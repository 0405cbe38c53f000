// Which grid an array is on. A new kind of grid is one file, and one entry here.
import type { Labels } from "../labels/types.js";
import { curvilinearGridOf } from "./curvilinear.js";
import { globeGridOf } from "./globe.js";
import type { Grid } from "./grid.js";
import { mapGridOf } from "./map.js";
import { skyGridOf } from "./sky.js";

/** The first that applies is used. So a map's system comes before the 2-D latitudes and longitudes that its file may repeat. */
const KINDS = [skyGridOf, globeGridOf, mapGridOf, curvilinearGridOf];

/** Undefined where the labels do not say where the samples lie on a sphere. */
export function gridOf(labels: Labels): Grid | undefined {
  for (const kind of KINDS) {
    const grid = kind(labels);
    if (grid) return grid;
  }
  return undefined;
}
