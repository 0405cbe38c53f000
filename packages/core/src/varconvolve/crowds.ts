// Under a wide kernel, samples that lie almost on top of each other act as one. Summing exactly around them would take the
// square of the kernel's length, so they are joined, and their outputs are read off the joined result.
import { type Extent, Spectrum } from "./spectrum.js";
import type { Survey } from "./survey.js";

/** The longest mean step, and the widest crowd, in widths. Joining then moves a result by under 5e-4 of its range. */
const LONGEST_STEP = 1 / 8;
const WIDEST_CROWD = 1 / 128;
/** The samples at each end, whose steps continue x beyond it, stay as they are. */
const MARGIN = 8;

export interface Joined {
  spectrum: Spectrum;
  /** Its outputs that the given extent needs. */
  extent: Extent;
  /** The given extent's outputs, from those. */
  spread(outputs: Float64Array): Float64Array;
}

/** Undefined if there is no crowd to join. */
export function joinCrowds(given: Spectrum, { places, shortest }: Survey, extent: Extent): Joined | undefined {
  const { x, y, widths, last } = given;
  const step = places[last] / last;
  const near = Math.min(step / 8, WIDEST_CROWD);
  if (step > LONGEST_STEP || shortest >= near) return undefined;
  const crowds: Extent[] = [];
  for (let first = MARGIN; first < last - MARGIN; first++) {
    let end = first;
    const isGap = Number.isNaN(y[first]);
    while (end < last - MARGIN && places[end + 1] - places[first] < near && Number.isNaN(y[end + 1]) === isGap) end++;
    if (end > first) crowds.push({ first, last: end });
    first = end;
  }
  if (crowds.length === 0) return undefined;

  const lost = crowds.reduce((count, crowd) => count + crowd.last - crowd.first, 0);
  const join = (source: Float64Array) => {
    const joined = new Float64Array(source.length - lost);
    let [from, to] = [0, 0];
    for (const crowd of crowds) {
      joined.set(source.subarray(from, crowd.first), to);
      to += crowd.first - from;
      let [sum, length] = [0, 0];
      for (from = crowd.first; from <= crowd.last; from++) {
        sum += given.spacing(from) * source[from];
        length += given.spacing(from);
      }
      joined[to++] = sum / length;
    }
    joined.set(source.subarray(from), to);
    return joined;
  };
  const spectrum = new Spectrum(join(x), join(y), join(widths), given.boundary);
  const whole = { first: Math.min(extent.first, 0), last: Math.max(extent.last, last) };

  const spread = (outputs: Float64Array) => {
    const all = new Float64Array(outputs.length + lost);
    // Both count from the first output, which may lie before the first sample.
    let [from, to] = [0, 0];
    for (const crowd of crowds) {
      const plain = crowd.first - whole.first - to;
      all.set(outputs.subarray(from, from + plain), to);
      [from, to] = [from + plain, to + plain];
      const centre = spectrum.x[from + whole.first];
      for (let i = crowd.first; i <= crowd.last; i++) {
        const side = x[i] < centre ? from - 1 : from + 1;
        const shift = ((outputs[side] - outputs[from]) * (x[i] - centre)) / (spectrum.x[side + whole.first] - centre);
        all[to++] = outputs[from] + (Number.isFinite(shift) ? shift : 0);
      }
      from++;
    }
    all.set(outputs.subarray(from), to);
    return all.length === extent.last - extent.first + 1
      ? all
      : all.slice(extent.first - whole.first, extent.last - whole.first + 1);
  };
  return { spectrum, extent: { first: whole.first, last: whole.last - lost }, spread };
}
