import { medianOf } from "../../arrays/rank.js";
import { boxed } from "../../models/box-convolve.js";
import { clamp, type Definition, isFree, mapParameters, resolve, withValues } from "../../models/definition.js";
import type { ParameterValues } from "../../models/types.js";
import { fewestSamples, optimise } from "../fit.js";
import { type Samples, where } from "../samples.js";
import { type Bump, findBump } from "./bump.js";
import type { Plan } from "./plan.js";
import { deviations, robustSigma, rootSumSquare, subtract, withY } from "./robust.js";
import { type FittedScene, refine, type Scene, sumOf } from "./scene.js";

/** Fits made only to find starting values need not run to the end. */
const rough = (plan: Plan): Plan => ({ ...plan, maxIterations: Math.min(plan.maxIterations, 30) });

/** The first estimate of the background is only a starting value, so it takes at most this many samples. */
const BASELINE_SAMPLES = 10_000;

/** Finds the peaks one at a time, each in what the earlier ones leave, then fits them together. */
export function search(samples: Samples, plan: Plan): Scene {
  const background = plan.background && fitBaseline(plan.background, samples, plan);
  const peaks: Definition[] = [];
  let left = subtract(samples, background);
  for (let i = 0; i < plan.count; i++) {
    const guess = plan.guesses.at(i);
    const bump = findBump(left, plan.signs, guess?.[plan.roles.center]);
    peaks.push(guess ? startPeak(narrowed(bump, plan), samples, plan, guess) : fitInWindow(bump, left, plan));
    left = subtract(left, peaks[i]);
  }
  let scene = refine({ peaks, background }, samples, rough(plan));
  for (let round = plan.guesses.length; round < plan.count && plan.count > 1; round++) {
    const better = reseat(scene, samples, plan);
    if (!better) break;
    scene = better;
  }
  return scene;
}

/** The background under the peaks: fitted again and again to the half of the samples that lie nearest to it. */
function fitBaseline(start: Definition, all: Samples, plan: Plan): Definition {
  const stride = Math.ceil(all.length / BASELINE_SAMPLES);
  const samples = where(all, (i) => i % stride === 0);
  let background = optimise(start, samples, rough(plan)).definition;
  for (let round = 0; round < 6; round++) {
    const distances = deviations(samples, background);
    const limit = round < 4 ? medianOf(distances.slice()) : 3 * robustSigma(distances, samples);
    const near = where(samples, (i) => distances[i] <= limit);
    if (near.length >= fewestSamples(background)) background = optimise(background, near, rough(plan)).definition;
  }
  return background;
}

/** A guessed peak starts no wider than the way to the next guess, lest it take the whole of a blend. */
function narrowed(bump: Bump, { guesses, roles }: Plan): Bump {
  const gaps = guesses.map((guess) => Math.abs(guess[roles.center] - bump.center)).filter((gap) => gap > 0);
  return { ...bump, fwhm: Math.min(bump.fwhm, ...gaps) };
}

/**
 * The peak's model, shaped like the bump. Its centre is kept within the data, and its sign to the kind asked for. Over a
 * background its width is limited too, or it could widen for ever to mimic a curved continuum.
 */
function startPeak(bump: Bump, samples: Samples, plan: Plan, guess: ParameterValues = {}): Definition {
  const { center, width, amplitude } = plan.roles;
  const [first, last] = [samples.x[0], samples.x[samples.length - 1]];
  const limits = new Map<string, readonly [number, number]>([[center, [first, last]]]);
  if (plan.background && !plan.peak.parameters.get(width)?.fixed) limits.set(width, [-Infinity, 2 * (last - first)]);
  if (plan.signs.length === 1) limits.set(amplitude, plan.signs[0] > 0 ? [0, Infinity] : [-Infinity, 0]);
  const shaped = (level: number) =>
    mapParameters(plan.peak, (entry, name) => {
      const bounds =
        entry.bounds.some(Number.isFinite) || entry.tie ? entry.bounds : (limits.get(name) ?? entry.bounds);
      const seen = name === center ? bump.center : name === amplitude ? level : entry.start?.(bump.fwhm, bump.height);
      const value = Object.hasOwn(guess, name) ? guess[name] : isFree(entry) ? (seen ?? entry.value) : entry.value;
      return { ...entry, bounds, value: clamp(value, ...bounds) };
    });
  // The amplitude is not always the height: a convolution's is not, and a user's may be an area.
  const trial = shaped(bump.height);
  const values = resolve(trial);
  const gain = trial.curve(values)(values[center]) / values[amplitude];
  return gain !== 0 && Number.isFinite(gain) ? shaped(bump.height / gain) : trial;
}

/** Fits one peak to the samples near it. A fit that leaves the bump is dropped for the first estimate. */
function fitInWindow(bump: Bump, samples: Samples, plan: Plan): Definition {
  const start = startPeak(bump, samples, plan);
  const values = resolve(
    optimise(boxed(start, plan.box, { boxWidth: plan.boxWidth }), samples, rough(plan)).definition,
  );
  const growth = values[plan.roles.width] / resolve(start)[plan.roles.width];
  const hasStayed = Math.abs(values[plan.roles.center] - bump.center) < bump.fwhm && growth > 0.25 && growth < 2;
  return hasStayed ? withValues(start, values) : start;
}

/**
 * Two blended lines are easily taken for one, and the spare peak then settles on noise. So the weakest peak is tried
 * where the fit is worst, and as one half of the peak nearest there. Gives the better scene, if there is one.
 */
function reseat(scene: FittedScene, samples: Samples, plan: Plan): FittedScene | undefined {
  const { center, width, amplitude } = plan.roles;
  const zeros = withY(samples, () => 0);
  const strengths = scene.peaks.map((peak, i) =>
    i < plan.guesses.length ? Infinity : rootSumSquare(deviations(zeros, peak)),
  );
  const weakest = strengths.indexOf(Math.min(...strengths));
  const others = scene.peaks.filter((_, i) => i !== weakest);
  const left = subtract(samples, sumOf(scene));
  const worst = findBump(left, [1, -1]);
  // The highest of n samples of noise is near √(2 ln n) sigma, so anything lower leaves nothing to explain.
  const noise = robustSigma(deviations(samples, sumOf(scene)), samples);
  if (worst.significance < Math.sqrt(2 * Math.log(samples.length)) * noise) return undefined;
  const away = others.map((peak) => Math.abs(resolve(peak)[center] - worst.center) / resolve(peak)[width]);
  const host = away.indexOf(Math.min(...away));
  const whole = resolve(others[host]);
  const [lower, upper] = [-1, 1].map((side) => {
    const half = {
      [center]: whole[center] + 0.6 * side * whole[width],
      [width]: 0.7 * whole[width],
      [amplitude]: 0.7 * whole[amplitude],
    };
    return mapParameters(others[host], (entry, name) =>
      isFree(entry) ? { ...entry, value: clamp(half[name] ?? entry.value, ...entry.bounds) } : entry,
    );
  });
  const candidates = [
    [...others, startPeak(findBump(left, plan.signs), samples, plan)],
    [...others.map((peak, i) => (i === host ? lower : peak)), upper],
  ];
  const best = candidates
    .map((peaks) => refine({ ...scene, peaks }, samples, rough(plan)))
    .reduce((a, b) => (b.misfit < a.misfit ? b : a));
  // Worth having if χ² falls by more than one sample's share.
  return best.misfit < scene.misfit * Math.sqrt(1 - 1 / samples.length) ? best : undefined;
}
