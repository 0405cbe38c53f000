// Sums over a cap, tap by tap. They have no error to speak of, whatever the data holds, and they are slow.

import type { Globe } from "../../grids/globe.js";
import { type Cap, RowTaps, rowsInReach } from "./cap.js";

/** One plane's terms, and what to do with their sums. */
export interface Layer {
  /** For each slot of each row, a pair: weight · value, with values scaled to be near 1, and the weight. */
  pairs: Float64Array;
  /** Pairs like those. Where their weight is 0 the sums are not wanted, and may be anything. */
  wanted?: Float64Array;
  /** Receives the sums for the slots of one row, as pairs. */
  take(row: number, sums: Float64Array): void;
}

/** Writes the pair of sums for one slot into `sums`. It is quickest when rows are asked for in turn. */
export type DirectSum = (pairs: Float64Array, row: number, slot: number, sums: Float64Array) => void;

export function sumDirectly(
  globe: Globe,
  cap: Cap,
  layers: readonly Layer[],
  [first, end]: readonly number[],
  onRow: (row: number) => void,
): void {
  const width = globe.meridians.longitudes.length;
  const sum = directSumOf(globe, cap);
  const sums = new Float64Array(2 * width);
  for (let row = first; row < end; row++) {
    for (const { pairs, wanted, take } of layers) {
      for (let slot = 0; slot < width; slot++)
        if (wanted?.[2 * (row * width + slot) + 1] !== 0) sum(pairs, row, slot, sums);
      take(row, sums);
    }
    onRow(row);
  }
}

export function directSumOf({ latitudes, meridians }: Globe, cap: Cap): DirectSum {
  const width = meridians.longitudes.length;
  const reach = rowsInReach(latitudes, cap);
  const rowTaps = new RowTaps(cap, meridians.step as number, width - 1);
  let ready = -1;
  let window: { start: number; distances: Int32Array; taps: Float64Array }[] = [];
  const prepare = (row: number) => {
    ready = row;
    window = [];
    for (let other = reach[row][0]; other <= reach[row][1]; other++) {
      const all = rowTaps.taps.subarray(0, rowTaps.between(latitudes[row], latitudes[other]));
      const distances = Int32Array.from(all.keys()).filter((distance) => all[distance] > 0);
      window.push({ start: 2 * width * other, distances, taps: all.filter((tap) => tap > 0) });
    }
  };
  return (pairs, row, slot, sums) => {
    if (row !== ready) prepare(row);
    let top = 0;
    let bottom = 0;
    for (const { start, distances, taps } of window) {
      for (let k = 0; k < taps.length; k++) {
        const east = slot + distances[k];
        const west = slot - distances[k];
        if (east < width) {
          top += taps[k] * pairs[start + 2 * east];
          bottom += taps[k] * pairs[start + 2 * east + 1];
        }
        if (west >= 0 && west < east) {
          top += taps[k] * pairs[start + 2 * west];
          bottom += taps[k] * pairs[start + 2 * west + 1];
        }
      }
    }
    sums[2 * slot] = top;
    sums[2 * slot + 1] = bottom;
  };
}
