import { termsOf } from "../models/compound.js";
import { type Definition, isFree, type Parameter, resolve, withValues } from "../models/definition.js";
import type { ParameterValues } from "../models/types.js";
import type { Patch, Space } from "./patch.js";
import type { Estimate, Problem, Range } from "./problem.js";
import type { Samples } from "./samples.js";
import { SampledTerm } from "./terms.js";

/** A model and its samples as a least-squares problem in the free parameters. */
export interface Objective extends Problem {
  readonly start: readonly number[];
  /** What the weighted samples were divided by, to keep their squares clear of overflow and underflow. */
  readonly scale: number;
  /** Every parameter's value when the free ones are at `point`. */
  valuesAt(point: readonly number[]): ParameterValues;
}

export function freeNames(definition: Definition): string[] {
  return [...definition.parameters.keys()].filter((name) => isFree(definition.parameters.get(name) as Parameter));
}

/** It takes over the `space`, so an earlier objective there is void. */
export function toObjective(definition: Definition, samples: Samples, space: Space): Objective {
  const names = freeNames(definition);
  const anchor = resolve(definition);
  space.clear(samples.length);
  const { target, scale, abscissa } = weighted(samples, space);
  const terms = termsOf(definition).map((term) => new SampledTerm(term, abscissa, anchor));
  const hasTies = [...definition.parameters.values()].some(({ tie }) => tie);
  /** For each parameter that changes only one term, that term and its name there. */
  const owners = new Map<string, [term: number, own: string]>();
  if (!hasTies)
    for (const [k, { term }] of terms.entries()) for (const [own, name] of term.names) owners.set(name, [k, own]);
  const withTies = (values: ParameterValues) => (hasTies ? resolve(withValues(definition, values)) : values);
  const valuesAt = (point: readonly number[]) => {
    const values = { ...anchor };
    for (let j = 0; j < names.length; j++) values[names[j]] = point[j];
    return withTies(values);
  };

  function estimate(point: readonly number[], earlier?: Estimate): Estimate {
    const values = valuesAt(point);
    const parts = terms.map((term, k) => term.heightsAt(values, earlier?.parts[k]));
    const residual = target.copy();
    for (const { shape, gain } of parts) residual.add(shape, -gain);
    const shift = (index: number, value: number): Patch => {
      const moved = withTies({ ...values, [names[index]]: value });
      const pairs = terms.flatMap((own, k) =>
        own.term.names.some(([, name]) => moved[name] !== values[name])
          ? [[parts[k], own.heightsAt(moved, parts[k])]]
          : [],
      );
      const change = space.zerosOver(pairs.flat().map(({ shape }) => shape));
      for (const [before, after] of pairs) change.add(after.shape, after.gain).add(before.shape, -before.gain);
      return change;
    };
    const slope = (index: number) => {
      const owner = owners.get(names[index]);
      return owner && terms[owner[0]].slopeOf(owner[1], parts[owner[0]]);
    };
    return { point, parts, residual, chiSquare: residual.dot(residual), shift, slope, derivatives: [] };
  }

  const ranges = names.map((name) => rangeOf(definition.parameters.get(name) as Parameter));
  const start = names.map((name) => anchor[name]);
  return { start, scale, valuesAt, space, target, targetSize: target.norm(), ranges, estimate };
}

/** The data, weighted and scaled, and what does the same to a model. */
function weighted({ x, y, weight, length }: Samples, space: Space) {
  const [xs, target, factors] = [x, y, weight].map((values) => space.store(values));
  const roots = factors.data;
  let largest = 0;
  let level = 0;
  for (let i = 0; i < length; i++) {
    const size = Math.abs(y[i]);
    if (roots[i] !== 1) roots[i] = Math.sqrt(roots[i]);
    if (size > level) level = size;
    if (size * roots[i] > largest) largest = size * roots[i];
  }
  const scale = largest || 1;
  const { routines } = space.loops.arena;
  routines.scale(factors.room.start, factors.room.start, length, 1 / scale, false);
  routines.multiply(target.room.start, factors.room.start, 1, target.room.start, length);
  return { target, scale, abscissa: { x, xs, factors, level: level || 1 } };
}

function rangeOf({ domain, bounds: [low, high] }: Parameter): Range {
  return domain === "real" || low > 0 ? { low, high, open: false } : { low: 0, high, open: domain === "positive" };
}
