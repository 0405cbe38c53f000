import { termsOf } from "../models/compound.js";
import { type Definition, isFree, type Parameter, resolve, type Term, withValues } from "../models/definition.js";
import type { ParameterValues } from "../models/types.js";
import { addPatch, type Patch, zerosOver } from "./patch.js";
import type { Estimate, Problem, Range } from "./problem.js";
import type { Sample } from "./samples.js";
import { difference, dot, norm } from "./vectors.js";

/** A model and its samples as a least-squares problem in the free parameters. */
export interface Objective extends Problem {
  readonly start: readonly number[];
  /** What the weighted samples were divided by, to keep their squares clear of overflow and underflow. */
  readonly scale: number;
  /** Every parameter's value when the free ones are at `point`. */
  valuesAt(point: readonly number[]): ParameterValues;
}

/** A term is left out where it is below this share of its peak, which is far below its rounding there. */
const NEGLIGIBLE = 1e-24;

export function freeNames(definition: Definition): string[] {
  return [...definition.parameters].filter(([, entry]) => isFree(entry)).map(([name]) => name);
}

/** `samples` ascend in x. */
export function toObjective(definition: Definition, samples: readonly Sample[]): Objective {
  const names = freeNames(definition);
  const anchor = resolve(definition);
  const { xs, factors, target, scale } = toColumns(samples);
  const terms = termsOf(definition);
  const hasTies = [...definition.parameters.values()].some(({ tie }) => tie);
  /** For each unknown, the one term that it changes, or −1. */
  const owners = names.map((name) =>
    hasTies ? -1 : terms.findIndex((term) => term.names.some(([, own]) => own === name)),
  );
  /** `values` with some free parameters changed, and the tied ones following. */
  const changed = (values: ParameterValues, changes: ParameterValues): ParameterValues => {
    const merged = { ...values, ...changes };
    return hasTies ? resolve(withValues(definition, merged)) : merged;
  };
  const valuesAt = (point: readonly number[]) =>
    changed(anchor, Object.fromEntries(names.map((name, j) => [name, point[j]])));

  /** A term's weighted values, at the samples where it counts. */
  function evaluate(term: Term, all: ParameterValues): Patch {
    const { support, fill, curve } = term.definition;
    const values = ownValues(term, all);
    if (!Object.values(values).every(Number.isFinite)) return { from: 0, data: Float64Array.of(Number.NaN) };
    const [low, high] = support?.(values, NEGLIGIBLE) ?? [-Infinity, Infinity];
    const from = countWhile(xs, (x) => x < low);
    const within = xs.subarray(
      from,
      countWhile(xs, (x) => x <= high),
    );
    const data = new Float64Array(within.length);
    if (fill) fill(values, within, data);
    else {
      const at = curve(values, ownValues(term, anchor));
      for (let i = 0; i < data.length; i++) data[i] = at(within[i]);
    }
    for (let i = 0; i < data.length; i++) data[i] *= factors[from + i];
    return { from, data };
  }

  function estimate(point: readonly number[]): Estimate {
    const values = valuesAt(point);
    const patches = terms.map((term) => evaluate(term, values));
    const predicted = { from: 0, data: new Float64Array(xs.length) };
    for (const patch of patches) addPatch(predicted, patch, 1);
    const residual = difference(target, predicted.data);
    const shift = (index: number, value: number): Patch => {
      const moved = changed(values, { [names[index]]: value });
      const pairs = terms.flatMap((term, k) =>
        term.names.some(([, name]) => moved[name] !== values[name]) ? [[patches[k], evaluate(term, moved)]] : [],
      );
      const change = zerosOver(pairs.flat());
      for (const [before, after] of pairs) {
        addPatch(change, after, 1);
        addPatch(change, before, -1);
      }
      return change;
    };
    const slope = (index: number) => {
      const k = owners[index];
      return k < 0 ? undefined : slopeOf(terms[k], names[index], values, xs, patches[k]);
    };
    const chiSquare = dot(residual, residual);
    return { point, level: norm(predicted.data), residual: { from: 0, data: residual }, chiSquare, shift, slope };
  }

  const ranges = names.map((name) => rangeOf(definition.parameters.get(name) as Parameter));
  const start = names.map((name) => anchor[name]);
  return { start, scale, valuesAt, target, targetSize: norm(target), ranges, estimate };
}

/** The step for a centre or a width, as a share of the width. */
const STEP = 1e-4;

/** A derivative by formula, from the term's weighted `heights`. */
function slopeOf(term: Term, inSum: string, all: ParameterValues, xs: Float64Array, heights: Patch) {
  const { roles, isProportional, logSlopes } = term.definition;
  const name = term.names.find(([, own]) => own === inSum)?.[0];
  const { from, data } = heights;
  if (isProportional && name === roles.amplitude) {
    const change = all[inSum] < 0 ? { from, data: data.map((height) => -height) } : heights;
    return { change, step: Math.abs(all[inSum]), isLinear: true };
  }
  if (!logSlopes || !roles.center || !roles.width) return undefined;
  const values = ownValues(term, all);
  const [center, width] = [values[roles.center], values[roles.width]];
  if (!(STEP * width > 4 * Number.EPSILON * Math.abs(center))) return undefined;
  const change = new Float64Array(data.length);
  const isWidth = name === roles.width;
  for (let i = 0; i < change.length; i++) change[i] = (xs[from + i] - center) / width;
  logSlopes(change);
  for (let i = 0; i < change.length; i++)
    change[i] *= -STEP * data[i] * (isWidth ? (xs[from + i] - center) / width : 1);
  return { change: { from, data: change }, step: STEP * width, isLinear: false };
}

function ownValues({ names }: Term, values: ParameterValues): ParameterValues {
  return Object.fromEntries(names.map(([own, inSum]) => [own, values[inSum]]));
}

/** The samples as flat arrays. `factors` weight and scale a model's values as `target` has the data's. */
function toColumns(samples: readonly Sample[]) {
  const [xs, factors, target] = [0, 1, 2].map(() => new Float64Array(samples.length));
  let largest = 0;
  for (let i = 0; i < samples.length; i++) {
    xs[i] = samples[i].x;
    factors[i] = Math.sqrt(samples[i].weight);
    target[i] = samples[i].y;
    largest = Math.max(largest, Math.abs(target[i]) * factors[i]);
  }
  const scale = largest || 1;
  for (let i = 0; i < samples.length; i++) {
    factors[i] /= scale;
    target[i] *= factors[i];
  }
  return { xs, factors, target, scale };
}

/** How many leading values pass a test that, once failed, fails for all the rest. */
function countWhile(values: Float64Array, passes: (value: number) => boolean): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(values[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

function rangeOf({ domain, bounds: [low, high] }: Parameter): Range {
  return domain === "real" || low > 0 ? { low, high, open: false } : { low: 0, high, open: domain === "positive" };
}
