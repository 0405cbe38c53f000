// A mean cannot leave the range of the samples that it is taken of. A polynomial through uneven samples can, beside a jump.
import type { Extent, Spectrum } from "./spectrum.js";

/** Brings each output within `gain` times the range of the samples near it. None reads further than `reach` samples. */
export function keepInRange(
  outputs: Float64Array,
  spectrum: Spectrum,
  extent: Extent,
  reach: number,
  gain: number,
): void {
  const { y, last } = spectrum;
  const rangeOf = (first: number): [low: number, high: number] => {
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    // One sample beyond an end stands for all.
    const end = Math.min(first + reach, last + 2);
    for (let i = Math.max(Math.min(first, end - 1), Math.min(-1, end - 1)); i < end; i++) {
      const value = i >= 0 && i <= last ? y[i] : spectrum.value(i);
      if (value < low) low = value;
      if (value > high) high = value;
    }
    return [gain * low, gain * high];
  };
  // A block of `reach` outputs reads only its own samples, and those of the blocks on either side.
  let [before, own] = [rangeOf(extent.first - reach), rangeOf(extent.first)];
  for (let start = 0; start < outputs.length; start += reach) {
    const after = rangeOf(extent.first + start + reach);
    const low = Math.min(before[0], own[0], after[0]);
    const high = Math.max(before[1], own[1], after[1]);
    for (let i = start, end = Math.min(start + reach, outputs.length); i < end && low <= high; i++) {
      if (outputs[i] < low) outputs[i] = low;
      else if (outputs[i] > high) outputs[i] = high;
    }
    [before, own] = [own, after];
  }
}
