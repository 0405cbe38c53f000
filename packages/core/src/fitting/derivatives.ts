import { type Patch, widened, zerosOver } from "./patch.js";
import type { Estimate, Problem } from "./problem.js";
import { norm } from "./vectors.js";

/** How the prediction changes with one unknown: a column of the Jacobian. */
export interface Derivative {
  /** The change in each sample over one `step`, to first order. Dividing by the step could overflow. */
  readonly change: Patch;
  /** The norm of `change`; 0 if the unknown has no effect. */
  readonly size: number;
  readonly step: number;
  readonly isLinear: boolean;
}

/** The second difference that a step aims for, as a share of the first. The derivative is then good to its square. */
const BEND = 1e-4;
/** Differences below this share of the prediction may be rounding or quadrature error. */
const NOISE = 1e-10;
const MAX_TRIES = 24;

/**
 * Differentiates by the unknown `index`. Its value says little about a good step: a centre may be 6563 or 0 under a
 * width of 1e-3, and a slope of 0 may belong to fluxes of 1e-17. So the step is sought, starting from `firstStep`.
 */
export function differentiate(
  problem: Problem,
  estimate: Estimate,
  index: number,
  firstStep = 1e-5 * (Math.abs(estimate.point[index]) || 1),
): Derivative {
  const { point, level } = estimate;
  const signal = Math.max(level, problem.targetSize);
  const exact = estimate.slope?.(index);
  const exactSize = exact ? norm(exact.change.data) : 0;
  // An effect this faint may be none at all, which the search below settles.
  if (exact && exactSize > 10 * NOISE * signal && exactSize < Infinity) return { ...exact, size: exactSize };
  const { low, high } = problem.ranges[index];
  const smallest = 4 * Number.EPSILON * Math.abs(point[index]);
  const largest = Math.max(high - point[index], point[index] - low) / 2.5;
  let wanted = firstStep;
  let hasShrunk = false;
  for (let tries = 1; ; tries++) {
    const step = Math.min(Math.max(wanted, smallest), largest);
    const { change, size, bend } = differences(problem, estimate, index, step);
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
    return { change: zerosOver([]), size: 0, step: firstStep, isLinear: false };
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
  const { from, data: first } = widened(near, far);
  const second = widened(far, near).data;
  // The offsets in steps, as rounding left them.
  const [a, b] = moved.map((to) => (to - value) / step);
  const change = new Float64Array(first.length);
  let squares = 0;
  for (let i = 0; i < change.length; i++) {
    const slope = first[i] / a;
    const curvature = (second[i] / b - slope) / (b - a);
    change[i] = slope - a * curvature;
    squares += curvature * curvature;
  }
  return { change: { from, data: change }, size: norm(change), bend: 2 * Math.sqrt(squares) };
}
