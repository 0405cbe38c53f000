// From labels and the options of `smooth` to a smoothing. No sample is read.
import { describeAxes } from "../labels/axes.js";
import type { Labels } from "../labels/types.js";
import { SPEED_OF_LIGHT } from "../labels/units.js";
import { ArgumentError, warn } from "../validation/errors.js";
import { joined, option, say } from "../validation/messages.js";
import { checkAgainst } from "../validation/option-table.js";
import { numberWhere } from "../validation/options.js";
import { beamEffectOf } from "./beams/effect.js";
import { bySeries } from "./by-series.js";
import { stageOf } from "./kinds.js";
import { settingsOf } from "./options/settings.js";
import type { SkyEllipse, SmoothOptions } from "./options/table.js";
import { KERNEL_OPTIONS, SMOOTH_OPTIONS } from "./options/table.js";
import { planKernel } from "./plan-kernel.js";
import { remembering } from "./remembering.js";
import type { Smoothing } from "./stages/smoothing.js";
import { radiusOf, SIGMA_PER_FWHM } from "./stages/taps.js";
import { namesOf, stagesOf } from "./staging.js";
import { isStatistic } from "./statistic-kinds.js";
import { treatedSmoothing } from "./treatments.js";
import { measuredBy } from "./widths/auxiliary.js";
import { axesFitting, listedAxes } from "./widths/axes.js";
import { meaningOfSpans, samplesOf } from "./widths/meaning.js";
import { takesVelocity } from "./widths/measure.js";
import { spreadOf } from "./widths/spans.js";

const KERNELS = Object.keys(KERNEL_OPTIONS) as (keyof typeof KERNEL_OPTIONS)[];

/** `isPlain` tells that the data came without labels. Of `weights`, `variance` and `mask`, only their presence counts. */
export const planSmooth = remembering(planAfresh);

function planAfresh(labels: Labels, options: SmoothOptions, isPlain = false): Smoothing {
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
  const [name] = given;
  if (name === "kernel") return planKernel(labels, options, isPlain);
  const whole = planWidth(labels, name, options, isPlain);
  // The whole has settled which axes are meant.
  return bySeries(labels, whole, (own) => planWidth(own, name, { ...options, axes: [...whole.axes] }, isPlain));
}

const WORDS = {
  fwhm: "Gaussian of FWHM",
  sigma: "Gaussian of sigma",
  box: "box of",
  resolvingPower: "Gaussian of resolving power",
};

function planWidth(given: Labels, name: keyof typeof WORDS, asked: SmoothOptions, isPlain: boolean): Smoothing {
  const [labels, named] = measuredBy(given, asked[name], asked.axes);
  const options = { ...asked, axes: named };
  const isBox = name === "box";
  const factor = isBox || name === "sigma" ? 1 : SIGMA_PER_FWHM;
  const request =
    name === "resolvingPower" ? asVelocity(labels, options) : { width: options[name], axes: options.axes };
  const { axes, spans } = spreadOf(labels, { ...request, step: options.step, name, factor, isBox, isPlain });
  const settings = settingsOf(labels, options, axes);
  if (settings.order > 0 && spans.length === 0)
    throw new ArgumentError(name, options[name], "is 0, but a polynomial needs a window; give a width");
  const profile = isBox ? "box" : "gaussian";
  const reaches = spans.flatMap((span): [number, number][] =>
    span.kind === "line" && span.isInSamples ? [[span.axes[0], 2 * radiusOf(profile, span.width as number) + 1]] : [],
  );
  const mixed = spans.flatMap((span) => span.axes);
  const form = { axes, profile, spans } as const;
  const stages = stagesOf(labels, options, settings, form, new Map(reaches), (own, settled) =>
    stageOf(own, profile, spans, axes, settled),
  );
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

function widthInWords(width: unknown, countsSamples: boolean): string {
  if (Array.isArray(width)) return width.map((entry) => widthInWords(entry, countsSamples)).join(", ");
  if (typeof width !== "object") return typeof width === "number" && countsSamples ? `${width} samples` : `${width}`;
  const { major, minor, angle = 0 } = width as SkyEllipse;
  return `${major} x ${minor} at ${angle} deg`;
}
