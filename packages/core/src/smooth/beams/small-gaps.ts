// Interpolates the gaps of an image that are short along its rows or its columns. Gaps are kept as runs along the rows, so a
// wide blank costs no more than its outline.
import { nextGap } from "../../arrays/gaps.js";
import type { FloatArray } from "../../arrays/types.js";

/** One image in a flat array: its first sample, and its lengths and strides along y and x. */
export interface Plane {
  start: number;
  shape: number[];
  strides: number[];
}

export interface Gaps extends Plane {
  /** NaN at each gap. */
  samples: FloatArray;
  /** For each run, in order: its row, its first column, and the column after its last. */
  runs: number[];
}

export function gapsIn(samples: FloatArray, plane: Plane): Gaps {
  const [[rows, columns], [down, across]] = [plane.shape, plane.strides];
  const runs: number[] = [];
  for (let row = 0; row < rows; row++) {
    const first = plane.start + row * down;
    const end = first + columns * across;
    for (let at = nextGap(samples, first, end, across); at < end; ) {
      const after = nextSample(samples, at, end, across);
      runs.push(row, (at - first) / across, (after - first) / across);
      at = nextGap(samples, after, end, across);
    }
  }
  return { ...plane, samples, runs };
}

function nextSample(samples: FloatArray, from: number, end: number, step: number): number {
  let at = from;
  while (at < end && Number.isNaN(samples[at])) at += step;
  return at;
}

export function fillGaps(data: FloatArray, { start, strides: [down, across], runs }: Gaps, value: number): void {
  for (let run = 0; run < runs.length; run += 3) {
    const first = start + runs[run] * down;
    if (across === 1 && runs[run + 2] - runs[run + 1] > 16)
      data.fill(value, first + runs[run + 1], first + runs[run + 2]);
    else for (let column = runs[run + 1]; column < runs[run + 2]; column++) data[first + column * across] = value;
  }
}

/** Across a longer gap, a cubic would magnify the noise of its four samples. */
const LONGEST_CUBIC = 4;
/** The thickest bad row that is bridged where it crosses a bad column. */
const THICKEST = 2;

/**
 * Each gap of `data` is interpolated between the samples on either side, along y or x, if no more than `longest` lie between
 * those. Where both serve, the shorter counts for more. Unless `isCurved`, the lines are straight.
 */
export function bridgeGaps(data: FloatArray, gaps: Gaps, longest: number[], isCurved: boolean): void {
  const { samples, start, runs } = gaps;
  const [[rows, columns], [down, across]] = [gaps.shape, gaps.strides];
  const isGap = (at: number) => Number.isNaN(samples[at]);
  let sum = 0;
  let total = 0;

  /** Adds the interpolation along one axis, on which the gap at `at` has this index. */
  const addAlong = (at: number, stride: number, index: number, count: number, most: number) => {
    let before = 1;
    while (before <= most && before <= index && isGap(at - before * stride)) before++;
    let after = 1;
    while (before + after <= most + 1 && index + after < count && isGap(at + after * stride)) after++;
    const length = before + after;
    if (length > most + 1 || before > index || index + after >= count) return;
    const low = at - before * stride;
    const high = at + after * stride;
    let value = (after * data[low] + before * data[high]) / length;
    const hasRoom = before < index && index + after + 1 < count;
    if (isCurved && hasRoom && length <= LONGEST_CUBIC + 1 && !isGap(low - stride) && !isGap(high + stride)) {
      // Newton's form: the line, and the second differences at its two ends.
      const slope = (data[high] - data[low]) / length;
      const first = slope - (data[low] - data[low - stride]);
      const second = data[high + stride] - data[high] - slope;
      value -= (before * after * (first * (after + 1) + second * (before + 1))) / ((length + 1) * (length + 2));
    }
    sum += value / (before * after);
    total += 1 / (before * after);
  };

  /** Whether the gap could be bridged. Where a bad row crosses a bad column, the nearest samples lie on the diagonals. */
  const bridge = (row: number, column: number): boolean => {
    const at = start + row * down + column * across;
    sum = total = 0;
    addAlong(at, across, column, columns, longest[1]);
    addAlong(at, down, row, rows, longest[0]);
    const most = Math.min(THICKEST, longest[0], longest[1], row, column, rows - 1 - row, columns - 1 - column);
    for (let apart = 1; total === 0 && apart <= most; apart++) {
      const one = apart * (down + across);
      const other = apart * (down - across);
      if (isGap(at - one) || isGap(at + one) || isGap(at - other) || isGap(at + other)) continue;
      sum = data[at - one] + data[at + one] + data[at - other] + data[at + other];
      total = 4;
    }
    if (total > 0) data[at] = sum / total;
    return total > 0;
  };

  const isLong = (run: number) =>
    runs[run + 2] - runs[run + 1] > longest[1] || runs[run + 1] === 0 || runs[run + 2] === columns;
  // A gap in a long run can only be bridged from above, so those under another long run are met by going down from its top.
  for (let run = 0, above = 0; run < runs.length; run += 3) {
    const row = runs[run];
    for (let column = runs[run + 1]; column < runs[run + 2]; column++) {
      if (!isLong(run)) {
        bridge(row, column);
        continue;
      }
      if (row === 0) break;
      while (runs[above] < row - 1 || (runs[above] === row - 1 && runs[above + 2] <= column)) above += 3;
      if (runs[above] === row - 1 && runs[above + 1] <= column && isLong(above)) column = runs[above + 2] - 1;
      else
        for (
          let below = row;
          below < rows && below < row + longest[0] && isGap(start + below * down + column * across);
          below++
        )
          if (!bridge(below, column)) break;
    }
  }
}
