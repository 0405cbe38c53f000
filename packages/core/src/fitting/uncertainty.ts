import type { ParameterValues } from "../models/types.js";
import type { Derivative } from "./derivatives.js";
import { principalDirections } from "./directions.js";
import type { Objective } from "./objective.js";
import { zerosOver } from "./patch.js";

/** A parameter is undetermined when more than this share of it lies along a direction that the data do not see. */
const UNSEEN = 1e-4;

/**
 * Each parameter's standard error at the objective's start, from the covariance noise² (JᵀJ)⁻¹. A tied parameter's is
 * propagated through its tie, and a fixed one's is 0.
 */
export function standardErrors(objective: Objective, derivatives: Derivative[], noise: number): ParameterValues {
  const { start, ranges } = objective;
  const units = derivatives.map(({ step, size }) => step / (size || 1));
  const directions = principalDirections(derivatives, units, zerosOver([]));
  const values = objective.valuesAt(start);
  const nudges = start.map((value, j) => {
    const { step, isLinear } = derivatives[j];
    const length = isLinear ? Math.max(1e-7 * step, 1e-7 * Math.abs(value)) : step;
    const moved = value + length <= ranges[j].high ? value + length : value - length;
    return { by: moved - value, values: objective.valuesAt(start.map((old, k) => (k === j ? moved : old))) };
  });

  const errorOf = (name: string): number => {
    const gradient = nudges.map((nudge, j) => ((nudge.values[name] - values[name]) / nudge.by) * units[j]);
    const length = Math.hypot(...gradient);
    if (length === 0) return 0;
    const parts: number[] = [];
    for (const { mix, strength, isDetermined } of directions) {
      const along = mix.reduce((sum, share, j) => sum + share * gradient[j], 0);
      if (isDetermined) parts.push(along / strength);
      else if (Math.abs(along) > UNSEEN * length) return Infinity;
    }
    return noise * Math.hypot(...parts);
  };
  return Object.fromEntries(Object.keys(values).map((name) => [name, errorOf(name)]));
}
