// Interpolates the gaps of an image that are short along its rows or its columns.
import type { FloatArray } from "../../arrays/types.js";
import { hasGaps } from "../../compat/gaps.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import { flat, gapsOf } from "../stages/stage.js";

/** 1 at each gap. Undefined if there is none. */
export function findGaps(block: Inputs): Uint8Array | undefined {
  const { values, mask, weights } = block;
  if (!mask && !weights && !hasGaps({ data: flat(values), shape: values.shape })) return undefined;
  return gapsOf(block);
}

/** One image in a flat array: its first sample, and its lengths and strides along y and x. */
export interface Plane {
  start: number;
  shape: number[];
  strides: number[];
}

/** Across a longer gap, a cubic would magnify the noise of its four samples. */
const LONGEST_CUBIC = 4;

/**
 * Each gap is interpolated between the samples on either side, along y or x, if no more than `longest` lie between those.
 * Where both serve, the shorter counts for more. Any other gap takes `blank`. Unless `isCurved`, the lines are straight.
 */
export function bridgeGaps(
  data: FloatArray,
  gaps: Uint8Array,
  plane: Plane,
  longest: number[],
  blank: number,
  isCurved: boolean,
): void {
  /** The value at `at`, which is `before` strides past one valid sample and `after` short of the next. */
  const between = (at: number, stride: number, before: number, after: number, hasRoom: boolean) => {
    const [low, high] = [at - before * stride, at + after * stride];
    const length = before + after;
    const line = (after * data[low] + before * data[high]) / length;
    if (!isCurved || !hasRoom || length > LONGEST_CUBIC + 1 || gaps[low - stride] || gaps[high + stride]) return line;
    // Newton's form: the line, and the second differences at the two ends.
    const slope = (data[high] - data[low]) / length;
    const bends = [slope - (data[low] - data[low - stride]), data[high + stride] - data[high] - slope];
    return line - (before * after * (bends[0] * (after + 1) + bends[1] * (before + 1))) / ((length + 1) * (length + 2));
  };
  const { start } = plane;
  const [[rows, columns], [down, across]] = [plane.shape, plane.strides];
  /** Where a bad row crosses a bad column, the nearest samples lie on the diagonals. */
  const atCrossing = (at: number, row: number, column: number) => {
    const most = Math.min(2, longest[0], longest[1], row, column, rows - 1 - row, columns - 1 - column);
    for (let apart = 1; apart <= most; apart++) {
      const one = apart * (down + across);
      const other = apart * (down - across);
      if (gaps[at - one] || gaps[at + one] || gaps[at - other] || gaps[at + other]) continue;
      return (data[at - one] + data[at + one] + data[at - other] + data[at + other]) / 4;
    }
    return blank;
  };
  /** In each column, the rows from `tops` up to `bottoms` are the latest run of gaps. */
  const [tops, bottoms] = [new Int32Array(columns), new Int32Array(columns)];
  for (let row = 0; row < rows; row++) {
    const first = start + row * down;
    for (let column = 0; column < columns; column++) {
      if (gaps[first + column * across] === 0) continue;
      const left = column;
      let right = column + 1;
      while (right < columns && gaps[first + right * across] !== 0) right++;
      const isNarrow = left > 0 && right < columns && right - left <= longest[1];
      for (; column < right; column++) {
        const at = first + column * across;
        if (bottoms[column] <= row) {
          let bottom = row + 1;
          while (bottom < rows && gaps[at + (bottom - row) * down] !== 0) bottom++;
          tops[column] = row;
          bottoms[column] = bottom;
        }
        const top = tops[column];
        const bottom = bottoms[column];
        let sum = 0;
        let total = 0;
        if (isNarrow) {
          const [before, after] = [column - left + 1, right - column];
          total = 1 / (before * after);
          sum = total * between(at, across, before, after, left > 1 && right < columns - 1);
        }
        if (top > 0 && bottom < rows && bottom - top <= longest[0]) {
          const [before, after] = [row - top + 1, bottom - row];
          const weight = 1 / (before * after);
          total += weight;
          sum += weight * between(at, down, before, after, top > 1 && bottom < rows - 1);
        }
        data[at] = total > 0 ? sum / total : atCrossing(at, row, column);
      }
    }
  }
}
