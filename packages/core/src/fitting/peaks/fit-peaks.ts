import type { ArrayInput } from "../../arrays/types.js";
import type { LabelledArray } from "../../labels/types.js";
import { type Definition, resolve } from "../../models/definition.js";
import { toModel } from "../../models/model.js";
import { ArgumentError } from "../../validation/errors.js";
import { option, say } from "../../validation/messages.js";
import { amongSamples, checkFittable, fewestSamples, summarise } from "../fit.js";
import { type Space, withSpace } from "../patch.js";
import { checkFitOptions, isSame, type Samples, toSamples, where } from "../samples.js";
import { fitDataOf } from "../series.js";
import type { FitPeaksOptions, FitPeaksResult } from "../types.js";
import { type Plan, toPlan } from "./plan.js";
import { despike, deviations, robustSigma, withY } from "./robust.js";
import { dealOut, type FittedScene, refine, type Scene, sumOf } from "./scene.js";
import { search } from "./search.js";

const OPTIONS = ["npeaks", "guess", "kind", "peak", "background", "box", "boxWidth", "outlierSigma"];
const MAX_REJECTION_ROUNDS = 30;

/**
 * Finds emission or absorption peaks one at a time with boxed models, or starts from `guess`, and then fits them
 * together over a background.
 * A labelled series brings its own x (Ångströms for `loglam`) and errors.
 * @example const { peaks, model } = fitPeaks1d(spectrum, { npeaks: 3, background: 1 }); // peaks[0].center
 */
export function fitPeaks1d(series: LabelledArray, options?: FitPeaksOptions): FitPeaksResult;
/**
 * Finds peaks in y(x), or starts from `guess`, and fits them together over a background.
 * @example const { peaks, model } = fitPeaks1d(x, flux, { npeaks: 3, background: 1 }); // peaks[0].center
 */
export function fitPeaks1d(x: ArrayInput, y: ArrayInput, options?: FitPeaksOptions): FitPeaksResult;
export function fitPeaks1d(...data: unknown[]): FitPeaksResult {
  return withSpace((space) => fitPeaks(data, space));
}

function fitPeaks(data: unknown[], space: Space): FitPeaksResult {
  const { x, y, options, correlate } = fitDataOf<FitPeaksOptions>(data, (given) =>
    checkFitOptions("fitPeaks1d", given, OPTIONS),
  );
  const samples = toSamples(x, y, options);
  if (samples.length < 2 || samples.x[0] === samples.x[samples.length - 1]) {
    throw new ArgumentError("y", y, "has valid samples at fewer than two values of x, which is too few to show a peak");
  }
  const plan = toPlan(options, samples, space);
  checkEnough(plan, samples);

  const found = search(plan.outlierSigma === undefined ? samples : despike(samples), plan);
  const { scene: fitted, kept } = refineWithoutOutliers(found, samples, plan);
  const centerOf = (peak: Definition) => resolve(peak)[plan.roles.center];
  const searched = fitted.peaks.slice(plan.guesses.length).sort((a, b) => centerOf(a) - centerOf(b));
  const scene = { ...fitted, peaks: [...fitted.peaks.slice(0, plan.guesses.length), ...searched] };

  const result = summarise(
    { definition: sumOf(scene), samples: kept, converged: scene.converged },
    plan,
    correlate && amongSamples(correlate, x),
  );
  const errors = dealOut(scene, result.errors);
  const used = kept === samples ? undefined : new Set(kept.index);
  const rejected = used ? [...samples.index.filter((index) => !used.has(index)).sort()] : [];
  return {
    ...result,
    peaks: scene.peaks.map(toModel).map((model, i) => ({
      center: model.parameters[plan.roles.center],
      width: model.parameters[plan.roles.width],
      amplitude: model.parameters[plan.roles.amplitude],
      model,
      errors: errors[i],
    })),
    background: scene.background ? toModel(scene.background) : null,
    rejected,
  };
}

function checkEnough({ count, peak, background }: Plan, samples: Samples): void {
  if (background) checkFittable(background, samples);
  const needed = fewestSamples(sumOf({ peaks: new Array(count).fill(peak), background }));
  if (samples.length >= needed) return;
  const rule = say`is ${count}, which needs ${needed} valid samples, but ${option("y")} has ${samples.length}`;
  throw new ArgumentError("npeaks", count, rule, "ask for fewer peaks", "give more data");
}

/** Fits and clips in turn until the same samples are kept. A rejected sample returns once the fit comes near it. */
function refineWithoutOutliers(start: Scene, samples: Samples, plan: Plan): { scene: FittedScene; kept: Samples } {
  const { outlierSigma } = plan;
  if (outlierSigma === undefined) return { scene: refine(start, samples, plan), kept: samples };
  const fewest = fewestSamples(sumOf(start));

  // The search saw the peaks blunted by a median, so at first a sample may be off by the peaks' own height as well.
  const heights = deviations(
    withY(samples, () => 0),
    sumOf({ peaks: start.peaks }),
  );
  const first = deviations(samples, sumOf(start));
  const tolerance = outlierSigma * robustSigma(first, samples);
  let kept = where(samples, (i) => first[i] <= tolerance + 2 * heights[i]);
  if (kept.length < fewest) kept = samples;
  let scene = refine(start, kept, plan);

  for (let round = 0; round < MAX_REJECTION_ROUNDS; round++) {
    const distances = deviations(samples, sumOf(scene));
    // The worst go first: an outlier drags the fit away from its good neighbours, which must not go with it.
    const worst = deviations(kept, sumOf(scene)).reduce((most, distance) => Math.max(most, distance));
    const limit = Math.max(outlierSigma * robustSigma(distances, samples), 0.7 * worst);
    const next = where(samples, (i) => distances[i] <= limit);
    if (next.length < fewest || isSame(next, kept)) break;
    [kept, scene] = [next, refine(scene, next, plan)];
  }
  return { scene, kept };
}
