import { toSeries } from "../arrays/series.js";
import type { ArrayInput } from "../arrays/types.js";
import type { LabelledArray } from "../labels/types.js";
import { termsOf } from "../models/compound.js";
import { type Definition, resolve, withValues } from "../models/definition.js";
import { definitionOf, toModel } from "../models/model.js";
import type { Model } from "../models/types.js";
import { ArgumentError } from "../validation/errors.js";
import { differentiate } from "./derivatives.js";
import { minimise } from "./minimise.js";
import { freeNames, type Objective, toObjective } from "./objective.js";
import { withSpace } from "./patch.js";
import type { Estimate } from "./problem.js";
import { checkFitOptions, isSame, type Samples, type Settings, toSamples, toSettings, where } from "./samples.js";
import { type Correlate, fitDataOf } from "./series.js";
import type { FitOptions, FitResult } from "./types.js";
import { uncertaintyOf } from "./uncertainty.js";

/** A model as a search left it, and the samples that count towards it. */
export interface Fitted {
  readonly definition: Definition;
  readonly samples: Samples;
  readonly converged: boolean;
  /** Where the search ended, if the model is the same there as when it is started afresh. It lasts until the next search. */
  readonly end?: { objective: Objective; estimate: Estimate };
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
  return withSpace((space) => {
    const settings = toSettings(options, space);
    const samples = toSamples(x, y, options);
    checkEnough(definition, samples);
    const fitted = optimise(definition, samples, settings, () => checkFittable(definition, samples));
    return summarise(fitted, settings, correlate && amongSamples(correlate, x));
  });
}

/** Refuses too few samples, and gives those in the window. */
function checkEnough(definition: Definition, samples: Samples): Samples {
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
  return seen;
}

/** Refuses too few samples, and a model that cannot be evaluated at its starting values. */
export function checkFittable(definition: Definition, samples: Samples): void {
  const { x, index } = checkEnough(definition, samples);
  const curve = definition.curve(resolve(definition));
  const bad = x.findIndex((at) => !Number.isFinite(curve(at)));
  if (bad < 0) return;
  const rule = `is ${curve(x[bad])} at x[${index[bad]}] = ${x[bad]}, but must be finite`;
  throw new ArgumentError("model", curve(x[bad]), rule, "change its starting values", "mask that sample");
}

/**
 * Minimises χ² over the samples in the window, and again while that moves the window onto other samples. `onInfinite` is called
 * if a pass starts from a χ² that is not finite.
 */
export function optimise(start: Definition, all: Samples, settings: Settings, onInfinite?: () => void): Fitted {
  let fitted: Fitted = { definition: start, samples: inWindow(start, all), converged: false };
  const tried: Samples[] = [];
  const fewest = fewestSamples(start);
  while (tried.length < MAX_PASSES && fitted.samples.length >= fewest) {
    tried.push(fitted.samples);
    const objective = toObjective(fitted.definition, fitted.samples, settings.space);
    const { estimate, converged } = minimise(objective, settings.maxIterations, onInfinite);
    const definition = withValues(start, objective.valuesAt(estimate.point));
    if (!start.window) {
      const isPlain = termsOf(start).every((term) => term.definition.isProportional);
      return { definition, samples: all, converged, end: isPlain ? { objective, estimate } : undefined };
    }
    const samples = inWindow(definition, all);
    // A window that leaps clear of its samples was chasing something at its edge, and would settle on whatever it lands on.
    const before = new Set(fitted.samples.index);
    if (!samples.index.some((index) => before.has(index)) || samples.length < fewest) break;
    // Any earlier selection ends the search, because a sample on the window's edge can go in and out for ever.
    if (tried.some((earlier) => isSame(earlier, samples))) return { definition, samples, converged };
    fitted = { definition, samples, converged: false };
  }
  return fitted;
}

/** Adds the statistics to a fitted model. */
export function summarise(
  { definition, samples, converged, end }: Fitted,
  settings: Settings,
  among?: Among,
): FitResult {
  const objective = end?.objective ?? toObjective(definition, samples, settings.space);
  const estimate = end?.estimate ?? objective.estimate(objective.start);
  const [start, scale] = [estimate.point, objective.scale];
  const derivatives = start.map((_, j) => differentiate(objective, estimate, j));
  const freedom = samples.length - start.length;
  const scatter = freedom > 0 ? Math.sqrt(estimate.chiSquare / freedom) : Number.NaN;
  // A width that has shrunk to nothing, as a Voigt's Gaussian part does on a Lorentzian line, has arrived at its bound.
  const hasVanished = (j: number) => objective.ranges[j].open && start[j] < 1e-4 * meanSpacing(samples);
  return {
    model: toModel(definition),
    ...uncertaintyOf(objective, start, derivatives, settings.isWeighted ? 1 / scale : scatter, among?.(samples)),
    reducedChiSquare: (scatter * scale) ** 2,
    converged: converged && derivatives.every(({ size }, j) => size > 0 || hasVanished(j)),
  };
}

/** For some of the caller's samples, the function that multiplies a value for each by their matrix of correlations. */
type Among = (samples: Samples) => (values: Float64Array) => Float64Array;

export function amongSamples(correlate: Correlate, x: ArrayInput): Among {
  const { length } = toSeries(x, "x");
  return (samples) => (values) => {
    const all = new Float64Array(length);
    for (let i = 0; i < samples.length; i++) all[samples.index[i]] = values[i];
    const products = correlate(all);
    return values.map((_, i) => products[samples.index[i]]);
  };
}

const meanSpacing = ({ x, length }: Samples) => (x[length - 1] - x[0]) / length;

export const fewestSamples = (definition: Definition): number => Math.max(freeNames(definition).length, 2);

function inWindow(definition: Definition, samples: Samples): Samples {
  const window = definition.window?.(resolve(definition));
  if (!window) return samples;
  const curve = window.curve(resolve(window));
  return where(samples, (i) => curve(samples.x[i]) !== 0);
}
