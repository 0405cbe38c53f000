// How much each sample counts in a mean or an integral.

import { evenAxisOf } from "../arrays/spacing/even.js";
import { cellAreasOf } from "../grids/areas.js";
import { isLogWavelength } from "../labels/axes.js";
import { clockOf, DAY_MS } from "../labels/calendars.js";
import { areaFactors, cellWidthsOf, countsByCell } from "../labels/cells.js";
import type { Labels } from "../labels/types.js";
import { productOfUnits, unitOfStep } from "../labels/units.js";
import { ArgumentError } from "../validation/errors.js";
import { option, say } from "../validation/messages.js";
import type { Weight } from "./binning.js";

const isMeasured = ({ axisInfo }: Labels, axis: number) => ["number", "date"].includes(axisInfo[axis].kind);

/** The cells of a merged axis are cut short by the other series' rows. */
function ownWidthsOf(labels: Labels, axis: number): Float64Array {
  const { isMerged, name } = labels.axisInfo[axis];
  if (!isMerged) return cellWidthsOf(labels, axis);
  const rule = `has series that do not share their ${name}, so its cells are none of theirs`;
  throw new ArgumentError("array", undefined, rule, "make an array of each series' own rows");
}

/** A mean over `axes` goes by the cells' areas on the ground, and by their widths where samples stand for stretches. */
export function weightsOfMean(labels: Labels, axes: readonly number[]): { weights: Weight[]; words: string } {
  const areas = axes.length > 0 ? cellAreasOf(labels) : undefined;
  const surface = areas?.axes.some((axis) => axes.includes(axis)) ? [areas] : [];
  const others = axes.filter((axis) => isMeasured(labels, axis) && !surface[0]?.axes.includes(axis));
  const zones = others.flatMap((axis) => {
    const data = areaFactors(labels.coords[axis], labels.axisInfo[axis]);
    return data ? { axes: [axis], data } : [];
  });
  const cells = others.flatMap((axis) => {
    if (zones.some((zone) => zone.axes[0] === axis) || !countsByCell(labels, axis)) return [];
    if (!labels.bounds?.[axis] && evenAxisOf(labels.coords[axis])) return [];
    const data = ownWidthsOf(labels, axis);
    return data.some((width) => width !== data[0]) ? { axes: [axis], data } : [];
  });
  const words = surface.length + zones.length > 0 ? "area-weighted " : cells.length > 0 ? "cell-weighted " : "";
  return { weights: [...surface, ...zones, ...cells], words };
}

/** Each cell's size along `axes`, and the unit of the integral. Over both axes of a map that is its area on the ground. */
export function weightsOfIntegral(labels: Labels, axes: readonly number[]): { weights: Weight[]; unit: string } {
  const areas = axes.length > 1 ? cellAreasOf(labels) : undefined;
  const isOnGround = areas?.axes.every((axis) => axes.includes(axis) && labels.axisInfo[axis].role !== "sky");
  const surface = areas && isOnGround ? [{ ...areas, unit: "m2" }] : [];
  const others = axes.filter((axis) => isMeasured(labels, axis) && !surface[0]?.axes.includes(axis));
  const weights = [...surface, ...others.map((axis) => stepsAlong(labels, axis))];
  return { weights, unit: weights.reduce((unit, weight) => productOfUnits(unit, weight.unit), labels.unit) };
}

/** |Δx| at each sample, and its unit. */
function stepsAlong(labels: Labels, axis: number): Weight & { unit: string } {
  const info = labels.axisInfo[axis];
  const steps = ownWidthsOf(labels, axis);
  const x = labels.coords[axis];
  const widths = isLogWavelength(info)
    ? steps.map((step, i) => 10 ** (x[i] + step / 2) - 10 ** (x[i] - step / 2))
    : steps;
  if (!widths.some((width) => width > 0)) {
    const rule = `is "integral", but ${info.name} has only one coordinate, and so no step`;
    throw new ArgumentError("statistic", "integral", rule, say`pass ${option("statistic", "sum")}`);
  }
  const milliseconds = info.kind === "date" ? 1 : clockOf(info.unit, info.calendar)?.size;
  if (milliseconds) return { axes: [axis], data: widths.map((width) => (width * milliseconds) / DAY_MS), unit: "d" };
  return { axes: [axis], data: widths, unit: isLogWavelength(info) ? "Angstrom" : unitOfStep(info.unit) };
}
