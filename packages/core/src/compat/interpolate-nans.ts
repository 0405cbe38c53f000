import { nextGap } from "../arrays/gaps.js";
import { flatten, type View } from "../arrays/input.js";
import type { ArrayInput, FloatArray, NdArray } from "../arrays/types.js";
import { planByTaps } from "../calls/by-taps.js";
import { onScaleOf } from "../calls/kernel-scale.js";
import { axesOf } from "../convolve/axes-argument.js";
import { boundariesOf } from "../convolve/boundary-argument.js";
import { kernelOf } from "../convolve/kernel-argument.js";
import { BOUNDARY, CONVOLVE_OPTIONS, ERROR_OPTIONS, type ErrorOptions } from "../convolve/options.js";
import { convolvePlain } from "../convolve/plain.js";
import type { Inputs } from "../engine/problem/inputs.js";
import type { ConvolveResult } from "../engine/problem/request.js";
import { sumsToZero, totalsOf } from "../engine/problem/taps.js";
import { newResult } from "../engine/run/transfer/results.js";
import { treatmentIn } from "../labels/convolved.js";
import { periodOfValues } from "../labels/directions.js";
import type { Labels, ResultFor } from "../labels/types.js";
import { gapLimitOf, limitingStage } from "../smooth/gaps/max-gap.js";
import { MAX_GAP } from "../smooth/options/table.js";
import { gapsOf, type Halo, NO_HALO, viewOf, WHOLE_AXIS } from "../smooth/stages/stage.js";
import { angleStage } from "../smooth/statistics/angles.js";
import { ArgumentError } from "../validation/errors.js";
import { literal, option, say } from "../validation/messages.js";
import { checkAgainst, type OptionsOf, oneOf, yesOrNo } from "../validation/option-table.js";
import { measurementOf, resultOf } from "../variance/arguments.js";
import { surroundingsOfGaps } from "./surroundings.js";

const { fillValue, minCoverage, mask, weights, axes, method, threads } = CONVOLVE_OPTIONS;

export const INTERPOLATE_NANS_OPTIONS = {
  /** As for `convolve`, but the default is "ignore". */
  boundary: BOUNDARY,
  /** As for `convolve`. The two differ only for a kernel with negative taps. Default "interpolate". */
  nanTreatment: oneOf(["interpolate", "renormalize"], "what a missing sample contributes"),
  /** Goes on, filling from what was filled, until holes wider than the kernel close. Default false. */
  repeat: yesOrNo("go on until holes wider than the kernel close"),
  /** A gap is filled only between valid samples that are at most this far apart along some axis: in samples, or with a unit. */
  maxGap: MAX_GAP,
  ...{ fillValue, minCoverage, mask, weights, axes, method, threads },
  ...ERROR_OPTIONS,
};

export interface InterpolateNansOptions extends OptionsOf<typeof INTERPOLATE_NANS_OPTIONS, ErrorOptions> {}

/**
 * Fills each gap with the kernel-weighted mean of the samples around it, and leaves valid samples bit for bit.
 * The kernel is always normalised. A gap that it cannot reach stays NaN, unless you pass `repeat: true`.
 *
 * @example
 * interpolateNans([1, NaN, 5, 6], [1, 1, 1]).data; // [1, 3, 5, 6]
 */
export function interpolateNans<Input extends ArrayInput>(
  data: Input,
  kernel: ArrayInput,
  options?: InterpolateNansOptions,
): ResultFor<Input>;
export function interpolateNans(data: ArrayInput, kernel: ArrayInput, options: InterpolateNansOptions = {}): NdArray {
  checkAgainst("interpolateNans", options, INTERPOLATE_NANS_OPTIONS);
  const measurement = measurementOf(data, options);
  const { inputs, labels } = measurement;
  const { run, change } = planInterpolateNans(labels, kernel, { ...options, variance: inputs.variance });
  return resultOf(
    measurement,
    run(
      inputs,
      labels.shape.map(() => 0),
    ),
    change,
  );
}

