// The one test of whether an axis is evenly spaced.
import { remembered } from "./remembered.js";
import { COARSEST, type EvenAxis, EXACT, lineWithin, roundingOf } from "./rounding.js";

/**
 * The even axis that these coordinates are, in their order, to within the rounding with which they were stored. A caller that
 * only draws or stores pixels may allow them a `slack` of some share of a step besides.
 */
export function evenAxisOf(coords: Float64Array, slack = 0): EvenAxis | undefined {
  const first = coords[0];
  const step = meanStepOf(coords);
  const size = Math.abs(step);
  if (!(size > 0 && size < Infinity)) return undefined;
  const error = greatestMiss(coords, first, step, Math.max(slack, 1.01 * COARSEST) * size);
  if (error === Infinity) return undefined;
  if (error <= (EXACT / 2) * size) return { first, step, error };
  return beforeRounding(coords) ?? (error <= slack * size ? { first, step, error } : undefined);
}

const meanStepOf = (coords: Float64Array) => (coords[coords.length - 1] - coords[0]) / (coords.length - 1);

const beforeRounding = remembered((coords) => lineWithin(coords, roundingOf(coords, Math.abs(meanStepOf(coords)))));

/** Infinity as soon as it passes the limit. This pass is all that an exact axis costs, and no more than a checksum would. */
function greatestMiss(coords: Float64Array, first: number, step: number, limit: number): number {
  let greatest = 0;
  const { length } = coords;
  const missAt = (i: number) => Math.abs(coords[i] - first - i * step);
  for (let i = 1; i < length; i++) {
    // Four at a time share V8's checks on the array.
    while (
      i + 4 < length &&
      missAt(i) <= greatest &&
      missAt(i + 1) <= greatest &&
      missAt(i + 2) <= greatest &&
      missAt(i + 3) <= greatest
    )
      i += 4;
    const miss = missAt(i);
    if (!(miss <= limit)) return Infinity;
    if (miss > greatest) greatest = miss;
  }
  return greatest;
}
