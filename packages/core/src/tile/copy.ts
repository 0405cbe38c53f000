import type { NumberArray } from "../arrays/input.js";
import type { FloatArray } from "../arrays/types.js";
import { bulk } from "../backend/bulk.js";

/** Shorter runs are quicker to copy in a loop than with `set`, which needs a new view. */
const SHORTEST_SET = 32;
/** Runs this long repay the greater overhead of `bulk.copy`. */
const SHORTEST_BULK = 1024;

export function copy(
  source: NumberArray,
  from: number,
  fromStep: number,
  target: FloatArray,
  to: number,
  toStep: number,
  count: number,
): void {
  if (fromStep !== 1 || toStep !== 1 || count < SHORTEST_SET) {
    for (let i = 0; i < count; i++) target[to + i * toStep] = source[from + i * fromStep];
    return;
  }
  const run = source.subarray(from, from + count);
  if (count >= SHORTEST_BULK && bulk.copy && run[Symbol.toStringTag] === target[Symbol.toStringTag])
    bulk.copy(run, target.subarray(to, to + count));
  else target.set(run, to);
}
