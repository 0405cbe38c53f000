// Which stage takes the mean over true distances, on a grid whose cells differ.

import { globeOf } from "../grids/globe.js";
import type { Survey } from "../grids/survey.js";
import { isRound } from "../labels/ellipses.js";
import type { Labels } from "../labels/types.js";
import { ArgumentError } from "../validation/errors.js";
import type { Settings } from "./options/settings.js";
import { checkBoundary, halosOf, strayRuleOf } from "./scattered/edges.js";
import { type GroundKernel, isNarrowOn, reachOf } from "./scattered/kernel.js";
import { scatteredStage } from "./scattered/stage.js";
import { bandHalo } from "./sphere/bands.js";
import { sphereStage } from "./sphere/stage.js";
import { type Stage, WHOLE_AXIS } from "./stages/stage.js";
import type { Profile } from "./stages/taps.js";
import { kernelNodesOf } from "./varying/nodes.js";
import { varyingStage } from "./varying/stage.js";
import { type GridSpan, type Span, spansInCells } from "./widths/shapes.js";

/** `flatStage` gives the stage for a kernel in samples. */
export function gridStage(
  labels: Labels,
  profile: Profile,
  span: GridSpan,
  settings: Settings,
  flatStage: (spans: Span[]) => Stage,
): Stage {
  const { grid, survey, matrix } = span.surface;
  const { squares, lengths } = span.shape;
  const rules = grid.axes.map((axis) => settings.boundary[axis]);
  const isPadded = grid.tolerance !== undefined && rules.every((rule) => rule === "fill");
  const isResolved = squares && !lengths && !survey?.matrices.some((own) => isNarrowOn(own, squares));
  const varying = isResolved && (isPadded || !strayRuleOf(grid, settings)) ? undefined : varyingOn(span, flatStage);
  if (varying) return varying;
  if (!squares) {
    const rule = "runs along the axes with a width for each, but the cells of this grid differ too much for that";
    throw new ArgumentError("axes", lengths, rule, "give both axes one width", "each a number of samples");
  }
  if (!isPadded) checkBoundary(grid, settings);
  const globe = grid.kind === "globe" ? globeOf(labels, grid.axes) : undefined;
  if (globe?.meridians.step !== undefined) return sphereStage(labels, grid.axes, globe, profile, Math.sqrt(squares[0]));
  const kernel: GroundKernel = { profile, squares, cell: globe ? matrix[1][1] : (survey as Survey).cell, power: 1 };
  // Nodes blur a little, so some weight lies past the kernel's own reach.
  const reach = 1.4 * reachOf(kernel);
  return scatteredStage(grid, kernel, isPadded, () =>
    globe ? [bandHalo(globe, { reach }, grid.shape[0]), WHOLE_AXIS] : halosOf(grid, reach),
  );
}

/** The stage that follows a projection with kernels in samples. Undefined on other grids, and where the cells change too fast. */
export function varyingOn(span: GridSpan, flatStage: (spans: Span[]) => Stage, isNearest = false): Stage | undefined {
  const {
    surface: { grid, axes },
    shape,
  } = span;
  const turns = !shape.lengths && shape.squares !== undefined && !isRound(shape.squares);
  const nodes = grid.tolerance === undefined ? undefined : kernelNodesOf(grid, turns, isNearest ? 0.5 : 1);
  return nodes && varyingStage(span, nodes, (matrix) => flatStage(spansInCells(axes, shape, matrix)), isNearest);
}
