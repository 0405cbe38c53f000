import { clamp } from "../models/definition.js";
import { type Derivative, differentiate } from "./derivatives.js";
import { type Direction, principalDirections } from "./directions.js";
import { levenbergMarquardt } from "./libraries.bundled.js";
import { difference, dot, type Problem } from "./problem.js";

export interface Solution {
  readonly point: readonly number[];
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
  const predicted = problem.predict(start);
  // Amplitudes and continua go first, all but undamped. While they are far off, they throw centres and widths off too.
  const linear = all.filter((j) => differentiate(problem, start, predicted, j).isLinear);
  const { point } = descend(problem, start, linear, 1e-24, maxIterations);
  return descend(problem, point, all, 1, maxIterations);
}

function descend(
  problem: Problem,
  start: readonly number[],
  movable: number[],
  firstDamping: number,
  maxIterations: number,
): Solution {
  const { target, ranges } = problem;
  const steps: number[] = [];
  const units = start.map(() => Infinity);
  let point = start;
  let predicted = problem.predict(point);
  let damping = firstDamping;

  for (let iteration = 0; ; iteration++) {
    const residual = difference(target, predicted);
    const chiSquare = dot(residual, residual);
    const derivatives: Derivative[] = [];
    const moving = movable.filter((j) => {
      derivatives[j] = differentiate(problem, point, predicted, j, steps[j]);
      const { change, size, step } = derivatives[j];
      steps[j] = step;
      if (size === 0) return false;
      // A unit changes the prediction by 1. It grows only gradually, or an unknown that loses its effect runs away.
      units[j] = Math.min(step / size, 2 * units[j]);
      const pull = dot(change, residual);
      return !(point[j] <= ranges[j].low && pull <= 0) && !(point[j] >= ranges[j].high && pull >= 0);
    });
    const directions = principalDirections(
      moving.map((j) => derivatives[j]),
      moving.map((j) => units[j]),
    ).filter(({ isDetermined }) => isDetermined);
    const promise = directions.reduce((sum, { effect, strength }) => sum + (dot(effect, residual) / strength) ** 2, 0);
    const isExact = chiSquare <= 1e-28 * dot(target, target);
    if (isExact || promise <= TOLERANCE * chiSquare) return { point, converged: true };
    if (iteration === maxIterations) return { point, converged: false };

    const origin = point;
    const move = (amounts: readonly number[]) => {
      const moved = [...origin];
      moving.forEach((j, column) => {
        const shift = units[j] * directions.reduce((sum, { mix }, k) => sum + mix[column] * amounts[k], 0);
        const { low, high, open } = ranges[j];
        moved[j] = clamp(origin[j] + shift, open ? low + (origin[j] - low) / 4 : low, high);
      });
      return moved;
    };
    let step = dampedStep(problem, predicted, directions, move, damping);
    while (!step && damping < MAX_DAMPING) {
      damping = Math.max(4 * damping, Math.min(...directions.map(({ strength }) => strength ** 2)) / 4);
      step = dampedStep(problem, predicted, directions, move, damping);
    }
    // Rounding or a corner in the model can end the descent early. It has arrived if it is within a standard error.
    const isNear = promise <= chiSquare / target.length || chiSquare <= 1e-14 * dot(target, target);
    if (!step) return { point, converged: isNear };
    ({ point, predicted } = step);
    if (isNear && chiSquare - step.chiSquare <= TOLERANCE * chiSquare) return { point, converged: true };
    damping = Math.max(damping / 8, 1e-30);
  }
}

/** One Levenberg-Marquardt step along `directions`, or undefined if it does not lower χ². */
function dampedStep(
  problem: Problem,
  current: Float64Array,
  directions: readonly Direction[],
  move: (amounts: readonly number[]) => number[],
  damping: number,
): { point: number[]; predicted: Float64Array; chiSquare: number } | undefined {
  const isStill = (amounts: readonly number[]) => amounts.every((amount) => amount === 0);
  const indices = current.map((_, i) => i);
  const partials = directions.map(() => 0);
  let predicted = current;
  const { parameterValues, parameterError } = levenbergMarquardt(
    { x: indices, y: problem.target },
    (amounts) => {
      predicted = isStill(amounts) ? current : problem.predict(move(amounts));
      return (i) => predicted[i];
    },
    {
      initialValues: directions.map(() => 0),
      minValues: directions.map(() => -Infinity),
      maxValues: directions.map(() => Infinity),
      damping,
      maxIterations: 1,
      errorTolerance: 0,
      jacobianFunction: () => (i) => {
        for (let k = 0; k < partials.length; k++) partials[k] = directions[k].effect[i];
        return partials;
      },
    },
  );
  return isStill(parameterValues) ? undefined : { point: move(parameterValues), predicted, chiSquare: parameterError };
}
