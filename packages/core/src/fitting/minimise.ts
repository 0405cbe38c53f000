import { clamp } from "../models/definition.js";
import { differentiate } from "./derivatives.js";
import { principalDirections } from "./directions.js";
import type { Objective } from "./objective.js";
import type { Derivative, Estimate, Problem } from "./problem.js";

export interface Solution {
  readonly estimate: Estimate;
  readonly converged: boolean;
}

/** The search ends when an undamped step would gain less than this share of χ². */
const TOLERANCE = 1e-13;
/** Past this damping a step is too short to change anything. */
const MAX_DAMPING = 1e12;

/** Bounded least squares, by Levenberg-Marquardt steps. `onInfinite` is called if χ² is not finite at the start. */
export function minimise(problem: Objective, maxIterations: number, onInfinite?: () => void): Solution {
  const mark = problem.space.mark();
  const first = problem.estimate(problem.start);
  if (!Number.isFinite(first.chiSquare)) onInfinite?.();
  const all = first.point.map((_, j) => j);
  // Amplitudes and continua go first, all but undamped. While they are far off, they throw centres and widths off too.
  const linear = all.filter((j) => differentiate(problem, first, j).isLinear);
  const { estimate } = descend(problem, first, linear, 1e-24, maxIterations, mark);
  return descend(problem, estimate, all, 1, maxIterations, mark);
}

/** Of the patches made since the `mark`, it keeps only its estimate's. */
function descend(
  problem: Problem,
  start: Estimate,
  movable: number[],
  firstDamping: number,
  maxIterations: number,
  mark: number,
): Solution {
  const { space, target, targetSize, ranges } = problem;
  const derivatives: Derivative[] = [];
  const units = ranges.map(() => Infinity);
  let estimate = start;
  let damping = firstDamping;

  for (let iteration = 0; ; iteration++) {
    const { point, residual, chiSquare } = estimate;
    const moving = movable.filter((j) => {
      derivatives[j] = differentiate(problem, estimate, j, derivatives[j]);
      const { change, size, step } = derivatives[j];
      if (size === 0) return false;
      // A unit changes the prediction by 1. It grows only gradually, or an unknown that loses its effect runs away.
      units[j] = Math.min(Math.abs(step) / size, 2 * units[j]);
      if (point[j] > ranges[j].low && point[j] < ranges[j].high) return true;
      const pull = Math.sign(step) * change.dot(residual);
      return !(point[j] <= ranges[j].low && pull <= 0) && !(point[j] >= ranges[j].high && pull >= 0);
    });
    const directions = principalDirections(
      moving.map((j) => derivatives[j]),
      moving.map((j) => units[j]),
      residual,
    ).filter(({ isDetermined }) => isDetermined);
    const promise = directions.reduce((sum, { pull }) => sum + pull ** 2, 0);
    const isExact = chiSquare <= 1e-28 * targetSize ** 2;
    if (isExact || promise <= TOLERANCE * chiSquare) return { estimate, converged: true };
    if (iteration === maxIterations) return { estimate, converged: false };

    /** Where a step with the present damping leads, if it lowers χ². */
    const attempt = (): Estimate | undefined => {
      const amounts = directions.map(({ strength, pull }) => (strength * pull) / (strength * strength + damping));
      const moved = [...point];
      moving.forEach((j, column) => {
        const shift = units[j] * directions.reduce((sum, { mix }, k) => sum + mix[column] * amounts[k], 0);
        const { low, high, open } = ranges[j];
        moved[j] = clamp(point[j] + shift, open ? low + (point[j] - low) / 4 : low, high);
      });
      const before = space.mark();
      const next = problem.estimate(moved, estimate);
      if (next.chiSquare < chiSquare) return next;
      space.release(before);
      return undefined;
    };
    let step = attempt();
    while (!step && damping < MAX_DAMPING) {
      damping = Math.max(4 * damping, Math.min(...directions.map(({ strength }) => strength ** 2)) / 4);
      step = attempt();
    }
    // Rounding or a corner in the model can end the descent early. It has arrived if it is within a standard error.
    const isNear = promise <= chiSquare / target.length || chiSquare <= 1e-14 * targetSize ** 2;
    if (!step) return { estimate, converged: isNear };
    estimate = step;
    space.release(mark, [step.residual, ...step.parts.map(({ shape }) => shape)]);
    if (isNear && chiSquare - step.chiSquare <= TOLERANCE * chiSquare) return { estimate, converged: true };
    // A step that gained just what the linearised problem foretold needed no damping.
    const foretold = directions.reduce(
      (sum, { strength, pull }) => sum + pull ** 2 * (1 - (damping / (strength * strength + damping)) ** 2),
      0,
    );
    const isLinear = Math.abs(chiSquare - step.chiSquare - foretold) < 0.1 * foretold;
    damping = Math.max(damping / (isLinear ? 100 : 8), 1e-30);
  }
}
