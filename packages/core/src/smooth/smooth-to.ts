import type { ArrayInput } from "../arrays/types.js";
import type { Labels } from "../labels/types.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { call, joined, option, say, type Words } from "../validation/messages.js";
import { checkAgainst, optionsIn } from "../validation/option-table.js";
import { applySmoothing } from "./apply.js";
import { beamEffectOf } from "./beams/effect.js";
import { type GaussianStage, toBeam } from "./beams/to-beam.js";
import { type AsVelocity, LINE_WIDTHS, toLine } from "./beams/to-line.js";
import { kernelToPsf } from "./beams/to-psf.js";
import { stageOf } from "./kinds.js";
import { settingsOf } from "./options/settings.js";
import type { Resolution, SmoothToOptions } from "./options/table.js";
import { MEAN_OPTIONS, SMOOTH_TO_OPTIONS } from "./options/table.js";
import type { SmoothResult } from "./options/types.js";
import { asVelocity } from "./plan.js";
import { planGiven } from "./plan-kernel.js";
import { remembering } from "./remembering.js";
import type { Smoothing } from "./stages/smoothing.js";
import { SIGMA_PER_FWHM } from "./stages/taps.js";
import { treatedSmoothing } from "./treatments.js";
import { meaningOfSpans } from "./widths/meaning.js";

/**
 * Smooths data from its own resolution to a coarser one: a beam, a line width, a resolving power or a point-spread function.
 *
 * It finds the kernel, scales values per beam so that fluxes are kept, and gives the result its new beam. The other options
 * are those of `smooth`.
 *
 * @example
 * smoothTo(map, { beam: "60 arcsec" });
 * smoothTo(cube, { beam: "common" }); // the smallest beam that holds every plane's
 * smoothTo(spectrum, { resolvingPower: 1000, from: { sigma: wdisp } }); // a width in samples for each sample
 */
export function smoothTo<Input extends ArrayInput>(data: Input, options: SmoothToOptions): SmoothResult<Input>;
export function smoothTo(data: ArrayInput, options: SmoothToOptions): SmoothResult {
  return applySmoothing(data, options, planSmoothTo);
}

/** Each target, the kinds of present resolution that go with it, and an example of one. */
const TARGETS: Record<string, [sources: readonly (keyof Resolution)[], example: Words]> = {
  beam: [["beam"], option("from.beam", "46 arcsec")],
  fwhm: [LINE_WIDTHS, option("from.fwhm", "2.5 Angstrom")],
  resolvingPower: [LINE_WIDTHS, option("from.resolvingPower", 2000)],
  psf: [["psf"], option("from.psf")],
};

/** As `planSmooth`, for `smoothTo`. No sample is read. */
export const planSmoothTo = remembering(planAfresh);

function planAfresh(labels: Labels, options: SmoothToOptions, isPlain = false): Smoothing {
  const target = targetOf(options);
  const gaussianStage: GaussianStage = (spans, axes, settings) => stageOf(labels, "gaussian", spans, axes, settings);
  if (target === "beam") return treatedSmoothing("smoothTo", labels, ...toBeam(labels, options, gaussianStage));
  if (target === "psf") {
    const words = "one point-spread function to another, by a matching kernel";
    return planGiven(labels, kernelToPsf(labels, options), optionsIn(options, MEAN_OPTIONS), isPlain, {
      call: "smoothTo",
      name: "psf",
      words,
    });
  }
  const inVelocity: AsVelocity = (resolvingPower, axes) => asVelocity(labels, { resolvingPower, axes });
  const { axis, spans, words } = toLine(labels, options, inVelocity, isPlain);
  const settings = settingsOf(labels, options, [axis]);
  const widths = meaningOfSpans(labels, spans).map((own) => ({
    ...own,
    samples: own.samples / SIGMA_PER_FWHM,
    value: own.value / SIGMA_PER_FWHM,
  }));
  const effect = beamEffectOf(labels, spans.length > 0 ? [axis] : [], spans, true);
  return treatedSmoothing(
    "smoothTo",
    labels,
    { stage: gaussianStage(spans, [axis], settings), kernel: words, widths, ...effect },
    settings,
  );
}

function targetOf(options: SmoothToOptions): string {
  checkAgainst("smoothTo", options, SMOOTH_TO_OPTIONS);
  const keysOf = (given: object = {}) =>
    Object.entries(given).flatMap(([key, value]) => (value === undefined ? [] : key));
  const given = keysOf(options).filter((key) => key in TARGETS);
  if (given.length !== 1) {
    const listed = (names: string[], last?: string) =>
      joined(
        names.map((name) => option(name)),
        last,
      );
    const rule = say`of ${call("smoothTo")} must have exactly one of ${listed(Object.keys(TARGETS), ", ")}, but have ${given.length === 0 ? "none" : listed(given)}`;
    const remedies = given.length === 0 ? [say`pass one such as ${option("beam", "60 arcsec")}`] : [];
    throw new ArgumentError("options", options, rule, ...remedies);
  }
  for (const name of ["order", "derivative"] as const)
    if (options[name])
      throw new ArgumentError(
        name,
        options[name],
        "would miss the target's resolution",
        say`pass it to ${call("smooth")} afterwards`,
      );
  const [target] = given;
  const [sources, example] = TARGETS[target];
  const { from } = options;
  if (from === undefined && target === "beam") return target;
  const keys = typeof from === "object" && from !== null ? keysOf(from) : [];
  if (keys.length === 1 && sources.includes(keys[0] as keyof Resolution)) return target;
  const kinds = joined(
    sources.map((name) => option(`from.${name}`)),
    " or ",
  );
  const rule = say`is ${from === undefined ? "missing" : describe(from)}, but must give the data's present resolution as ${kinds}${sources.length > 1 || target === "beam" ? say`, as in ${example}` : ""}`;
  throw new ArgumentError("from", from, rule);
}
