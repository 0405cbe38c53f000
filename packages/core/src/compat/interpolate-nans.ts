import { toArray } from "../arrays/input.js";
import type { ArrayInput, FloatArray, NdArray } from "../arrays/types.js";
import { axesOf } from "../convolve/axes-argument.js";
import { kernelOf } from "../convolve/kernel-argument.js";
import { BOUNDARY, CONVOLVE_OPTIONS } from "../convolve/options.js";
import { convolvePlain } from "../convolve/plain.js";
import { sumsToZero, totalsOf } from "../engine/problem/taps.js";
import { describeTaps, labelledAs, treatmentIn } from "../labels/convolved.js";
import type { ResultFor } from "../labels/types.js";
import { ArgumentError } from "../validation/errors.js";
import { literal, option, say } from "../validation/messages.js";
import { checkAgainst, type OptionsOf, oneOf, yesOrNo } from "../validation/option-table.js";
import { surroundingsOfGaps } from "./surroundings.js";

const { fillValue, minCoverage, mask, weights, axes, method, threads } = CONVOLVE_OPTIONS;

export const INTERPOLATE_NANS_OPTIONS = {
  /** As for `convolve`, but the default is "ignore". */
  boundary: BOUNDARY,
  /** As for `convolve`. The two differ only for a kernel with negative taps. Default "interpolate". */
  nanTreatment: oneOf(["interpolate", "renormalize"], "what a missing sample contributes"),
  /** Goes on, filling from what was filled, until holes wider than the kernel close. Default false. */
  repeat: yesOrNo("go on until holes wider than the kernel close"),
  ...{ fillValue, minCoverage, mask, weights, axes, method, threads },
};

export interface InterpolateNansOptions extends OptionsOf<typeof INTERPOLATE_NANS_OPTIONS> {}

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
  const { repeat, mask: _, boundary = "ignore", ...rest } = options;
  if (repeat && options.weights !== undefined) {
    const rule = say`is ${literal(true)}, but filled gaps have no weights to fill from`;
    throw new ArgumentError("repeat", repeat, rule, say`pass ${option("mask")} in place of ${option("weights")}`);
  }
  const taps = kernelOf(kernel, false);
  if (sumsToZero(totalsOf(taps.data))) {
    const rule = "sums to zero, so it gives no mean to fill gaps with";
    throw new ArgumentError("kernel", kernel, rule, "use a smoothing kernel, such as a Gaussian");
  }

  const normalised = kernelOf(taps, true);
  const filled = withGapsAsNan(data, options);
  const fillOnce = (array: NdArray) =>
    fillGaps(array.data, convolvePlain(array, normalised, { ...rest, boundary }).data);
  const { closed, open } = fillOnce(filled);
  const axes = axesOf(options.axes, taps.shape.length, filled.shape.length);
  const reaches = filled.shape.map((_, axis) => (axes.includes(axis) ? taps.shape[axes.indexOf(axis)] >> 1 : 0));
  if (repeat && closed > 0 && open > 0) fillRest(filled, open, reaches, fillOnce);
  const treatment = treatmentIn(options, ["boundary", "minCoverage", "mask", "weights", "repeat"]);
  // Valid samples are left as they were, and so is the beam.
  return labelledAs(data, filled.shape, filled, (labels) => ({
    history: `interpolateNans: ${[describeTaps(labels, taps.shape, axes), ...treatment].join("; ")}`,
  }));
}

/** Repeats `fillOnce` while it closes any of the `gaps`, on their surroundings alone, cut anew each time they halve. */
function fillRest(array: NdArray, gaps: number, reaches: readonly number[], fillOnce: (array: NdArray) => Tally): void {
  const { places, ...near } = surroundingsOfGaps(array, reaches);
  let tally = fillOnce(near);
  while (tally.closed > 0 && tally.open > gaps / 2) tally = fillOnce(near);
  if (tally.closed > 0 && tally.open > 0) fillRest(near, tally.open, reaches, fillOnce);
  for (let i = 0; i < places.length; i++) array.data[places[i]] = near.data[i];
}

/** A copy of the data in which every missing sample is NaN. */
function withGapsAsNan(data: ArrayInput, { mask, weights }: InterpolateNansOptions): NdArray {
  const { data: samples, shape } = toArray(data, "data");
  // Through a single tap, the engine tells which samples it counts as missing.
  const seen =
    mask === undefined && weights === undefined
      ? undefined
      : convolvePlain({ data: samples, shape }, [1], { axes: [0], mask, weights });
  return { data: seen ? samples.map((x, i) => (Number.isNaN(seen.data[i]) ? Number.NaN : x)) : samples.slice(), shape };
}

/** How many gaps a round closed, and how many it left. */
interface Tally {
  closed: number;
  open: number;
}

function fillGaps(target: FloatArray, source: FloatArray): Tally {
  let [closed, open] = [0, 0];
  for (let i = 0; i < target.length; i++) {
    if (!Number.isNaN(target[i])) continue;
    target[i] = source[i];
    if (Number.isNaN(source[i])) open++;
    else closed++;
  }
  return { closed, open };
}
