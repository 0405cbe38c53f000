// Keeps the labels true when axes are cut, binned or dropped.

import { outerSum, stridesOf } from "../arrays/shape.js";
import { without } from "./copies.js";
import { correlationAfter } from "./correlation.js";
import { provenanceOf } from "./derive.js";
import { headerAfterCuts } from "./headers.js";
import { counting } from "./input.js";
import { auxCoordsAfter, boundsAfter, wordsAfter } from "./regrid-coords.js";
import type { AxisChange, AxisCut, Beam, Crs, Labels, Sky } from "./types.js";

/** The labels after a change to each axis; undefined leaves an axis whole. A single sample keeps its last axis. */
export function regrid(labels: Labels, given: readonly (AxisChange | undefined)[]): Labels {
  const last = labels.shape.length - 1;
  const dropsAll = labels.shape.every((_, axis) => given[axis]?.isDropped);
  const changes = given.map((change, axis) =>
    change && dropsAll && axis === last ? { ...change, isDropped: false } : change,
  );
  const kept = [...labels.shape.keys()].filter((axis) => !changes[axis]?.isDropped);
  const { beam, sky, crs, bounds, auxCoords } = labels;
  const provenance = provenanceOf(labels);
  const cuts = provenance.cuts.map((cut): AxisCut => {
    if (cut.axis === null) return cut;
    const { first = 0, step = 1 } = changes[cut.axis] ?? {};
    const axis = kept.indexOf(cut.axis);
    return { axis: axis < 0 ? null : axis, first: cut.first + first * cut.step, step: step * cut.step };
  });
  const coords = kept.map((axis) => {
    const changed = changes[axis]?.coords;
    if (!changed) return labels.coords[axis];
    return ["index", "text"].includes(labels.axisInfo[axis].kind) ? counting(changed.length) : changed;
  });
  const shape = coords.map(({ length }) => length);
  const rest = without(labels, ["beam", "sky", "crs", "bounds", "auxCoords"]);
  const result: Labels = Object.assign(rest, headerAfterCuts(labels, changes, shape), {
    shape,
    coords,
    axisInfo: kept.map((axis) => {
      const [info, change] = [labels.axisInfo[axis], changes[axis]];
      return info.labels && change ? { ...info, labels: wordsAfter(info.labels, change) } : info;
    }),
    provenance: { ...provenance, cuts },
  });
  if (bounds) {
    result.bounds = kept.map((axis) => {
      const [edges, change] = [bounds[axis], changes[axis]];
      return edges && change ? boundsAfter(edges, labels.coords[axis], labels.axisInfo[axis], change) : edges;
    });
  }
  const cutAt = changes.flatMap((change, axis) => {
    if (!change?.isDropped || change.starts) return [];
    const info = labels.axisInfo[axis];
    return { info: info.labels ? { ...info, labels: wordsAfter(info.labels, change) } : info, value: change.coords[0] };
  });
  if (cutAt.length > 0) result.scalarCoords = [...(labels.scalarCoords ?? []), ...cutAt];
  const correlation = correlationAfter(labels, changes, kept);
  if (correlation) result.correlation = correlation;
  if (auxCoords) result.auxCoords = auxCoordsAfter(auxCoords, labels.shape, changes, kept);
  const skyAxes = labels.axisInfo.flatMap(({ role }, axis) => (role === "sky" ? axis : []));
  const isKept = (axis: number) => kept.includes(axis);
  const isEven = (axis: number) => !Number.isNaN(changes[axis]?.first);
  if (beam) result.beam = Array.isArray(beam) ? beamsAfter(beam, labels.shape, skyAxes, changes) : beam;
  if (sky && skyAxes.length === 2 && skyAxes.every(isKept) && skyAxes.every(isEven))
    result.sky = skyAfter(sky, changes[skyAxes[1]], changes[skyAxes[0]]);
  if (crs?.axes.every(isKept)) {
    const { transform, ...system } = crs;
    const [row, column] = crs.axes;
    result.crs = { ...system, axes: [kept.indexOf(row), kept.indexOf(column)] };
    if (transform && crs.axes.every(isEven))
      result.crs.transform = transformAfter(transform, changes[column], changes[row]);
  }
  return result;
}

type Cut = Omit<AxisCut, "axis">;
const WHOLE: Cut = { first: 0, step: 1 };

function skyAfter(sky: Sky, x: Cut = WHOLE, y: Cut = WHOLE): Sky {
  const [[a, b], [c, d]] = sky.matrix;
  return {
    ...sky,
    referencePixel: [(sky.referencePixel[0] - x.first) / x.step, (sky.referencePixel[1] - y.first) / y.step],
    matrix: [
      [a * x.step, b * y.step],
      [c * x.step, d * y.step],
    ],
  };
}

function transformAfter(
  [a, b, c, d, e, f]: NonNullable<Crs["transform"]>,
  x: Cut = WHOLE,
  y: Cut = WHOLE,
): Crs["transform"] {
  const [column, row] = [x, y].map(({ first, step }) => first + (1 - step) / 2);
  return [a * x.step, b * y.step, a * column + b * row + c, d * x.step, e * y.step, d * column + e * row + f];
}

function beamsAfter(
  beams: Beam[],
  shape: number[],
  skyAxes: number[],
  changes: (AxisChange | undefined)[],
): Beam | Beam[] {
  const planeAxes = [...shape.keys()].filter((axis) => !skyAxes.includes(axis));
  const strides = stridesOf(planeAxes.map((axis) => shape[axis]));
  const offsets = planeAxes.map((axis, own) => {
    const change = changes[axis];
    return Array.from(
      { length: change?.coords.length ?? shape[axis] },
      (_, i) => Math.max(0, Math.min(shape[axis] - 1, change?.indexAt(i) ?? i)) * strides[own],
    );
  });
  const picked = outerSum(offsets).map((plane) => beams[plane]);
  return planeAxes.every((axis) => changes[axis]?.isDropped) ? picked[0] : picked;
}
