// From labels and the options of `smooth` to a smoothing. No sample is read.

import { sizeOf } from "../arrays/shape.js";
import { kernelOf, SMALL_SUM } from "../convolve/kernel-argument.js";
import { totalsOf } from "../engine/problem/taps.js";
import { describeAxes } from "../labels/axes.js";
import type { Labels } from "../labels/types.js";
import { SPEED_OF_LIGHT } from "../labels/units.js";
import { ArgumentError, warn } from "../validation/errors.js";
import { call, joined, option, say, type Words } from "../validation/messages.js";
import { checkAgainst } from "../validation/option-table.js";
import { numberWhere } from "../validation/options.js";
import { beamEffectOf } from "./beams/effect.js";
import { alongLine, stageOf } from "./kinds.js";
import { type Settings, settingsOf, takesWindow } from "./options/settings.js";
import { KERNEL_OPTIONS, SMOOTH_OPTIONS } from "./options/table.js";
import type { SkyEllipse, SmoothOptions } from "./options/types.js";
import { convolutionStage } from "./stages/convolution.js";
import { countingAlong } from "./stages/counted.js";
import { fittedTaps } from "./stages/response.js";
import type { Recipe, Smoothing } from "./stages/smoothing.js";
import type { Stage } from "./stages/stage.js";
import { SIGMA_PER_FWHM } from "./stages/taps.js";
import { isStatistic, statisticStage } from "./statistic-kinds.js";
import type { KernelForm } from "./statistics/extents.js";
import { treatedSmoothing } from "./treatments.js";
import { derivativeUnit } from "./uneven/polynomial-axis.js";
import { weightingByTaps } from "./uneven/weighting.js";
import { axesFitting, axesInSamples, listedAxes } from "./widths/axes.js";
import { meaningOfSpans, samplesOf } from "./widths/meaning.js";
import { takesVelocity } from "./widths/measure.js";
import { evenRuler } from "./widths/ruler.js";
import { spreadOf, unusedStep } from "./widths/spans.js";

const KERNELS = Object.keys(KERNEL_OPTIONS) as (keyof typeof KERNEL_OPTIONS)[];

/** `isPlain` tells that the data came without labels. Of `weights`, `variance` and `mask`, only their presence counts. */
export function planSmooth(labels: Labels, options: SmoothOptions, isPlain = false): Smoothing {
  checkAgainst("smooth", options, SMOOTH_OPTIONS);
  const given = KERNELS.filter((name) => options?.[name] !== undefined);
  if (given.length !== 1) {
    const named = (names: string[], last?: string) =>
      joined(
        names.map((name) => option(name)),
        last,
      );
    const rule = say`of smooth must have exactly one of ${named(KERNELS, ", ")}, but have ${given.length === 0 ? "none" : named(given)}`;
    const remedies = given.length === 0 ? [say`pass one such as ${option("fwhm", 3)} or ${option("box", "1 d")}`] : [];
    throw new ArgumentError("options", options, rule, ...remedies);
  }
  return given[0] === "kernel" ? planKernel(labels, options, isPlain) : planWidth(labels, given[0], options, isPlain);
}

const WORDS = {
  fwhm: "Gaussian of FWHM",
  sigma: "Gaussian of sigma",
  box: "box of",
  resolvingPower: "Gaussian of resolving power",
};

function planWidth(labels: Labels, name: keyof typeof WORDS, options: SmoothOptions, isPlain: boolean): Smoothing {
  const isBox = name === "box";
  const factor = isBox || name === "sigma" ? 1 : SIGMA_PER_FWHM;
  const request =
    name === "resolvingPower" ? asVelocity(labels, options) : { width: options[name], axes: options.axes };
  const { axes, spans } = spreadOf(labels, { ...request, step: options.step, name, factor, isBox, isPlain });
  const settings = settingsOf(labels, options, axes);
  if (settings.order > 0 && spans.length === 0)
    throw new ArgumentError(name, options[name], "is 0, but a polynomial needs a window; give a width");
  const counted = spans.flatMap((span) => (span.kind === "line" && span.isInSamples ? span.axes : []));
  const form = { axes, profile: isBox ? "box" : "gaussian", spans } as const;
  const stages = stagesOf(labels, form, counted, settings, () => stageOf(labels, form.profile, spans, axes, settings));
  const mixed = spans.flatMap((span) => span.axes);
  const kernel = `${WORDS[name]} ${widthInWords(options[name], name !== "resolvingPower")} along ${namesOf(labels, axes)}`;
  const widest = Math.max(...spans.flatMap((span) => samplesOf(labels, span)));
  if (spans.length > 0 && widest < (isBox ? 1 - 1e-6 : 0.1)) {
    const share = Number((widest / factor).toPrecision(2));
    warn("narrow-kernel", `the ${kernel} is only ${share} of a step, so it changes almost nothing`, "check its unit");
  }
  const effect = beamEffectOf(labels, mixed, spans, !isBox && settings.order === 0 && !isStatistic(settings));
  const change = { ...effect.change, ...stages.change };
  const smoothing = treatedSmoothing("smooth", labels, { ...stages, kernel, ...effect, change }, settings, form);
  return {
    ...smoothing,
    // Only a dry run asks, and it takes a pass over the coordinates.
    get widths() {
      return meaningOfSpans(labels, spans).map((w) => ({ ...w, samples: w.samples / factor, value: w.value / factor }));
    },
  };
}

