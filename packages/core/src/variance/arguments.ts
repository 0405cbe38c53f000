// The arrays that come with the data of a call: its own variance, and the options mask, weights and variance.
import { toView, type View } from "../arrays/input.js";
import { advance, sameShape } from "../arrays/shape.js";
import type { ArrayInput, NdArray } from "../arrays/types.js";
import { inputsOf } from "../convolve/array-arguments.js";
import type { SharedOptions } from "../convolve/options.js";
import { copyOf } from "../engine/caches/memo.js";
import { type Inputs, isMissing, sampleAt } from "../engine/problem/inputs.js";
import { roleOf } from "../labels/axes.js";
import { type Companions, companionsOf } from "../labels/companions.js";
import { resized } from "../labels/convolved.js";
import { derive, type LabelChange, withLabels } from "../labels/derive.js";
import { isLabelled, labelsOf, plainLabels } from "../labels/input.js";
import { checkSameGrid } from "../labels/same-grid.js";
import type { LabelledArray, Labels } from "../labels/types.js";
import { conversionFactor, powerOfUnit } from "../labels/units.js";
import { type Correlation, isTerm } from "../noise/correlation.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { option, say } from "../validation/messages.js";
import { timesFactor } from "./range.js";

export type ArrayOptions = Pick<SharedOptions, "mask" | "weights" | "variance" | "correlation">;

/** A call's data, taken apart. */
export interface Measurement {
  inputs: Inputs;
  /** A plain result's correlation is among them too. */
  labels: Labels;
  isPlain: boolean;
}

/** The variance is the data's own, unless the options give another or `false`. `name` is the data's in errors. */
export function measurementOf(data: ArrayInput, options: ArrayOptions, name = "data"): Measurement {
  const values = toView(data, name);
  const labels = isLabelled(data) ? labelsOf(data, values.shape, name) : plainLabels(values.shape);
  const { variance: own, correlation } = data as Companions & { correlation?: Correlation };
  if (correlation !== undefined) labels.correlation = checked(correlation, values.shape.length, name);
  const given = options.variance === false ? undefined : (options.variance ?? ownVariance(own, labels, name));
  if (given !== undefined && given !== own && correlation === "unknown" && options.correlation === undefined) {
    const rule = "is missing, and an earlier kernel left the noise correlated in a way that no width describes";
    const remedies = [say`pass ${option("correlation", "none")} or a width`, "propagate the variance in one step"];
    throw new ArgumentError("correlation", undefined, rule, ...remedies);
  }
  const arrays = { mask: options.mask, weights: options.weights, variance: given };
  for (const key of ["mask", "weights", "variance"] as const) {
    const array = arrays[key];
    if (typeof array === "object" && array !== own) arrays[key] = alignedWith(labels, array, key);
  }
  const factor = typeof given === "object" ? varianceFactor(labels.unit, (given as LabelledArray).unit) : 1;
  if (factor !== 1) arrays.variance = timesFactor(toView(arrays.variance as ArrayInput, "variance"), factor);
  const inputs = inputsOf(values, arrays);
  if (inputs.mask) checkSomeUnmasked(inputs.values, inputs.mask);
  return { inputs, labels, isPlain: !isLabelled(data) };
}

/** The result with its labels, which are the data's `regridded` if it has another shape. A plain one keeps only its errors. */
export function resultOf(
  { labels, isPlain }: Measurement,
  result: NdArray & Companions,
  change: LabelChange,
  regridded = (own: Labels) => resized(own, result.shape),
): NdArray & Companions {
  // A change may belong to a plan that is remembered.
  if (!isPlain) return withLabels(result, derive(regridded(labels), copyOf(change)));
  const correlation = result.variance && copyOf(change.correlation);
  return correlation?.length ? Object.assign(result, { correlation }) : result;
}

function checked(correlation: Correlation, rank: number, name: string): Correlation {
  const isSound =
    Array.isArray(correlation) && correlation.every((term) => term?.axes && term.widths && isTerm(term, rank));
  if (isSound || correlation === "unknown") return correlation;
  const rule = `is ${describe(correlation)}, which no call left there`;
  throw new ArgumentError(`${name}.correlation`, correlation, rule, say`delete it, and pass ${option("correlation")}`);
}

function ownVariance(own: ArrayInput | number | undefined, { shape }: Labels, name: string) {
  if (typeof own === "object") companionsOf({ variance: own }, shape, name);
  return own;
}

/** What a variance in `unit` is multiplied by, to be in the square of the `values`' unit. An unknown unit is taken as right. */
export function varianceFactor(values: string, unit = "", name = "variance"): number {
  if (values === "" || unit === "") return 1;
  const wanted = powerOfUnit(values, 2);
  const factor = conversionFactor(unit, wanted);
  if (factor !== undefined) return factor;
  const isSigma = conversionFactor(unit, values) !== undefined;
  const rule = `is in ${unit}, but the variance of values in ${values} is in ${wanted}`;
  const remedy = isSigma ? "square it if it holds standard deviations" : "correct its unit";
  throw new ArgumentError(name, unit, rule, remedy, say`pass ${option("variance", false)}`);
}

/** The array, on the data's grid. A map serves every band of an image, whether those come first or last. */
function alignedWith(labels: Labels, given: ArrayInput, name: string): ArrayInput {
  const view = toView(given, name);
  const { shape, axisInfo } = labels;
  const last = shape.length - 1;
  if (roleOf(axisInfo[last]) !== "band" || !sameShape(view.shape, shape.slice(0, last))) {
    checkSameGrid(labels, given, name);
    return view;
  }
  const [coords, info] = [labels.coords.slice(0, last), axisInfo.slice(0, last)];
  checkSameGrid({ ...labels, shape: view.shape, coords, axisInfo: info }, given, name);
  return { ...view, shape, stride: [...view.stride, 0] };
}

function checkSomeUnmasked(values: View, mask: View): void {
  const index = values.shape.map(() => 0);
  let hasValid = false;
  do {
    if (!isMissing({ values, mask }, index)) return;
    hasValid ||= !Number.isNaN(sampleAt(values, index));
  } while (advance(index, values.shape));
  if (!hasValid) return;
  const rule = "leaves no valid sample: every entry that is not 0, NaN included, means missing";
  throw new ArgumentError("mask", undefined, rule, "give 0 for each sample to keep");
}
