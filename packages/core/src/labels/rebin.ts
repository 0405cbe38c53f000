import { toView } from "../arrays/input.js";
import type { ArrayInput, NdArray } from "../arrays/types.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { checkOptions, choice, numberWhere } from "../validation/options.js";
import { describeAxes, listedAxes, roleOf } from "./axes.js";
import { checkOneBeamAlong, isPerPixel } from "./beam.js";
import { type Axes, binnedAxis, sumBlocks } from "./binning.js";
import { areaFactors } from "./cells.js";
import { derive, withLabels } from "./derive.js";
import { isLabelled, labelsOf } from "./input.js";
import { regrid } from "./regrid.js";
import type { Labels, ResultFor } from "./types.js";

export interface RebinOptions {
  /** Names or numbers. By default every axis of plain data, a series or one image, but not its colours. */
  axes?: Axes;
  /** Default "mean". Values per pixel have no default: "sum" keeps their flux, and "mean" their level. */
  statistic?: "mean" | "sum";
}

/**
 * Joins blocks of `factor` samples into one, skipping gaps, and keeps the labels true. A last partial block is dropped.
 * Means on a sphere are weighted by area.
 *
 * @example
 * rebin(map, 4); // blocks of 4 × 4 pixels
 * rebin(cube, 3, { axes: "VOPT" }); // three channels at a time
 */
export function rebin<Input extends ArrayInput>(
  array: Input,
  factor: number | readonly number[],
  options?: RebinOptions,
): ResultFor<Input>;
export function rebin(array: ArrayInput, factor: number | readonly number[], options: RebinOptions = {}): NdArray {
  checkOptions("rebin", options, ["axes", "statistic"]);
  const view = toView(array, "array");
  const labels = labelsOf(array, view.shape, "array");
  const axes =
    options.axes === undefined ? defaultAxes(labels, factor, isLabelled(array)) : listedAxes(labels, options.axes);
  const factors = factorsOf(labels, axes, factor);
  const statistic = choice("statistic", options.statistic, ["mean", "sum"]);
  if (options.statistic === undefined && isPerPixel(labels.unit)) {
    const rule = `is missing, but values in ${labels.unit} depend on the pixel's size; pass "sum" to keep their total, or "mean" to keep their level`;
    throw new ArgumentError("statistic", undefined, rule);
  }
  const binned = axes.filter((axis) => factors[axis] > 1);
  checkOneBeamAlong(labels, binned, "rebinning", "array");

  const isMean = statistic === "mean";
  const weights = factors.map((size, axis) =>
    isMean && size > 1 && isLabelled(array) ? areaFactors(labels.coords[axis], labels.axisInfo[axis]) : undefined,
  );
  const result = sumBlocks(view, factors, weights, isMean);
  if (!isLabelled(array)) return result;
  const changes = factors.map((size, axis) => (size > 1 ? binnedAxis(labels, axis, size, false) : undefined));
  const blocks = axes.map((axis) => `${factors[axis]} along ${labels.axisInfo[axis].name}`).join(", ");
  const history = `rebin: ${weights.some(Boolean) ? "area-weighted " : ""}${statistic} of ${blocks}; gaps skipped`;
  return withLabels(result, derive(regrid(labels, changes), { history }));
}

function defaultAxes(labels: Labels, factor: unknown, hasLabels: boolean): number[] {
  const { shape, axisInfo } = labels;
  const all = [...shape.keys()];
  if (Array.isArray(factor) && factor.length === shape.length) return all;
  const axes = all.filter((axis) => shape[axis] > 1 && roleOf(axisInfo[axis]) !== "band");
  if (axes.length === 0) return all;
  if (!hasLabels || axes.length <= 2) return axes;
  const rule = `is missing, but this array has the axes ${describeAxes(labels)}; say which to rebin, as in { axes: ${describe(axes.slice(-2).map((axis) => axisInfo[axis].name))} }`;
  throw new ArgumentError("axes", undefined, rule);
}

/** The factor for each axis of the array. */
function factorsOf(labels: Labels, axes: number[], factor: unknown): number[] {
  const { shape, axisInfo } = labels;
  if (Array.isArray(factor) && factor.length !== axes.length) {
    const names = axes.map((axis) => axisInfo[axis].name).join(", ");
    throw new ArgumentError(
      "factor",
      factor,
      `is ${describe(factor)}, but must be one number, or one for each of ${names}`,
    );
  }
  const factors = shape.map(() => 1);
  axes.forEach((axis, i) => {
    const rule = `a whole number from 1 to ${shape[axis]}, the length of ${axisInfo[axis].name}`;
    const fits = (size: number) => Number.isInteger(size) && size >= 1 && size <= shape[axis];
    factors[axis] = numberWhere("factor", Array.isArray(factor) ? factor[i] : factor, rule, fits);
  });
  return factors;
}
