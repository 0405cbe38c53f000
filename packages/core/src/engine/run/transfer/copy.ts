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
    if (fromStep !== 1 || toStep !== 1 || count < SHORTEST_SET) {
      for (let i = 0; i < count; i++) target[to + i * toStep] = source[from + i * fromStep];
      return;
    }
    if (count >= SHORTEST_BULK && this.bulkCopy === undefined) this.bulkCopy = bulk.copier?.(source, target) ?? null;
    if (count >= SHORTEST_BULK && this.bulkCopy) this.bulkCopy(from, to, count);
    else target.set(source.subarray(from, from + count), to);
  }
}
