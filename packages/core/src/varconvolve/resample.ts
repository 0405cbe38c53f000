// Beside a gap, an Infinity or a sudden change of spacing, the polynomials fail, and values come from the nearest two samples.
import type { Interpolation, Stretch } from "../engine/backends/common/resampling.js";
import type { Padded } from "./padded.js";
import type { Spectrum } from "./spectrum.js";
import type { WarpedAxis } from "./warp-axis.js";

/** A stretch of the warped axis, with the valid share of each sample that lies partly in a gap. */
export interface Warped extends Stretch {
  parts: Map<number, number>;
}

/** Fills the stretch with the spectrum's values. */
export function resampleOnto(loops: Interpolation, stretch: Warped, spectrum: Spectrum, axis: WarpedAxis): void {
  const { start, values } = stretch;
  const extent = { first: axis.sampleBelow(start) - 6, last: axis.sampleBelow(start + values.length - 1) + 4 };
  for (const step of loops.onto(stretch, spectrum.valuesOf(extent), axis.placesOf(extent))) {
    const i = extent.first + step;
    const end = Math.min(Math.ceil(axis.place(i + 1)) - start, values.length);
    for (let index = Math.max(Math.ceil(axis.place(i)) - start, 0); index < end; index++) {
      values[index] = fromNearestTwo(stretch, index, spectrum, axis, i);
    }
  }
}

/** A gap starts half way between a valid sample and a missing one. The warped cell across that point counts in part. */
function fromNearestTwo(stretch: Warped, index: number, spectrum: Spectrum, axis: WarpedAxis, i: number): number {
  const below = spectrum.value(i);
  const above = spectrum.value(i + 1);
  const step = axis.place(i + 1) - axis.place(i);
  const offset = stretch.start + index - axis.place(i);
  if (Number.isNaN(below) === Number.isNaN(above)) return blend(below, above, offset / step);
  const past = offset - step / 2;
  const share = 0.5 + (Number.isNaN(below) ? past : -past);
  if (share <= 0) return Number.NaN;
  if (share < 1) stretch.parts.set(index, share);
  return Number.isNaN(below) ? above : below;
}

/** Writes the stretch's values at a run of places. It must reach two samples below the first and three above the last. */
export function resampleBack(loops: Interpolation, result: Float64Array, stretch: Stretch, run: Padded): void {
  if (loops.back(result, stretch, run)) return;
  const places = run.toArray();
  const { start, values } = stretch;
  for (let i = 0; i < places.length; i++) {
    if (Number.isFinite(result[i])) continue;
    const whole = Math.floor(places[i]);
    result[i] = blend(values[whole - start], values[whole - start + 1], places[i] - whole);
  }
}

/** The straight line from `low` to `high` at 0 ≤ t < 1. If one end is missing, it is the other. */
function blend(low: number, high: number, t: number): number {
  if (t === 0 || Number.isNaN(high)) return low;
  return Number.isNaN(low) ? high : (1 - t) * low + t * high;
}
