import type { NumberArray } from "../arrays/input.js";
import type { FloatArray } from "../arrays/types.js";

/** Shorter runs are quicker to copy in a loop than with `set`, which needs a new view. */
const SHORTEST_SET = 32;

export function copy(
  source: NumberArray,
  from: number,
  fromStep: number,
  target: FloatArray,
  to: number,
  toStep: number,
  count: number,
): void {
  if (fromStep === 1 && toStep === 1 && count >= SHORTEST_SET) target.set(source.subarray(from, from + count), to);
  else for (let i = 0; i < count; i++) target[to + i * toStep] = source[from + i * fromStep];
}
