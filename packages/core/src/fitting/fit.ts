import { toSeries } from "../arrays/series.js";
import type { ArrayInput } from "../arrays/types.js";
import type { LabelledArray } from "../labels/types.js";
import { type Definition, resolve, withValues } from "../models/definition.js";
import { definitionOf, toModel } from "../models/model.js";
import type { Model } from "../models/types.js";
import { ArgumentError } from "../validation/errors.js";
import { differentiate } from "./derivatives.js";
import { minimise } from "./minimise.js";
import { freeNames, toObjective } from "./objective.js";
import { checkFitOptions, type Sample, type Settings, toSamples, toSettings } from "./samples.js";
import { type Correlate, fitDataOf } from "./series.js";
import type { FitOptions, FitResult } from "./types.js";
import { uncertaintyOf } from "./uncertainty.js";

/** A model as a search left it, and the samples that count towards it. */
export interface Fitted {
  readonly definition: Definition;
  readonly samples: readonly Sample[];
  readonly converged: boolean;
}

/** How often a window may select its samples again. */
const MAX_PASSES = 50;

/**
 * Fits a model's free parameters to data by Levenberg-Marquardt least squares, starting from their present values.
 * Gaps are skipped, and so are the samples outside a boxed model's window.
 * A labelled series brings its own x (Ångströms for `loglam`) and errors.
 * @example const { model, errors } = fit(models.gaussian({ mean: 6560, stddev: 2 }), spectrum);
 */
export function fit(model: Model, series: LabelledArray, options?: FitOptions): FitResult;
/**
 * Fits a model's free parameters to y(x) by Levenberg-Marquardt least squares, skipping gaps.
 * @example const { model, errors } = fit(models.gaussian({ mean: 6560, stddev: 2 }), x, flux, { weights: ivar });
 */
export function fit(model: Model, x: ArrayInput, y: ArrayInput, options?: FitOptions): FitResult;
export function fit(model: Model, ...data: unknown[]): FitResult {
  const { x, y, options, correlate } = fitDataOf<FitOptions>(data, (given) => checkFitOptions("fit", given));
  const definition = definitionOf(model, "model");
  const settings = toSettings(options);
  const samples = toSamples(x, y, options);
  checkFittable(definition, samples);
  return summarise(optimise(definition, samples, settings), settings, correlate && amongSamples(correlate, x));
}

/** Refuses too few samples, and a model that cannot be evaluated at its starting values. */
export function checkFittable(definition: Definition, samples: readonly Sample[]): void {
  const needed = fewestSamples(definition);
  if (samples.length < needed) {
    const rule = `has ${samples.length} valid samples, but the fit needs ${needed}`;
    throw new ArgumentError("y", samples.length, rule, "give more data", "fix some parameters");
  }
  const seen = inWindow(definition, samples);
  if (seen.length < needed) {
    const rule = `has ${seen.length} valid samples in its window, but the fit needs ${needed}`;
    throw new ArgumentError("model", seen.length, rule, "widen the window", "start it on the peak");
  }
  const curve = definition.curve(resolve(definition));
  const bad = seen.find(({ x }) => !Number.isFinite(curve(x)));
  if (bad) {
    const rule = `is ${curve(bad.x)} at x[${bad.index}] = ${bad.x}, but must be finite`;
    throw new ArgumentError("model", curve(bad.x), rule, "change its starting values", "mask that sample");
  }
}

/** Minimises χ² over the samples in the window, and again while that moves the window onto other samples. */
export function optimise(start: Definition, all: readonly Sample[], settings: Settings): Fitted {
  let fitted: Fitted = { definition: start, samples: inWindow(start, all), converged: false };
  const tried: (readonly Sample[])[] = [];
  while (tried.length < MAX_PASSES && fitted.samples.length >= fewestSamples(start)) {
    tried.push(fitted.samples);
    const objective = toObjective(fitted.definition, fitted.samples);
    const { estimate, converged } = minimise(objective, objective.start, settings.maxIterations);
    const definition = withValues(start, objective.valuesAt(estimate.point));
    const samples = inWindow(definition, all);
    // A window that leaps clear of its samples was chasing something at its edge, and would settle on whatever it lands on.
    const before = new Set(start.window && fitted.samples);
    const hasLeapt = start.window && !samples.some((sample) => before.has(sample));
    if (hasLeapt || samples.length < fewestSamples(start)) break;
    // Any earlier selection ends the search, because a sample on the window's edge can go in and out for ever.
    if (tried.some((earlier) => isSame(earlier, samples))) return { definition, samples, converged };
    fitted = { definition, samples, converged: false };
  }
  return fitted;
}

/** Adds the statistics to a fitted model. */
export function summarise({ definition, samples, converged }: Fitted, settings: Settings, among?: Among): FitResult {
  const objective = toObjective(definition, samples);
  const { start, scale } = objective;
  const estimate = objective.estimate(start);
  const derivatives = start.map((_, j) => differentiate(objective, estimate, j));
  const freedom = samples.length - start.length;
  const scatter = freedom > 0 ? Math.sqrt(estimate.chiSquare / freedom) : Number.NaN;
  // A width that has shrunk to nothing, as a Voigt's Gaussian part does on a Lorentzian line, has arrived at its bound.
  const hasVanished = (j: number) => objective.ranges[j].open && start[j] < 1e-4 * meanSpacing(samples);
  return {
    model: toModel(definition),
    ...uncertaintyOf(
      objective,
      derivatives,
      settings.isWeighted ? 1 / scale : scatter,
      among && { times: among(samples), size: samples.length },
    ),
    reducedChiSquare: (scatter * scale) ** 2,
    converged: converged && derivatives.every(({ size }, j) => size > 0 || hasVanished(j)),
  };
}

/** For some of the caller's samples, the function that multiplies a value for each by their matrix of correlations. */
type Among = (samples: readonly Sample[]) => (values: Float64Array) => Float64Array;

export function amongSamples(correlate: Correlate, x: ArrayInput): Among {
  const { length } = toSeries(x, "x");
  return (samples) => (values) => {
    const all = new Float64Array(length);
    for (let i = 0; i < samples.length; i++) all[samples[i].index] = values[i];
    const products = correlate(all);
    return values.map((_, i) => products[samples[i].index]);
  };
}

function meanSpacing(samples: readonly Sample[]): number {
  const low = samples.reduce((least, { x }) => Math.min(least, x), Infinity);
  return samples.reduce((most, { x }) => Math.max(most, x - low), 0) / samples.length;
}

export function isSame(a: readonly Sample[], b: readonly Sample[]): boolean {
  return a.length === b.length && a.every((sample, i) => sample.index === b[i].index);
}

export const fewestSamples = (definition: Definition): number => Math.max(freeNames(definition).length, 2);

function inWindow(definition: Definition, samples: readonly Sample[]): readonly Sample[] {
  const window = definition.window?.(resolve(definition));
  if (!window) return samples;
  const curve = window.curve(resolve(window));
  return samples.filter(({ x }) => curve(x) !== 0);
}
