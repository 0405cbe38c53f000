// What lies past the edges of a grid on the sphere, and of a block of one.

import type { Grid } from "../../grids/grid.js";
import { closesAlong, curlsAlong, type Survey, surveyOf } from "../../grids/survey.js";
import { inverse } from "../../labels/projection.js";
import { ArgumentError } from "../../validation/errors.js";
import type { Settings } from "../options/settings.js";
import { type Halo, WHOLE_AXIS } from "../stages/stage.js";

/** A sphere has no edge to continue past, and a seam is crossed wherever the distance across it is short enough. */
export function strayRuleOf(grid: Grid, { boundary }: Settings): string | undefined {
  const isRoundAlong = (own: number) =>
    closesAlong(grid, own) || (grid.kind === "curvilinear" && closesAlong(grid, 1 - own));
  return grid.axes
    .map((axis) => boundary[axis])
    .find((rule, own) => rule !== "ignore" && (rule !== "wrap" || !isRoundAlong(own)));
}

export function checkBoundary(grid: Grid, settings: Settings): void {
  const stray = strayRuleOf(grid, settings);
  if (!stray) return;
  const rule = `is "${stray}", but on a sphere distances decide what is near, across the poles and the date line, and nothing lies outside the grid`;
  throw new ArgumentError("boundary", stray, rule, "leave it out");
}

/** The samples along each axis within this many degrees. Any part of a curvilinear grid may border any other. */
export function halosOf(grid: Grid, reach: number): Halo[] {
  return [0, 1].map((own) => {
    if (grid.tolerance === undefined || curlsAlong(grid, own)) return WHOLE_AXIS;
    const slopes = (surveyOf(grid) as Survey).matrices.map((matrix) => Math.hypot(...inverse(matrix)[1 - own]));
    return { samples: Math.ceil(1.1 * reach * Math.max(...slopes)) + 8, wraps: false };
  });
}
