// Both ways, values come from the polynomial through the six nearest samples. A cubic would blur a line with a sigma of
// 3 samples by 6e-4 of its peak. Beside a gap, an Infinity or a sudden change of spacing, they come from the nearest two.
import type { Spectrum } from "./spectrum.js";
import type { WarpedAxis } from "./warp-axis.js";

/** Samples at the integers from `start` on of a warped axis. */
export interface Stretch {
  readonly start: number;
  readonly values: Float64Array;
  /** The share of each sample's cell that is not gap. Undefined while every share is 0 or 1. */
  shares?: Float64Array;
}

/** Between steps that differ by more than this factor, a high-order polynomial would amplify the noise. */
const ROUGH = 4;

/** Fills the stretch with the spectrum's values. */
export function resampleOnto(stretch: Stretch, spectrum: Spectrum, axis: WarpedAxis): void {
  const { start, values } = stretch;
  const count = values.length;
  const first = axis.sampleBelow(start) - 3;
  // u0 is the place of the latest sample and u1 … u4 of those before it; dk is the divided difference on u0 … uk.
  let u0 = axis.place(first) - start;
  let u1 = axis.place(first - 1) - start;
  let u2 = axis.place(first - 2) - start;
  let u3 = axis.place(first - 3) - start;
  let u4 = axis.place(first - 4) - start;
  let d0 = spectrum.value(first);
  let d1 = 0;
  let d2 = 0;
  let d3 = 0;
  let d4 = 0;
  for (let i = first + 1, next = 0; next < count; i++) {
    const u = axis.place(i) - start;
    const e0 = spectrum.value(i);
    // A rough step gets a NaN, which reaches every polynomial that spans it.
    const isRough = u - u0 > ROUGH * (u0 - u1) || u0 - u1 > ROUGH * (u - u0);
    // Reciprocals keep the slow divisions out of the chain from e1 to e5.
    const e1 = isRough ? Number.NaN : (e0 - d0) * (1 / (u - u0));
    const e2 = (e1 - d1) * (1 / (u - u1));
    const e3 = (e2 - d2) * (1 / (u - u2));
    const e4 = (e3 - d3) * (1 / (u - u3));
    const e5 = (e4 - d4) * (1 / (u - u4));
    // Newton's form, on the middle step of these six samples, which runs from u2 to u1.
    for (; next < u1 && next < count; next++) {
      const high = e3 + (next - u2) * (e4 + (next - u3) * e5);
      const value = e0 + (next - u) * (e1 + (next - u0) * (e2 + (next - u1) * high));
      // On a sample, its own value serves, free of its neighbours' rounding. (One shared store would box each value.)
      if (next !== u2 && Number.isFinite(value)) values[next] = value;
      else values[next] = fromNearestTwo(stretch, next, spectrum, axis, i - 3);
    }
    u4 = u3;
    u3 = u2;
    u2 = u1;
    u1 = u0;
    u0 = u;
    d0 = e0;
    d1 = e1;
    d2 = e2;
    d3 = e3;
    d4 = e4;
  }
}

/** A gap starts half way between a valid sample and a missing one. The warped cell across that point counts in part. */
function fromNearestTwo(stretch: Stretch, index: number, spectrum: Spectrum, axis: WarpedAxis, i: number): number {
  const below = spectrum.value(i);
  const above = spectrum.value(i + 1);
  const step = axis.place(i + 1) - axis.place(i);
  const offset = index - (axis.place(i) - stretch.start);
  if (Number.isNaN(below) === Number.isNaN(above)) return blend(below, above, offset / step);
  const past = offset - step / 2;
  const share = 0.5 + (Number.isNaN(below) ? past : -past);
  if (share <= 0) return Number.NaN;
  if (share < 1) {
    stretch.shares ??= new Float64Array(stretch.values.length).fill(1);
    stretch.shares[index] = share;
  }
  return Number.isNaN(below) ? above : below;
}

/** Writes the stretch's values at `places`. It must reach two samples below the first and three above the last. */
export function resampleBack(result: Float64Array, { start, values }: Stretch, places: Float64Array): void {
  let probe = 0;
  for (let i = 0; i < places.length; i++) {
    const place = places[i] - start;
    const j = place | 0;
    const t = place - j;
    const s = 1 - t;
    const z = t * s;
    // Lagrange's form, with the samples paired about the middle of the step.
    const inner = (z + 2) * (z + 6) * (s * values[j] + t * values[j + 1]);
    const middle = (z + 6) * ((s + 1) * values[j - 1] + (t + 1) * values[j + 2]);
    const outer = (z + 2) * ((s + 2) * values[j - 2] + (t + 2) * values[j + 3]);
    const value = (inner - z * (0.5 * middle - 0.1 * outer)) * (1 / 12);
    result[i] = t === 0 ? values[j] : value;
    probe += value;
  }
  if (Number.isFinite(probe)) return;
  for (let i = 0; i < places.length; i++) {
    if (Number.isFinite(result[i])) continue;
    const place = places[i] - start;
    const j = place | 0;
    result[i] = blend(values[j], values[j + 1], place - j);
  }
}

/** The straight line from `low` to `high` at 0 ≤ t < 1. If one end is missing, it is the other. */
function blend(low: number, high: number, t: number): number {
  if (t === 0 || Number.isNaN(high)) return low;
  return Number.isNaN(low) ? high : (1 - t) * low + t * high;
}