/** The call planned from labels alone, to be run on any block. Of the arrays among the options, only their presence counts. */
export function planInterpolateNans(labels: Labels, kernel: ArrayInput, options: InterpolateNansOptions) {
  checkAgainst("interpolateNans", options, INTERPOLATE_NANS_OPTIONS);
  const { repeat, nanTreatment, fillValue, minCoverage, method, threads, boundary = "ignore" } = options;
  if (repeat && options.weights !== undefined) {
    const rule = say`is ${literal(true)}, but filled gaps have no weights to fill from`;
    throw new ArgumentError("repeat", repeat, rule, say`pass ${option("mask")} in place of ${option("weights")}`);
  }
  const taps = kernelOf(onScaleOf(labels, kernel, options.axes), false);
  if (sumsToZero(totalsOf(taps.data))) {
    const rule = "sums to zero, so it gives no mean to fill gaps with";
    throw new ArgumentError("kernel", kernel, rule, "use a smoothing kernel, such as a Gaussian");
  }

  const normalised = kernelOf(taps, true);
  const { shape } = labels;
  const axes = axesOf(options.axes, taps.shape.length, shape.length);
  const treatment = treatmentIn(options, ["boundary", "minCoverage", "mask", "weights", "repeat", "maxGap"]);
  const call = {
    name: "interpolateNans",
    treatment,
    kernel: taps,
    axes,
    boundary: boundariesOf(boundary, axes, shape.length, fillValue ?? 0),
  };
  const { stage, prepare, change, givesVariance } = planByTaps(labels, call, options);
  const limit = options.maxGap === undefined ? undefined : gapLimitOf(labels, options.maxGap, axes, call.boundary);
  const sums = { boundary, nanTreatment, fillValue, minCoverage, axes, method, threads };
  const reaches = shape.map((_, axis) => (axes.includes(axis) ? taps.shape[axes.indexOf(axis)] >> 1 : 0));
  const meansOf = ({ values, ...arrays }: Inputs) => convolvePlain(values, normalised, { ...sums, ...arrays });
  const period = periodOfValues(labels);
  if (period && fillValue) {
    const rule = `is ${fillValue}, but the values are directions, which have no padding`;
    throw new ArgumentError("fillValue", fillValue, rule, "leave it out");
  }
  const angles = period ? angleStage({ ...stage, run: meansOf }, period, false) : undefined;
  const valuesOf = (block: Inputs) =>
    angles?.run(block, [], { preserveNan: false, minCoverage: 0, coverage: false }) ?? meansOf(block);
  return {
    // Valid samples are left as they were, and so are the beam and the correlation.
    change: { history: change.history, correlation: labels.correlation },
    givesVariance,
    halo(): Halo[] {
      const halos = repeat ? axes.map(() => WHOLE_AXIS) : (limit ? limitingStage(stage, limit) : stage).halo();
      return shape.map((_, axis) => halos[axes.indexOf(axis)] ?? NO_HALO);
    },
    run(inputs: Inputs, first: readonly number[]): ConvolveResult {
      const { block, finish } = prepare(inputs, first, fillValue ? undefined : { of: meansOf, fillsGaps: true });
      const means = finish(valuesOf(block));
      const filledFrom = (own: View, found: NdArray, fill: typeof meansOf): NdArray => {
        const fillOnce = (near: NdArray) => fillGaps(near.data, fill({ values: viewOf(near) }).data);
        const array = {
          data: withGapsAsNan(own, inputs, found.data.constructor as typeof Float64Array),
          shape: found.shape,
        };
        const { closed, open } = fillGaps(array.data, found.data);
        if (repeat && closed > 0 && open > 0) fillRest(array, open, reaches, fillOnce);
        return array;
      };
      // What is filled from filled samples shares their noise, and so takes the mean of their variances.
      const variance = means.variance && { variance: filledFrom(inputs.variance as View, means.variance, meansOf) };
      const filled = { ...filledFrom(inputs.values, means, valuesOf), ...variance };
      limit?.reopen(filled, inputs, first);
      return filled;
    },
  };
}

/** Repeats `fillOnce` while it closes any of the `gaps`, on their surroundings alone, cut anew each time they halve. */
function fillRest(array: NdArray, gaps: number, reaches: readonly number[], fillOnce: (array: NdArray) => Tally): void {
  const { places, ...near } = surroundingsOfGaps(array, reaches);
  let tally = fillOnce(near);
  while (tally.closed > 0 && tally.open > gaps / 2) tally = fillOnce(near);
  if (tally.closed > 0 && tally.open > 0) fillRest(near, tally.open, reaches, fillOnce);
  for (let i = 0; i < places.length; i++) array.data[places[i]] = near.data[i];
}

/** A copy of the values or their variance, with NaN at every missing sample. */
function withGapsAsNan(own: View, inputs: Inputs, Type: typeof Float64Array): FloatArray {
  const samples = flatten(own, Type);
  const copy = newResult(samples.length, Type.BYTES_PER_ELEMENT === 4);
  copy.set(samples);
  if (own === inputs.values && !inputs.mask && !inputs.weights) return copy;
  const gaps = gapsOf(inputs);
  for (let i = 0; i < copy.length; i++) if (gaps[i]) copy[i] = Number.NaN;
  return copy;
}

/** How many gaps a round closed, and how many it left. */
interface Tally {
  closed: number;
  open: number;
}

function fillGaps(target: FloatArray, source: FloatArray): Tally {
  let [closed, open] = [0, 0];
  for (let i = nextGap(target); i < target.length; i = nextGap(target, i + 1)) {
    target[i] = source[i];
    if (Number.isNaN(source[i])) open++;
    else closed++;
  }
  return { closed, open };
}
