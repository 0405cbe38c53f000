// Deep in a hole, a tiny tap or weight is divided by a tiny sum of them. Their ratio is ordinary, but their squares
// underflow. So there the variance is summed one window at a time, dividing before squaring.

import { outerSum } from "../../arrays/shape.js";
import { sourceIndex } from "../problem/boundary.js";
import type { Placement } from "../problem/geometry.js";
import type { Weighting } from "./quotient.js";
import type { Signal } from "./samples.js";
import { indexOf } from "./windows.js";
import type { Workspace } from "./workspace.js";

/** Gives Σ c²·v at any position, over the finite variances. No other index of zeros may be made between its calls. */
export function exactVariances(
  space: Workspace,
  place: Placement,
  variance: Signal,
  weights: Signal | undefined,
  weighting: Weighting | undefined,
): (position: number) => number {
  let exactAt: ((position: number) => number) | undefined;
  return (position) => {
    exactAt ??= prepare(space, place, variance, weights, weighting);
    return exactAt(position);
  };
}

function prepare(...[space, place, variance, weights, weighting]: Parameters<typeof exactVariances>) {
  const { arena, geometry, plan } = space;
  const { kernel, totals } = plan.problem;
  const [rows, rowCount, width] = space.kernelRows;
  const runs = indexOf(space, variance.address);
  const homes = homesOf(space, place);
  // Taps that land on one sample are added at its first place in the padded tile.
  const coefficients = new Float64Array(geometry.paddedSize);
  const touched = new Int32Array(kernel.data.length);
  return (position: number) => {
    const { f64, i32 } = arena;
    const divisor = weighting ? f64[weighting.divisor.address + position] : 1;
    const missing = weighting?.missingSum?.(position);
    const total = weighting ? totals.sum : 1;
    let count = 0;
    for (let row = 0; row < rowCount; row++) {
      const start = position + i32[2 * rows + row];
      const taps = (rowCount - row) * width - 1 + start;
      for (let at = start; at < start + width; ) {
        const run = i32[2 * runs + (at >> 2)];
        if (run < 0) at = -run;
        for (const stop = Math.min(run, start + width); at < stop; at++) {
          const tap = kernel.data[taps - at];
          if (tap === 0 || f64[variance.address + at] === 0) continue;
          touched[count++] = homes[at];
          coefficients[homes[at]] +=
            missing === undefined
              ? ((weights ? tap * f64[weights.address + at] : tap) / divisor) * total
              : tap + missing * (Math.abs(tap) / divisor);
        }
      }
    }
    let sum = 0;
    for (let i = 0; i < count; i++) {
      const at = touched[i];
      sum += coefficients[at] * f64[variance.address + at] * coefficients[at];
      coefficients[at] = 0;
    }
    return sum;
  };
}

/** For each position in the padded tile, the first that holds the same sample. */
function homesOf({ plan, geometry }: Workspace, { first }: Placement): number[] {
  const { dataShape, boundary } = plan.problem;
  return outerSum(
    geometry.padded.map((length, axis) => {
      const seen = new Map<number, number>();
      return Array.from({ length }, (_, at) => {
        const sample = sourceIndex(first[axis] + at, dataShape[axis], boundary[axis]);
        if (!Number.isNaN(sample) && !seen.has(sample)) seen.set(sample, at);
        return (seen.get(sample) ?? at) * geometry.strides[axis];
      });
    }),
  );
}
