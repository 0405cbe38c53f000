import type { ArrayInput, NdArray } from "../arrays/types.js";
import { ERROR_OPTIONS, type ErrorOptions } from "../convolve/options.js";
import { listedAxes } from "../labels/axes.js";
import { checkOneBeamAlong } from "../labels/beam.js";
import type { Labels, ResultFor } from "../labels/types.js";
import { checkAgainst } from "../validation/option-table.js";
import { choice } from "../validation/options.js";
import { type Axes, applyBinning, type Binning, binningOf, type Weight } from "./binning.js";
import { weightsOfIntegral, weightsOfMean } from "./cell-weights.js";

type Statistic = "mean" | "sum" | "integral";
type Weighting = { weights?: Weight[]; words?: string; unit?: string };

const WEIGHTINGS = { mean: weightsOfMean, sum: () => ({}), integral: weightsOfIntegral };

/**
 * Takes the mean (the default), sum or integral along one or more axes, which it drops. Gaps are skipped, and errors
 * propagated. Means count cells by their size. An integral uses |Δx|, in days for dates, or a map's areas in m², and its unit
 * gains theirs.
 *
 * @example
 * collapse(cube, "VOPT", "integral"); // moment 0
 * collapse(sst, ["lat", "lon"], "mean"); // the global mean at each time
 */
export function collapse<Input extends ArrayInput>(
  array: Input,
  axes: Axes,
  statistic?: Statistic,
  options?: ErrorOptions,
): ResultFor<Input>;
export function collapse(array: ArrayInput, axes: Axes, statistic?: Statistic, options: ErrorOptions = {}): NdArray {
  checkAgainst("collapse", options, ERROR_OPTIONS);
  return applyBinning(array, options, (labels, own) => planCollapse(labels, axes, statistic, own));
}

/** Of `variance`, only its presence counts. No sample is read. */
export function planCollapse(labels: Labels, axes: Axes, given?: Statistic, options: ErrorOptions = {}): Binning {
  const dropped = listedAxes(labels, axes);
  const statistic = choice("statistic", given, ["mean", "sum", "integral"]);
  checkOneBeamAlong(labels, dropped, "collapsing", "array");
  const isMean = statistic === "mean";
  const { weights = [], words = "", unit }: Weighting = WEIGHTINGS[statistic](labels, dropped);
  const blocks = labels.shape.map((length, axis) =>
    dropped.includes(axis) ? { factor: length, starts: Int32Array.of(0, length) } : undefined,
  );
  const names = dropped.map((axis) => labels.axisInfo[axis].name).join(", ");
  const history = `collapse: ${words}${statistic} over ${names}; gaps skipped`;
  return binningOf(labels, { blocks, drops: true, weights, isMean, change: { history, unit } }, options);
}
