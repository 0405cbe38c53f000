// The pair of axes that spans the sky, a globe or a map, where a distance mixes the two.
import { medianStep } from "../../arrays/spacing/median-step.js";
import { gridOf } from "../../grids/find.js";
import type { Grid } from "../../grids/grid.js";
import { type Survey, surveyOf } from "../../grids/survey.js";
import { inDegrees } from "../../labels/cells.js";
import { type LocalMatrix, type SkyFrame, skyFrameOf } from "../../labels/projection.js";
import type { Crs, Labels, Sky } from "../../labels/types.js";
import { convert, type Quantity, unitOf } from "../../labels/units.js";

export interface Surface {
  kind: Grid["kind"];
  axes: [y: number, x: number];
  /** Takes a typical offset [dx, dy] in samples to one in `unit`: at the centre, or on a globe at the equator. */
  matrix: LocalMatrix;
  unit: string;
  /** Where distances are measured on the sphere. The matrix's rows are then degrees east and north. */
  grid?: Grid;
  survey?: Survey;
  /** Why no distance can be measured here. */
  fault?: string;
}

const surfaces = new WeakMap<Labels, Surface | undefined>();

/** Undefined where each axis's own coordinates measure a width. */
export function surfaceOf(labels: Labels): Surface | undefined {
  if (!surfaces.has(labels)) surfaces.set(labels, findSurface(labels));
  return surfaces.get(labels);
}

function findSurface(labels: Labels): Surface | undefined {
  const grid = gridOf(labels);
  if (grid?.kind === "globe") {
    const [down, across] = grid.axes.map(
      (axis) => medianStep(inDegrees(labels.coords[axis], labels.axisInfo[axis]) ?? labels.coords[axis]) || 1,
    );
    return {
      kind: "globe",
      axes: grid.axes,
      matrix: [
        [across, 0],
        [0, down],
      ],
      unit: "deg",
      grid,
    };
  }
  const survey = grid && !grid.isTrueToScale?.() ? surveyOf(grid) : undefined;
  if (grid && survey) return { kind: grid.kind, axes: grid.axes, matrix: survey.central, unit: "deg", grid, survey };
  if (grid?.kind === "curvilinear")
    return {
      kind: grid.kind,
      axes: grid.axes,
      matrix: [
        [1, 0],
        [0, 1],
      ],
      unit: "m",
      fault: "its latitudes and longitudes place no cell",
    };
  const { sky, crs } = labels;
  const frame = skyFrameOf(labels);
  if (sky && frame)
    return { kind: "sky", axes: frame.axes, matrix: frame.matrix, unit: "deg", fault: skyFault(labels, sky, frame) };
  return crs && !crs.isGeographic ? plainMapOf(labels, crs, grid?.isTrueToScale?.() ?? false) : undefined;
}

/** Within this many degrees of its reference point, a projection that is true there stays within 0.1% of that. */
const SMALL_FIELD = 2;
/** These are not true even there. */
const UNTRUE = /^(TSC|CSC|QSC|XPH|CO[PEDO])$/;

function skyFault(
  { shape }: Labels,
  { projection, referencePixel, matrix }: Sky,
  { axes }: SkyFrame,
): string | undefined {
  const reaches = [axes[1], axes[0]].map((axis, own) => {
    const pixels = Math.max(Math.abs(referencePixel[own]), Math.abs(shape[axis] - 1 - referencePixel[own]));
    return pixels * Math.hypot(matrix[0][own], matrix[1][own]);
  });
  const isSmall = Math.hypot(...reaches) <= SMALL_FIELD && !UNTRUE.test(projection);
  return projection === "" || isSmall
    ? undefined
    : `its pixels cannot be placed on the sky by the projection ${projection}`;
}

/** A map of this many metres across is taken to be true to scale, whatever its projection. */
const SMALL_MAP = 100_000;

function plainMapOf(
  { axisInfo, coords, shape }: Labels,
  { axes, transform, unit, epsg, wkt }: Crs,
  isFollowed: boolean,
): Surface | undefined {
  const [a, b, , d, e] = transform ?? [1, 0, 0, 0, 1];
  const sides = axes.map((axis, own) => {
    const isMeasured = unitOf(axisInfo[axis].unit)?.dimension === "length";
    const step = isMeasured ? medianStep(coords[axis]) : Math.hypot(...(own === 0 ? [b, e] : [a, d]));
    return convert({ value: step * shape[axis], unit: isMeasured ? axisInfo[axis].unit : unit }, "m") ?? 0;
  });
  const isProjected = wkt ? /PROJC/i.test(wkt) : epsg !== undefined;
  const name = epsg ? `EPSG:${epsg}` : (/(?:PROJECTION|METHOD)\["([^"]*)"/.exec(wkt ?? "")?.[1] ?? "that it names");
  const fault =
    isProjected && !isFollowed && Math.max(...sides) > SMALL_MAP
      ? `the reference system ${name} cannot be followed`
      : undefined;
  // An upright map's coordinates say the same as its transform, and may have been edited.
  if (!fault && (!transform || (b === 0 && d === 0 && axes.every((axis) => unitOf(axisInfo[axis].unit)))))
    return undefined;
  return {
    kind: "map",
    axes,
    matrix: [
      [a, b],
      [d, e],
    ],
    unit,
    fault,
  };
}

/** A distance in the surface's unit. Undefined if it does not convert. On a map an angle is no distance, as its axes may be angles. */
export function distanceOn({ kind, unit, grid }: Surface, quantity: Quantity): number | undefined {
  if (!grid?.metresPerDegree) return convert(quantity, unit);
  const metres = convert(quantity, "m");
  if (metres !== undefined) return metres / grid.metresPerDegree;
  return kind === "map" ? undefined : convert(quantity, "deg");
}

/** The length of one pixel's step along y and along x. */
export function pixelSizesOf([[a, b], [c, d]]: LocalMatrix): [y: number, x: number] {
  return [Math.hypot(b, d), Math.hypot(a, c)];
}

/** Whether a distance along these axes is a different number of samples from place to place. */
export function doCellsDiffer(labels: Labels, axes: readonly number[]): boolean {
  const { grid, survey } = surfaceOf(labels) ?? {};
  if (!grid?.axes.every((axis) => axes.includes(axis))) return false;
  return !survey || survey.stretch > (grid.tolerance ?? 0);
}
