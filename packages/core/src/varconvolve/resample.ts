// Both ways, values come from the polynomial through the six nearest samples. A cubic would blur a line with a sigma of
// 3 samples by 6e-4 of its peak. Beside a gap, an Infinity or a sudden change of spacing, they come from the nearest two.
import type { Span, Spectrum } from "./spectrum.js";
import type { WarpedAxis } from "./warp-axis.js";

/** Samples at the integers from `start` on of a warped axis. */
export interface Stretch {
  readonly start: number;
  readonly values: Float64Array;
  /** The share of each sample's cell that is not gap. Undefined while every share is 0 or 1. */
  shares?: Float64Array;
}

/** Steps are interpolated this many at a time, so that their tables stay in the cache. */
const BLOCK = 256;
/** Between steps that differ by more than this factor, a high-order polynomial would amplify the noise. */
const ROUGH = 4;

const ROW = BLOCK + 5;
const nodes = new Float64Array(ROW);
/** Row k holds the divided differences of order k. */
const table = new Float64Array(6 * ROW);

/** Fills the stretch with the spectrum's values. */
export function resampleOnto(stretch: Stretch, spectrum: Spectrum, axis: WarpedAxis): void {
  const end = stretch.start + stretch.values.length;
  let place = stretch.start;
  for (let base = axis.sampleBelow(place) - 2; place < end; base += BLOCK) {
    for (let j = 0; j < ROW; j++) {
      nodes[j] = axis.place(base + j);
      table[j] = spectrum.value(base + j);
    }
    divideDifferences();
    place = interpolateBlock(stretch, place, end);
  }
}

function divideDifferences(): void {
  let previous = nodes[1] - nodes[0];
  for (let j = 0; j < ROW - 1; j++) {
    const step = nodes[j + 1] - nodes[j];
    // The NaN reaches every polynomial that spans this step.
    table[ROW + j] = step > ROUGH * previous || previous > ROUGH * step ? Number.NaN : (table[j + 1] - table[j]) / step;
    previous = step;
  }
  for (let order = 2; order <= 5; order++) {
    const lower = (order - 1) * ROW;
    for (let j = 0; j < ROW - order; j++) {
      table[lower + ROW + j] = (table[lower + j + 1] - table[lower + j]) / (nodes[j + order] - nodes[j]);
    }
  }
}

/** Writes the warped samples from `from` on that lie in the tabulated block, and gives the first that does not. */
function interpolateBlock(stretch: Stretch, from: number, end: number): number {
  const { start, values } = stretch;
  const stop = Math.min(end, Math.ceil(nodes[BLOCK + 2]));
  let j = 2;
  for (let place = from; place < stop; place++) {
    while (place >= nodes[j + 1]) j++;
    // Newton's form, on the nodes j, j + 1, j - 1, j + 2, j - 2 and j + 3.
    let value = table[4 * ROW + j - 2] + (place - nodes[j - 2]) * table[5 * ROW + j - 2];
    value = table[3 * ROW + j - 1] + (place - nodes[j + 2]) * value;
    value = table[2 * ROW + j - 1] + (place - nodes[j - 1]) * value;
    value = table[ROW + j] + (place - nodes[j + 1]) * value;
    value = table[j] + (place - nodes[j]) * value;
    values[place - start] = Number.isFinite(value) ? value : fromNearestTwo(stretch, place, j);
  }
  return Math.max(from, stop);
}

/** A gap starts half way between a valid sample and a missing one. The warped cell across that point counts in part. */
function fromNearestTwo(stretch: Stretch, place: number, j: number): number {
  const [below, above] = [table[j], table[j + 1]];
  if (Number.isNaN(below) === Number.isNaN(above))
    return blend(below, above, (place - nodes[j]) / (nodes[j + 1] - nodes[j]));
  const past = place - (nodes[j] + nodes[j + 1]) / 2;
  const share = 0.5 + (Number.isNaN(below) ? past : -past);
  if (share <= 0) return Number.NaN;
  if (share < 1) {
    stretch.shares ??= new Float64Array(stretch.values.length).fill(1);
    stretch.shares[place - stretch.start] = share;
  }
  return Number.isNaN(below) ? above : below;
}

/** Writes the stretch's values at the places of the span's samples. It must cover two more below and three above. */
export function resampleBack(result: Float64Array, { start, values }: Stretch, axis: WarpedAxis, span: Span): void {
  for (let i = span.first; i <= span.last; i++) {
    const place = axis.place(i);
    const whole = Math.floor(place);
    const t = place - whole;
    const s = 1 - t;
    const j = (whole - start) | 0;
    const low = values[j];
    const high = values[j + 1];
    // Everett's formula, from the second and fourth central differences at the two nearest samples.
    const secondLow = values[j - 1] - 2 * low + high;
    const secondHigh = low - 2 * high + values[j + 2];
    const fourthLow = values[j - 2] - 2 * values[j - 1] + low - 2 * secondLow + secondHigh;
    const fourthHigh = high - 2 * values[j + 2] + values[j + 3] - 2 * secondHigh + secondLow;
    const bendLow = (s + 1) * (secondLow + (s * s - 4) * 0.05 * fourthLow);
    const bendHigh = (t + 1) * (secondHigh + (t * t - 4) * 0.05 * fourthHigh);
    const value = low + t * (high - low - s * (1 / 6) * (bendLow + bendHigh));
    result[i - span.first] = Number.isFinite(value) ? value : blend(low, high, t);
  }
}

/** The straight line from `low` to `high` at 0 ≤ t < 1. If one end is missing, it is the other. */
function blend(low: number, high: number, t: number): number {
  if (t === 0 || Number.isNaN(high)) return low;
  return Number.isNaN(low) ? high : (1 - t) * low + t * high;
}
