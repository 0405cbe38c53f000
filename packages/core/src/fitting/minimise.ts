import { clamp } from "../models/definition.js";
import { type Derivative, differentiate } from "./derivatives.js";
import { type Direction, principalDirections } from "./directions.js";
import { levenbergMarquardt } from "./libraries.bundled.js";
import { dotPatches } from "./patch.js";
import type { Estimate, Problem } from "./problem.js";

export interface Solution {
  readonly estimate: Estimate;
  readonly converged: boolean;
}

/** The search ends when an undamped step would gain less than this share of χ². */
const TOLERANCE = 1e-13;
/** Past this damping a step is too short to change anything. */
const MAX_DAMPING = 1e12;

/**
 * Bounded least squares. ml-levenberg-marquardt takes each step, but its own loop has no scaling, no test of convergence
 * and no way back from a bad step, so the loop is here.
 */
export function minimise(problem: Problem, start: readonly number[], maxIterations: number): Solution {
  const all = start.map((_, j) => j);
  const first = problem.estimate(start);
  // Amplitudes and continua go first, all but undamped. While they are far off, they throw centres and widths off too.
  const linear = all.filter((j) => differentiate(problem, first, j).isLinear);
  const { estimate } = descend(problem, first, linear, 1e-24, maxIterations);
  return descend(problem, estimate, all, 1, maxIterations);
}

function descend(
  problem: Problem,
  start: Estimate,
  movable: number[],
  firstDamping: number,
  maxIterations: number,
): Solution {
  const { target, targetSize, ranges } = problem;
  const steps: number[] = [];
  const units = ranges.map(() => Infinity);
  let estimate = start;
  let damping = firstDamping;

  for (let iteration = 0; ; iteration++) {
    const { point, residual, chiSquare } = estimate;
    const derivatives: Derivative[] = [];
    const moving = movable.filter((j) => {
      derivatives[j] = differentiate(problem, estimate, j, steps[j]);
      const { change, size, step } = derivatives[j];
      steps[j] = step;
      if (size === 0) return false;
      // A unit changes the prediction by 1. It grows only gradually, or an unknown that loses its effect runs away.
      units[j] = Math.min(step / size, 2 * units[j]);
      const pull = dotPatches(change, residual);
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
      const amounts = dampedStep(directions, damping);
      const moved = [...point];
      moving.forEach((j, column) => {
        const shift = units[j] * directions.reduce((sum, { mix }, k) => sum + mix[column] * amounts[k], 0);
        const { low, high, open } = ranges[j];
        moved[j] = clamp(point[j] + shift, open ? low + (point[j] - low) / 4 : low, high);
      });
      const next = problem.estimate(moved);
      return next.chiSquare < chiSquare ? next : undefined;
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
    if (isNear && chiSquare - step.chiSquare <= TOLERANCE * chiSquare) return { estimate, converged: true };
    damping = Math.max(damping / 8, 1e-30);
  }
}

/**
 * How far one Levenberg-Marquardt step goes along each direction. The library sees the problem as linearised and
 * reduced, with a row for each direction in place of one for each sample, and a row of zeros, since it needs two.
 */
function dampedStep(directions: readonly Direction[], damping: number): number[] {
  const pulls = [...directions.map(({ pull }) => pull), 0];
  const slopes = (row: number) => directions.map(({ strength }, k) => (k === row ? strength : 0));
  return levenbergMarquardt(
    { x: pulls.map((_, row) => row), y: pulls },
    (amounts) => (row) => (row < amounts.length ? directions[row].strength * amounts[row] : 0),
    {
      initialValues: directions.map(() => 0),
      minValues: directions.map(() => -Infinity),
      maxValues: directions.map(() => Infinity),
      damping,
      maxIterations: 1,
      errorTolerance: 0,
      jacobianFunction: () => slopes,
    },
  ).parameterValues;
}
