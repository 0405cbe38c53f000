import type { NumberArray } from "../../../arrays/input.js";
import type { FloatArray } from "../../../arrays/types.js";
import { bulk, type CopyRun } from "./bulk.js";

/** Shorter runs are quicker to copy in a loop than with `set`, which needs a new view. */
const SHORTEST_SET = 32;
/** Runs this long repay the greater overhead of `bulk.copier`. */
const SHORTEST_BULK = 256;

/** Copies runs of samples from one array to another. */
export class Copier {
  /** Null where there is no such way between these arrays. */
  private bulkCopy?: CopyRun | null;

  constructor(
    private readonly source: NumberArray,
    private readonly fromStep: number,
    private readonly target: FloatArray,
    private readonly toStep: number,
  ) {}

  copy(from: number, to: number, count: number): void {
    const { source, fromStep, target, toStep } = this;
    const isBulk = fromStep === 1 && toStep === 1 && count >= SHORTEST_BULK;
    if (isBulk && this.bulkCopy === undefined) this.bulkCopy = bulk.copier?.(source, target) ?? null;
    if (isBulk && this.bulkCopy) this.bulkCopy(from, to, count);
    else copyRun(source, from, fromStep, target, to, toStep, count);
  }
}

/** Copies one run of samples, which lie a step apart in each array. */
export function copyRun(
  source: NumberArray,
  from: number,
  fromStep: number,
  target: FloatArray,
  to: number,
  toStep: number,
  count: number,
): void {
  if (fromStep === 1 && toStep === 1 && count >= SHORTEST_SET) target.set(source.subarray(from, from + count), to);
  // Told that they are integers, V8 does not convert them for each sample.
  else copyEach(source, from >>> 0, fromStep | 0, target, to | 0, toStep | 0, count | 0);
}

function copyEach(
  source: NumberArray,
  from: number,
  fromStep: number,
  target: FloatArray,
  to: number,
  toStep: number,
  count: number,
): void {
  let [read, written, left] = [from, to, count];
  // Four at a time, since V8 checks the arrays' types once for each round.
  for (; left >= 4; left -= 4, read += 4 * fromStep, written += 4 * toStep) {
    target[written] = source[read];
    target[written + toStep] = source[read + fromStep];
    target[written + 2 * toStep] = source[read + 2 * fromStep];
    target[written + 3 * toStep] = source[read + 3 * fromStep];
  }
  for (; left > 0; left--, read += fromStep, written += toStep) target[written] = source[read];
}
