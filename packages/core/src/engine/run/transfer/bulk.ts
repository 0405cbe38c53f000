import type { NumberArray } from "../../../arrays/input.js";

export type CopyRun = (from: number, to: number, count: number) => void;

/** Ways to handle large arrays that only some platforms have. */
export const bulk: {
  /** A buffer with arbitrary contents, which saves clearing what is about to be overwritten. */
  uncleared?(bytes: number): ArrayBufferLike;
  /** Plain memory copies, if the arrays allow them. To or from shared memory, `set` goes one word at a time. */
  copier?(source: NumberArray, target: NumberArray): CopyRun | undefined;
  /** A new copy of a function that uses nothing outside itself. V8 optimises each copy for the arguments that it gets. */
  copyOf?<Loop extends (...parameters: never[]) => unknown>(loop: Loop): Loop;
} = {};
