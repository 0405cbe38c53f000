// The smoothing by a kernel that the user gives as an array.

import { sizeOf } from "./../arrays/shape.js";
import type { ArrayInput } from "./../arrays/types.js";
import { kernelOf, SMALL_SUM } from "./../convolve/kernel-argument.js";
import { totalsOf } from "./../engine/problem/taps.js";
import { isSameScale, resampled } from "./../kernels/resample.js";
import type { Labels } from "./../labels/types.js";
import { ArgumentError, warn } from "./../validation/errors.js";
import { call, option, say, type Words } from "./../validation/messages.js";
import { beamEffectOf } from "./beams/effect.js";
import { placed } from "./given/placing.js";
import { weightingByProfile } from "./given/profile.js";
import { alongLine } from "./kinds.js";
import { settingsOf, takesWindow } from "./options/settings.js";
import type { SmoothOptions } from "./options/table.js";
import { convolutionStage } from "./stages/convolution.js";
import { fittedTaps } from "./stages/response.js";
import type { Smoothing } from "./stages/smoothing.js";
import { normalised } from "./stages/taps.js";
import { namesOf, stagesOf } from "./staging.js";
import { isStatistic } from "./statistic-kinds.js";
import { treatedSmoothing } from "./treatments.js";
import { weightingByTaps } from "./uneven/weighting.js";
import { samplesOf } from "./widths/meaning.js";
import { evenRuler } from "./widths/ruler.js";
import { unusedStep } from "./widths/spans.js";

/** Whether a kernel's sum is far enough from 0 for it to give a mean. */
export function canBeNormalised(taps: Float64Array): boolean {
  const { sum, magnitude } = totalsOf(taps);
  return Math.abs(sum) >= SMALL_SUM * magnitude && magnitude > 0;
}

export function planKernel(labels: Labels, options: SmoothOptions, isPlain: boolean): Smoothing {
  return planGiven(labels, options.kernel as ArrayInput, options, isPlain, {
    call: "smooth",
    name: "kernel",
    words: "kernel",
  });
}

/** The call and the kernel as the history names them, and the option that errors blame. */
interface Naming {
  call: string;
  name: string;
  words: string;
}

export function planGiven(
  labels: Labels,
  kernel: ArrayInput,
  options: SmoothOptions,
  isPlain: boolean,
  naming: Naming,
): Smoothing {
  const given = kernelOf(kernel, false);
  // A window is the taps that are not zero, whatever their values.
  const isWindow = takesWindow(options.statistic);
  if (isWindow) given.data = given.data.map((tap) => Number(tap !== 0));
  const refuse = (rule: Words, ...remedies: Words[]) => new ArgumentError(naming.name, kernel, rule, ...remedies);
  if (!canBeNormalised(given.data)) {
    const rule = "sums to under 1% of its taps' magnitudes, so it cannot be normalised to a mean";
    throw refuse(rule, say`pass it to ${call("convolve")}`);
  }
  const { sum, hasNegative } = totalsOf(given.data);
  const unit = { data: given.data.map((tap) => tap / sum), shape: given.shape };
  const { axes, placings, isInSamples, span, ...own } = placed(
    labels,
    kernel,
    unit,
    options.axes,
    isPlain,
    naming.name,
  );
  if (options.step !== undefined) throw unusedStep(options.step);
  const settings = settingsOf(labels, options, axes);
  if (settings.gaps === "barrier")
    throw refuse(
      say`cannot go with ${option("gaps", "barrier")}, which needs a Gaussian`,
      say`pass ${option(naming.name === "psf" ? "beam" : "fwhm")}`,
    );
  if (hasNegative && settings.has.weights)
    throw refuse(
      say`${naming.name === "psf" ? "needs a kernel with" : "has"} negative taps, which cannot go with ${option("weights")}`,
      say`use ${option("mask")}`,
    );
  if (hasNegative && settings.order > 0) throw refuse("has negative taps, which cannot weight a polynomial's fit");

  if (span && isStatistic(settings))
    throw refuse(
      "states a scale of its own, which along an uneven axis serves only a mean",
      say`pass ${option("box")}`,
    );

  const isResampled = span !== undefined || !isSameScale(placings);
  const staysPositive = settings.has.weights || settings.order > 0 || isStatistic(settings);
  let taps = span || (isWindow && !isResampled) ? own.taps : resampled(own.taps, placings, staysPositive);
  if (isWindow && isResampled) {
    const top = taps.data.reduce((most, tap) => Math.max(most, tap));
    taps = { ...taps, data: normalised(taps.data.map((tap) => Number(2 * tap >= top))) };
  }
  if (isResampled && !span && taps.data.some((tap) => tap > 0.99))
    warn(
      "narrow-kernel",
      say`at its own scale, the ${option(naming.name)} lies within one sample, so it changes almost nothing`,
      "check that scale",
    );
  const reaches = new Map(isInSamples ? axes.map((axis, k) => [axis, taps.shape[k]]) : []);
  // Outliers are judged over a window of the data's own samples.
  const form = { axes, taps: span ? resampled(taps, [{ ...placings[0], step: samplesOf(labels, span)[0] }]) : taps };
  const stages = stagesOf(labels, options, settings, form, reaches, (rows, settled) => {
    if (!span && settled.order === 0) return convolutionStage(taps, axes, settled.boundary);
    const weighting = span ? weightingByProfile(taps.data, placings[0], span) : weightingByTaps(taps.data);
    const response = () => [
      { axes, taps: { ...form.taps, data: settled.order > 0 ? fittedTaps(form.taps.data, settled) : form.taps.data } },
    ];
    return { ...alongLine(rows, axes[0], span?.ruler ?? evenRuler(1), weighting, settled), response };
  });
  const size = `${given.shape.join(" x ")} ${sizeOf(given.shape) === 1 ? "tap" : "taps"}`;
  const text = `${naming.words} of ${size}${isResampled ? ", resampled to the data's scale," : ""} along ${namesOf(labels, axes)}`;
  const effect = beamEffectOf(labels, axes);
  return treatedSmoothing(
    naming.call,
    labels,
    { ...stages, kernel: text, ...effect, change: { ...effect.change, ...stages.change } },
    settings,
    form,
  );
}
