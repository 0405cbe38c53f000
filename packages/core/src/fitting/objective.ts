import { type Definition, isFree, type Parameter, resolve, withValues } from "../models/definition.js";
import type { ParameterValues } from "../models/types.js";
import { addScaled, type Problem, type Range } from "./problem.js";
import type { Sample } from "./samples.js";

/** A model and its samples as a least-squares problem in the free parameters. */
export interface Objective extends Problem {
  readonly start: readonly number[];
  /** What the weighted samples were divided by, to keep their squares clear of overflow and underflow. */
  readonly scale: number;
  /** Every parameter's value when the free ones are at `point`. */
  valuesAt(point: readonly number[]): ParameterValues;
}

export function freeNames(definition: Definition): string[] {
  return [...definition.parameters].filter(([, entry]) => isFree(entry)).map(([name]) => name);
}

export function toObjective(definition: Definition, samples: readonly Sample[]): Objective {
  const names = freeNames(definition);
  const anchor = resolve(definition);
  const scale = samples.reduce((most, { y, weight }) => Math.max(most, Math.abs(y) * Math.sqrt(weight)), 0) || 1;
  const xs = Float64Array.from(samples, ({ x }) => x);
  const factors = Float64Array.from(samples, ({ weight }) => Math.sqrt(weight) / scale);
  const terms = (definition.terms ?? [definition]).map((term) => remembered(term, anchor, xs, factors));
  const valuesAt = (point: readonly number[]) =>
    resolve(withValues(definition, Object.fromEntries(names.map((name, j) => [name, point[j]]))));
  return {
    start: names.map((name) => anchor[name]),
    scale,
    valuesAt,
    target: factors.map((factor, i) => factor * samples[i].y),
    ranges: names.map((name) => rangeOf(definition.parameters.get(name) as Parameter)),
    predict(point) {
      const values = valuesAt(point);
      const predicted = new Float64Array(xs.length);
      if (!Object.values(values).every(Number.isFinite)) return predicted.fill(Number.NaN);
      for (const term of terms) addScaled(predicted, term(values), 1);
      return predicted;
    },
  };
}

/** A term's weighted values at `xs`, computed again only when one of its own parameters has changed. */
function remembered(term: Definition, anchor: ParameterValues, xs: Float64Array, factors: Float64Array) {
  const names = [...term.parameters.keys()];
  const weighted = new Float64Array(xs.length);
  let latest: ParameterValues | undefined;
  return (values: ParameterValues): Float64Array => {
    if (latest && names.every((name) => latest?.[name] === values[name])) return weighted;
    const curve = term.curve(values, anchor);
    for (let i = 0; i < xs.length; i++) weighted[i] = factors[i] * curve(xs[i]);
    latest = values;
    return weighted;
  };
}

function rangeOf({ domain, bounds: [low, high] }: Parameter): Range {
  return domain === "real" || low > 0 ? { low, high, open: false } : { low: 0, high, open: domain === "positive" };
}
