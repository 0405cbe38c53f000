import { type Direction, principalDirections } from "./directions.js";
import { dot } from "./jacobi.js";
import type { Objective } from "./objective.js";
import type { Derivative } from "./problem.js";
import type { FitResult } from "./types.js";

/** A parameter is undetermined when more than this share of it lies along a direction that the data do not see. */
const UNSEEN = 1e-4;

/** The matrix of the samples' correlations, by what it does to a value for each. */
type Correlations = (values: Float64Array) => Float64Array;

/** uᵀRv for each pair of the determined directions, where u and v are their effects on the prediction, of length 1. */
function correlationsOfDirections(
  { space, target }: Objective,
  derivatives: Derivative[],
  units: number[],
  directions: Direction[],
  correlations: Correlations,
): number[][] {
  const shares = directions
    .filter(({ isDetermined }) => isDetermined)
    .map(({ mix, strength }) => mix.map((share, j) => (share * units[j]) / derivatives[j].step / strength));
  return shares.map((own) => {
    const mark = space.mark();
    const effect = space.zerosOver([target]);
    for (const [j, { change }] of derivatives.entries()) effect.add(change, own[j]);
    const spread = space.store(correlations(effect.data));
    const products = derivatives.map(({ change }) => change.dot(spread));
    space.release(mark);
    return shares.map((other) => dot(other, products));
  });
}

/**
 * The covariance noise² (JᵀJ)⁻¹ at the point `start`, and the standard errors from it. A tied parameter's are
 * propagated through its tie, and a fixed one's are 0. Where samples have the correlations R, it is
 * noise² (JᵀJ)⁻¹ JᵀRJ (JᵀJ)⁻¹.
 */
export function uncertaintyOf(
  objective: Objective,
  start: readonly number[],
  derivatives: Derivative[],
  noise: number,
  correlations?: Correlations,
): Pick<FitResult, "errors" | "covariance"> {
  const { ranges } = objective;
  const units = derivatives.map(({ step, size }) => Math.abs(step) / (size || 1));
  const directions = principalDirections(derivatives, units, objective.space.zerosOver([]));
  const values = objective.valuesAt(start);
  const nudges = start.map((value, j) => {
    const { step, isLinear } = derivatives[j];
    const length = isLinear ? 1e-7 * Math.max(Math.abs(step), Math.abs(value)) : step;
    const moved = value + length <= ranges[j].high ? value + length : value - length;
    return { by: moved - value, values: objective.valuesAt(start.map((old, k) => (k === j ? moved : old))) };
  });

  /** How far a parameter moves with each independent direction's error. Undefined if the data do not determine it. */
  const partsOf = (name: string): number[] | undefined => {
    const gradient = nudges.map((nudge, j) => ((nudge.values[name] - values[name]) / nudge.by) * units[j]);
    const length = Math.hypot(...gradient);
    if (length === 0) return [];
    const parts: number[] = [];
    for (const { mix, strength, isDetermined } of directions) {
      const along = mix.reduce((sum, share, j) => sum + share * gradient[j], 0);
      if (isDetermined) parts.push((noise * along) / strength);
      else if (Math.abs(along) > UNSEEN * length) return undefined;
    }
    return parts;
  };
  const names = Object.keys(values);
  const parts = names.map(partsOf);
  const byName = <Entry>(entryAt: (i: number) => Entry) =>
    Object.fromEntries(names.map((name, i) => [name, entryAt(i)]));
  const mixed = correlations && correlationsOfDirections(objective, derivatives, units, directions, correlations);
  const between = (i: number, j: number): number => {
    const [first, second] = [parts[i], parts[j]];
    if (first?.length === 0 || second?.length === 0) return 0;
    if (!first || !second) return i === j ? Infinity : Number.NaN;
    return dot(first, mixed?.map((row) => dot(row, second)) ?? second);
  };
  return {
    errors: byName((i) => (mixed ? Math.sqrt(Math.max(0, between(i, i))) : Math.hypot(...(parts[i] ?? [Infinity])))),
    covariance: byName((i) => byName((j) => between(i, j))),
  };
}
