import type { ArrayInput, NdArray } from "../arrays/types.js";
import { ERROR_OPTIONS, type ErrorOptions } from "../convolve/options.js";
import { describeAxes, listedAxes } from "../labels/axes.js";
import { checkOneBeamAlong, isPerPixel } from "../labels/beam.js";
import { countedAxes, mixableAxes } from "../labels/counted-axes.js";
import type { Labels, ResultFor } from "../labels/types.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { option, say } from "../validation/messages.js";
import { checkAgainst, declared, type OptionsOf, oneOf } from "../validation/option-table.js";
import { numberWhere } from "../validation/options.js";
import { axisBlocksOf } from "./axis-blocks.js";
import { type Axes, applyBinning, type Binning, binningOf } from "./binning.js";
import { weightsOfMean } from "./cell-weights.js";

export const REBIN_OPTIONS = {
  /** Names or numbers. By default every axis of plain data, a series or one image, but not its bands. */
  axes: declared<Axes>({ help: "names or numbers", takes: ["number", "text"], takesList: true, placeholder: "axes" }),
  /** Default "mean". Values per pixel have no default: "sum" keeps their flux, and "mean" their level. */
  statistic: oneOf(["mean", "sum"], "what a block gives; by default its mean"),
  ...ERROR_OPTIONS,
};

export interface RebinOptions extends OptionsOf<typeof REBIN_OPTIONS, ErrorOptions> {}

/**
 * Joins blocks of `factor` samples into one, skipping gaps, and keeps the labels and errors true. Absent rows count as
 * gaps, and so does what a last partial block lacks. Means count cells by their size.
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
  checkAgainst("rebin", options, REBIN_OPTIONS);
  return applyBinning(array, options, (labels, own, isPlain) => planRebin(labels, factor, own, isPlain));
}

/** Of `variance`, only its presence counts. No sample is read. */
export function planRebin(
  labels: Labels,
  factor: number | readonly number[],
  options: RebinOptions,
  isPlain = false,
): Binning {
  const axes = options.axes === undefined ? defaultAxes(labels, factor, !isPlain) : listedAxes(labels, options.axes);
  const factors = factorsOf(labels, axes, factor);
  const { statistic = "mean" } = options;
  if (options.statistic === undefined && isPerPixel(labels.unit)) {
    const rule = `is missing, but values in ${labels.unit} depend on the pixel's size`;
    const remedies = [
      say`pass ${option("statistic", "sum")} to keep their total`,
      say`${option("statistic", "mean")} to keep their level`,
    ];
    throw new ArgumentError("statistic", undefined, rule, ...remedies);
  }
  const binned = axes.filter((axis) => factors[axis] > 1);
  checkOneBeamAlong(labels, binned, "rebinning", "array");
  const isMean = statistic === "mean";
  const { weights, words } = weightsOfMean(labels, isMean ? binned : []);
  const blocks = factors.map((size, axis) => (size > 1 ? axisBlocksOf(labels, axis, size) : undefined));
  const sizes = axes.map((axis) => `${factors[axis]} along ${labels.axisInfo[axis].name}`).join(", ");
  const history = `rebin: ${words}${statistic} of ${sizes}; gaps skipped`;
  return binningOf(labels, { blocks, drops: false, weights, isMean, change: { history } }, options);
}

function defaultAxes(labels: Labels, factor: unknown, hasLabels: boolean): number[] {
  const { shape, axisInfo } = labels;
  const all = [...shape.keys()];
  if (Array.isArray(factor) && factor.length === shape.length) return all;
  if (!hasLabels) return shape.some((length) => length > 1) ? all.filter((axis) => shape[axis] > 1) : all;
  const axes = mixableAxes(labels);
  if (countedAxes(labels).length > 0) return axes;
  const rule = `is missing, but this array has the axes ${describeAxes(labels)}`;
  const example = option(
    "axes",
    axes.slice(-2).map((axis) => axisInfo[axis].name),
  );
  throw new ArgumentError("axes", undefined, rule, say`say which to rebin, as in ${example}`);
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