/** A derivative has a unit of its own. */
function stagesOf(
  labels: Labels,
  form: KernelForm,
  counted: number[],
  settings: Settings,
  mean: () => Stage,
): Pick<Recipe, "stage" | "change"> {
  const { derivative } = settings;
  const stage = countingAlong(labels, counted)(isStatistic(settings) ? statisticStage(labels, form, settings) : mean());
  return derivative === 0 ? { stage } : { stage, change: { unit: derivativeUnit(labels, form.axes[0], derivative) } };
}

/** A FWHM of λ/R is one of c/R in velocity. */
export function asVelocity(
  labels: Labels,
  { resolvingPower, axes: named }: SmoothOptions,
): { width: string; axes: number[] } {
  const isPower = (value: number) => value > 0 && Number.isFinite(value);
  const power = numberWhere("resolvingPower", resolvingPower, "a positive number, such as 2000", isPower);
  const velocity = { value: SPEED_OF_LIGHT / power, unit: "m/s" };
  const axes = named === undefined ? axesFitting(labels, velocity) : listedAxes(labels, named);
  if (axes.length === 1 && (takesVelocity(labels.axisInfo[axes[0]]) || axesFitting(labels, velocity).includes(axes[0])))
    return { width: `${velocity.value} m/s`, axes };
  const rule = `needs one axis of wavelengths, frequencies or velocities, but the axes are ${describeAxes(labels)}`;
  throw new ArgumentError(
    "resolvingPower",
    power,
    rule,
    say`name it in ${option("axes")}`,
    say`pass ${option("fwhm")}`,
  );
}

/** Whether a kernel's sum is far enough from 0 for it to give a mean. */
export function canBeNormalised(taps: Float64Array): boolean {
  const { sum, magnitude } = totalsOf(taps);
  return Math.abs(sum) >= SMALL_SUM * magnitude && magnitude > 0;
}

function planKernel(labels: Labels, options: SmoothOptions, isPlain: boolean): Smoothing {
  const given = kernelOf(options.kernel as NonNullable<SmoothOptions["kernel"]>, false);
  // A window is the taps that are not zero, whatever their values.
  if (takesWindow(options.statistic)) given.data = given.data.map((tap) => Number(tap !== 0));
  const { sum, hasNegative } = totalsOf(given.data);
  const refuse = (rule: Words, ...remedies: Words[]) => new ArgumentError("kernel", options.kernel, rule, ...remedies);
  if (!canBeNormalised(given.data))
    throw refuse(
      "sums to under 1% of its taps' magnitudes, so it cannot be normalised to a mean",
      say`pass it to ${call("convolve")}`,
    );
  const rank = given.shape.length;
  const whole = rank === labels.shape.length ? [...labels.shape.keys()] : axesInSamples(labels, isPlain);
  const axes = options.axes === undefined ? whole : listedAxes(labels, options.axes);
  if (axes.length !== rank)
    throw refuse(
      `has ${rank} ${rank === 1 ? "axis" : "axes"}`,
      say`name as many in ${option("axes")}, from ${describeAxes(labels)}`,
    );
  if (options.step !== undefined) throw unusedStep(options.step);
  const settings = settingsOf(labels, options, axes);
  if (settings.gaps === "barrier")
    throw refuse(say`cannot go with ${option("gaps", "barrier")}, which needs a Gaussian`, say`pass ${option("fwhm")}`);
  if (hasNegative && settings.has.weights)
    throw refuse(say`has negative taps, which cannot go with ${option("weights")}`, say`use ${option("mask")}`);
  const taps = { data: given.data.map((tap) => tap / sum), shape: given.shape };
  if (hasNegative && settings.order > 0) throw refuse("has negative taps, which cannot weight a polynomial's fit");
  const stages = stagesOf(labels, { axes, taps }, axes, settings, () =>
    settings.order > 0
      ? {
          ...alongLine(labels, axes[0], evenRuler(1), weightingByTaps(taps.data), settings),
          response: () => [{ axes, taps: { ...taps, data: fittedTaps(taps.data, settings) } }],
        }
      : convolutionStage(taps, axes, settings.boundary),
  );
  const effect = beamEffectOf(labels, axes);
  const kernel = `kernel of ${taps.shape.join(" x ")} ${sizeOf(taps.shape) === 1 ? "tap" : "taps"} along ${namesOf(labels, axes)}`;
  return treatedSmoothing(
    "smooth",
    labels,
    { ...stages, kernel, ...effect, change: { ...effect.change, ...stages.change } },
    settings,
    { axes, taps },
  );
}

export function namesOf({ axisInfo }: Labels, axes: readonly number[]): string {
  return axes.map((axis) => axisInfo[axis].name || `axis ${axis}`).join(", ");
}

function widthInWords(width: unknown, countsSamples: boolean): string {
  if (Array.isArray(width)) return width.map((entry) => widthInWords(entry, countsSamples)).join(", ");
  if (typeof width !== "object") return typeof width === "number" && countsSamples ? `${width} samples` : `${width}`;
  const { major, minor, angle = 0 } = width as SkyEllipse;
  return `${major} x ${minor} at ${angle} deg`;
}
