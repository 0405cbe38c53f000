import { toView } from "../arrays/input.js";
import type { ArrayInput, NdArray } from "../arrays/types.js";
import { ArgumentError, warn } from "../validation/errors.js";
import { choice } from "../validation/options.js";
import { isLogWavelength, listedAxes, roleOf } from "./axes.js";
import { checkOneBeamAlong } from "./beam.js";
import { type Axes, binnedAxis, sumBlocks } from "./binning.js";
import { clockOf, DAY_MS } from "./calendars.js";
import { areaFactors, continuous, measureCells } from "./cells.js";
import { derive, withLabels } from "./derive.js";
import { isLabelled, labelsOf } from "./input.js";
import { regrid } from "./regrid.js";
import type { Labels, ResultFor } from "./types.js";
import { productOfUnits } from "./units.js";

/**
 * Takes the mean (the default), sum or integral along one or more axes, which it drops. Gaps are skipped. An integral
 * uses |Δx|, in days for dates, and its unit gains the axis's. Means on a sphere are weighted by area.
 *
 * @example
 * collapse(cube, "VOPT", "integral"); // moment 0
 * collapse(sst, ["lat", "lon"], "mean"); // the global mean at each time
 */
export function collapse<Input extends ArrayInput>(
  array: Input,
  axes: Axes,
  statistic?: "mean" | "sum" | "integral",
): ResultFor<Input>;
export function collapse(array: ArrayInput, axes: Axes, given?: "mean" | "sum" | "integral"): NdArray {
  const view = toView(array, "array");
  const labels = labelsOf(array, view.shape, "array");
  const dropped = listedAxes(labels, axes);
  const statistic = choice("statistic", given, ["mean", "sum", "integral"]);
  checkOneBeamAlong(labels, dropped, "collapsing", "array");

  const weights: (Float64Array | undefined)[] = [];
  let { unit } = labels;
  for (const axis of isLabelled(array) ? dropped : []) {
    if (statistic === "mean") weights[axis] = areaFactors(labels.coords[axis], labels.axisInfo[axis]);
    if (statistic !== "integral" || ["index", "channel", "text"].includes(labels.axisInfo[axis].kind)) continue;
    const steps = stepsAlong(labels, axis);
    weights[axis] = steps.widths;
    unit = productOfUnits(unit, steps.unit);
  }
  warnOfLostAreas(labels, dropped, statistic);
  const factors = view.shape.map((length, axis) => (dropped.includes(axis) ? length : 1));
  const { data } = sumBlocks(view, factors, weights, statistic === "mean");
  const shape = view.shape.filter((_, axis) => !dropped.includes(axis));
  if (!isLabelled(array)) return { data, shape: shape.length > 0 ? shape : [1] };

  const changes = factors.map((size, axis) =>
    dropped.includes(axis) ? binnedAxis(labels, axis, size, true) : undefined,
  );
  const names = dropped.map((axis) => labels.axisInfo[axis].name).join(", ");
  const weighting = statistic === "mean" && weights.some(Boolean) ? "area-weighted " : "";
  const history = `collapse: ${weighting}${statistic} over ${names}; gaps skipped`;
  return withLabels({ data, shape }, derive(regrid(labels, changes), { history, unit }));
}

/** |Δx| at each sample, and its unit. */
function stepsAlong({ coords, axisInfo }: Labels, axis: number): { widths: Float64Array; unit: string } {
  const info = axisInfo[axis];
  const x = continuous(coords[axis], info);
  const widths = measureCells(x, isLogWavelength(info) ? (low, high) => 10 ** high - 10 ** low : undefined);
  if (!widths.some((width) => width > 0)) {
    const rule = `is "integral", but ${info.name} has only one coordinate, and so no step; pass "sum"`;
    throw new ArgumentError("statistic", "integral", rule);
  }
  const milliseconds = info.kind === "date" ? 1 : clockOf(info.unit, info.calendar)?.size;
  if (milliseconds) return { widths: widths.map((width) => (width * milliseconds) / DAY_MS), unit: "d" };
  return { widths, unit: isLogWavelength(info) ? "Angstrom" : info.unit.replace(/^degrees?[_ ]?[a-z]+$/i, "deg") };
}

function warnOfLostAreas({ axisInfo }: Labels, axes: number[], statistic: string): void {
  const roles = axes.map((axis) => roleOf(axisInfo[axis]));
  if (statistic === "integral" && roles.includes("latitude") && roles.includes("longitude")) {
    warn(
      "an integral over latitude and longitude multiplies by their steps in degrees, not by each cell's area; " +
        'collapse with "mean" is weighted by area',
    );
  }
  if (statistic !== "sum" && axes.some((axis) => axisInfo[axis].curvilinear))
    warn(
      `the cells of a curvilinear grid have no known areas, so this ${statistic} counts them all alike; weight them with combine`,
    );
}
