import type { FloatArray } from "@nanvolve/core";
import type { Range } from "./settings.js";

/** What one pass over a series finds. An infinite sample has no place on an axis, so it counts as a gap. */
export interface Survey {
  /** The gaps to draw, each as its first index and one past its last. */
  gaps: Range[];
  /** Gaps of fewer samples than this are left out, because there are too many. */
  shortest: number;
  missing: number;
  range: Range;
}

/** Surveys `values`, keeping the longest gaps up to a number of `most`. */
export function survey(values: FloatArray, most: number): Survey {
  let gaps: Range[] = [];
  let shortest = 1;
  let missing = 0;
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Number.isFinite(value)) {
      if (value < low) low = value;
      if (value > high) high = value;
      continue;
    }
    const first = i;
    while (i + 1 < values.length && !Number.isFinite(values[i + 1])) i++;
    missing += i + 1 - first;
    if (i + 1 - first >= shortest) gaps.push([first, i + 1]);
    while (gaps.length > most) {
      shortest *= 2;
      gaps = longerThan(gaps, shortest - 1);
    }
  }
  return { gaps, shortest, missing, range: [low, high] };
}

const longerThan = (gaps: Range[], length: number) => gaps.filter(([first, end]) => end - first > length);
