import type { Patch } from "./patch.js";
import type { Derivative, Estimate, Problem } from "./problem.js";

/** The second difference that a step aims for, as a share of the first. The derivative is then good to its square. */
const BEND = 1e-4;
/** Differences below this share of the prediction may be rounding or quadrature error. */
const NOISE = 1e-10;
const MAX_TRIES = 24;

/** Differentiates by the unknown `index`. `earlier` is its derivative at a point nearby. */
export function differentiate(problem: Problem, estimate: Estimate, index: number, earlier?: Derivative): Derivative {
  estimate.derivatives[index] ??=
    byFormula(problem, estimate, index, earlier) ??
    byDifferences(problem, estimate, index, earlier && Math.abs(earlier.step));
  return estimate.derivatives[index];
}

function byFormula(problem: Problem, estimate: Estimate, index: number, earlier?: Derivative): Derivative | undefined {
  const slope = estimate.slope(index);
  if (!slope) return undefined;
  const { change, step, isLinear } = slope;
  const size = change === earlier?.change ? earlier.size : change.norm();
  // An effect that is faint beside the data and the prediction may be none at all, which differences settle.
  const isClear = size > 10 * NOISE * (problem.targetSize + Math.sqrt(estimate.chiSquare)) && size < Infinity;
  return isClear ? { change, size, step, isLinear } : undefined;
}

/**
 * An unknown's value says little about a good step: a centre may be 6563 or 0 under a width of 1e-3, and a slope of 0 may
 * belong to fluxes of 1e-17. So the step is sought, starting from `firstStep`.
 */
function byDifferences(
  problem: Problem,
  estimate: Estimate,
  index: number,
  firstStep = 1e-5 * (Math.abs(estimate.point[index]) || 1),
): Derivative {
  const { point } = estimate;
  const { space, target } = problem;
  const mark = space.mark();
  const level = target.copy().add(estimate.residual, -1).norm();
  const signal = Math.max(level, problem.targetSize);
  const { low, high } = problem.ranges[index];
  const smallest = 4 * Number.EPSILON * Math.abs(point[index]);
  const largest = Math.max(high - point[index], point[index] - low) / 2.5;
  let wanted = firstStep;
  let hasShrunk = false;
  for (let tries = 1; ; tries++) {
    const step = Math.min(Math.max(wanted, smallest), largest);
    space.release(mark);
    const { change, size, bend } = differences(problem, estimate, index, step);
    space.release(mark, [change]);
    if (!Number.isFinite(size + bend)) {
      [wanted, hasShrunk] = [step * 1e-6, true];
    } else if (bend > 10 * BEND * size && bend > NOISE * level) {
      [wanted, hasShrunk] = [step * Math.max((BEND * size) / bend, 1e-4), true];
    } else if (!hasShrunk && size <= 10 * NOISE * level) {
      wanted = step * 1e4;
    } else if (!hasShrunk && bend < 0.01 * BEND * size && size < 0.1 * signal) {
      wanted = step * Math.min(signal / size, (BEND * size) / bend);
    } else wanted = step;

    const isSettled = Math.min(Math.max(wanted, smallest), largest) === step;
    if (!isSettled && tries < MAX_TRIES) continue;
    // A sample right on a box's edge changes under any step, however short, and that is no slope.
    const isJump = step === smallest && bend > size;
    if (size > 1e-14 * signal && size < Infinity && !isJump)
      return { change, size, step, isLinear: bend < 1e-7 * size };
    return { change: space.zerosOver([]), size: 0, step: firstStep, isLinear: false };
  }
}

/** The first and second difference of a parabola through three points: either side of the value, or away from a bound. */
function differences(
  problem: Problem,
  estimate: Estimate,
  index: number,
  step: number,
): { change: Patch; size: number; bend: number } {
  const value = estimate.point[index];
  const { low, high } = problem.ranges[index];
  const inwards = high - value > value - low ? 1 : -1;
  const multiples = value - step > low && value + step < high ? [-1, 1] : [inwards, 2 * inwards];
  const moved = multiples.map((multiple) => value + multiple * step);
  const [near, far] = moved.map((to) => estimate.shift(index, to));
  // The offsets in steps, as rounding left them.
  const [a, b] = moved.map((to) => (to - value) / step);
  const zeros = problem.space.zerosOver([near, far]);
  const curvature = zeros
    .copy()
    .add(far, 1 / b / (b - a))
    .add(near, -1 / a / (b - a));
  const change = zeros.add(near, 1 / a).add(curvature, -a);
  return { change, size: change.norm(), bend: 2 * curvature.norm() };
}
