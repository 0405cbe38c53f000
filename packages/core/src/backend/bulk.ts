/** Ways to handle large arrays that only some platforms have. */
export const bulk: {
  /** A buffer with arbitrary contents, which saves clearing what is about to be overwritten. */
  uncleared?(bytes: number): ArrayBufferLike;
  /** A plain memory copy. To or from shared memory, `set` goes one word at a time. */
  copy?(source: ArrayBufferView, target: ArrayBufferView): void;
} = {};
