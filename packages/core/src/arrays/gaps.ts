import type { NumberArray } from "./input.js";

/** The index of the first NaN from `from` on, or else `end`. */
export function nextGap(samples: NumberArray, from = 0, end = samples.length, step = 1): number {
  let at = from | 0;
  for (;;) {
    // A sum is NaN if any of its terms is, and eight samples then share one branch.
    for (; step === 1 && at + 8 <= end; at += 8) {
      const low = samples[at] + samples[at + 1] + (samples[at + 2] + samples[at + 3]);
      const high = samples[at + 4] + samples[at + 5] + (samples[at + 6] + samples[at + 7]);
      if (Number.isNaN(low + high)) break;
    }
    for (const stop = Math.min(end, at + 8 * step); at < stop; at += step) if (Number.isNaN(samples[at])) return at;
    if (at >= end) return end;
  }
}

export function hasGaps({ data }: { data: NumberArray }): boolean {
  return nextGap(data) < data.length;
}
