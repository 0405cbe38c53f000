// Which grid an array is on. A new kind of grid is one file, and one entry here.

import type { Labels } from "../labels/types.js";
import { curvilinearGridOf } from "./curvilinear.js";
import { globeGridOf } from "./globe.js";
import type { Grid } from "./grid.js";
import { mapGridOf } from "./map.js";
import { skyGridOf } from "./sky.js";
import { distanceBetween, probesOf } from "./survey.js";

/** The first that applies is used. So a map's system comes before the 2-D latitudes and longitudes that its file may repeat. */
const KINDS = [skyGridOf, trueGlobeOf, mapGridOf, curvilinearGridOf];

/** Undefined where the labels do not say where the samples lie on a sphere. */
export function gridOf(labels: Labels): Grid | undefined {
  for (const kind of KINDS) {
    const grid = kind(labels);
    if (grid) return grid;
  }
  return undefined;
}

/**
 * Some models, such as MOM, give their axes nominal latitudes and longitudes beside the true ones. A globe is used only if its
 * distances are those too, as they are about a rotated pole.
 */
function trueGlobeOf(labels: Labels): Grid | undefined {
  const globe = globeGridOf(labels);
  const curved = globe && curvilinearGridOf(labels);
  if (!curved?.axes.every((axis) => globe?.axes.includes(axis)) || !globe) return globe;
  const probes = probesOf(globe, 13).map((place) => place.map(Math.round));
  const turned = (place: number[]) => (curved.axes[0] === globe.axes[0] ? place : [place[1], place[0]]);
  // The true positions may have been rounded.
  const slack = 0.3 * Math.abs(globe.matrixAt(0, globe.shape[0] >> 1)[1][1]);
  const isNominal = probes.slice(1).some((to, i) =>
    [probes[i], probes[probes.length >> 1]].some((from) => {
      const distance = distanceBetween(globe, from, to);
      return Math.abs(distanceBetween(curved, turned(from), turned(to)) - distance) > 2e-3 * distance + slack;
    }),
  );
  return isNominal ? undefined : globe;
}
