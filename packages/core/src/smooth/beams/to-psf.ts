// Takes an image from one point-spread function to another.

import type { ArrayInput } from "../../arrays/types.js";
import { matchingKernel } from "../../kernels/matching.js";
import { describeAxes } from "../../labels/axes.js";
import { BEAM_TOLERANCE } from "../../labels/beam.js";
import { isLabelled } from "../../labels/input.js";
import { skyFrameOf } from "../../labels/projection.js";
import type { Labels } from "../../labels/types.js";
import { ArgumentError } from "../../validation/errors.js";
import { call, option, say, type Words } from "../../validation/messages.js";
import { type Settings, settingsOf } from "../options/settings.js";
import { convolutionStage } from "../stages/convolution.js";
import type { Recipe } from "../stages/smoothing.js";
import { axesInSamples, listedAxes } from "../widths/axes.js";
import { unusedStep } from "../widths/spans.js";
import { beamEffectOf } from "./effect.js";
import type { SmoothToOptions } from "./types.js";

export function toPsf(labels: Labels, options: SmoothToOptions, isPlain: boolean): [Recipe, Settings] {
  const [from, to] = [options.from?.psf, options.psf] as ArrayInput[];
  const refuse = (rule: Words, remedy: Words) => new ArgumentError("psf", to, rule, remedy);
  checkScale(labels, from, "from.psf");
  checkScale(labels, to, "psf");
  const taps = matchingKernel(from, to, ["from.psf", "psf"]);
  const rank = taps.shape.length;
  const image = (rank === 2 && skyFrameOf(labels)?.axes) || axesInSamples(labels, isPlain);
  const axes = options.axes === undefined ? image : listedAxes(labels, options.axes);
  if (axes.length !== rank)
    throw refuse(
      `has ${rank} ${rank === 1 ? "axis" : "axes"}`,
      say`name as many in ${option("axes")}, from ${describeAxes(labels)}`,
    );
  if (options.step !== undefined) throw unusedStep(options.step);
  const settings = settingsOf(labels, options, axes);
  if (settings.gaps === "barrier")
    throw refuse(say`cannot go with ${option("gaps", "barrier")}, which needs a Gaussian`, say`pass ${option("beam")}`);
  if (settings.has.weights && taps.data.some((tap) => tap < 0))
    throw refuse(
      say`needs a kernel with negative taps, which cannot go with ${option("weights")}`,
      say`use ${option("mask")}`,
    );
  const kernel = `one point-spread function to another, by a matching kernel of ${taps.shape.join(" x ")} taps`;
  return [{ stage: convolutionStage(taps, axes, settings.boundary), kernel, ...beamEffectOf(labels, axes) }, settings];
}

/** Models of a point-spread function are often sampled more finely than the images that they describe. */
function checkScale(labels: Labels, psf: ArrayInput, name: string): void {
  const [own, wanted] = [isLabelled(psf) && psf.axisInfo ? skyFrameOf(psf) : undefined, skyFrameOf(labels)];
  if (!own || !wanted || own.scales.every((scale, i) => Math.abs(scale / wanted.scales[i] - 1) <= BEAM_TOLERANCE))
    return;
  const [has, needs] = [own, wanted].map(({ scales }) =>
    scales.map((scale) => Number((3600 * scale).toPrecision(4))).join(" × "),
  );
  throw new ArgumentError(
    name,
    psf,
    `has pixels of ${has} arcsec, but the data's are ${needs}`,
    say`bring it to that scale first, as ${call("rebin")} can`,
  );
}
