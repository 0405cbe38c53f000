// Sums over a cap by the FFT. Between two rows the kernel depends only on the difference of longitude, so it is a
// convolution, and the same one both ways. Its cost does not grow towards the poles, where a cap holds whole rows.
import { type Address, offsetBy } from "../../engine/backends/common/address.js";
import type { Arena } from "../../engine/backends/common/arena.js";
import type { RingRoutines } from "../../engine/backends/common/surface-loops.js";
import type { Globe } from "../../grids/globe.js";
import { type Cap, longitudeReach, RowTaps, rowsInReach } from "./cap.js";
import { directSumOf, type Layer } from "./direct.js";

/** The round-off of a sum, as a share of Σ taps · the largest term of each row. */
const ROUND_OFF = 1e-15;
/** A sum of weights is trusted if it is this many times its round-off. Other outputs are summed again, directly. */
const TRUSTED = 1e7;

/** What is known of one layer's round-off, for each row. */
interface Bounds {
  /** The largest magnitude among the row's terms, and its least weight that is not 0. */
  largest: Float64Array;
  lightest: Float64Array;
  /** Of the row's sums: their round-off, and the least that one valid sample would add to a weight. */
  error: Float64Array;
  least: Float64Array;
}

/** The globe's slots must be evenly spaced. Only the rows from `first` up to `end` are given their sums. */
export function sumByRings(
  arena: Arena,
  loops: RingRoutines,
  globe: Globe,
  cap: Cap,
  layers: readonly Layer[],
  [first, end]: readonly number[],
  onRow: (row: number) => void,
): void {
  const { latitudes, meridians } = globe;
  const width = meridians.longitudes.length;
  const { length, farthest } = ringSizeOf(globe, cap);
  const size = 2 * length;
  const reach = rowsInReach(latitudes, cap);
  const rowTaps = new RowTaps(cap, meridians.step as number, farthest);
  const direct = directSumOf(globe, cap);

  // Each layer keeps the spectra of the rows that are in play, and each spectrum is followed by that of the row's sums.
  const held = reach.reduce((most, [, last], row) => Math.max(most, last - row + 1), 1);
  const [ring, spare, twiddles, spectra] = [1, 1, 1, 2 * held * layers.length].map((count) =>
    arena.allocate(count * size),
  );
  const spectrumOf = (layer: number, row: number) => offsetBy(spectra, 2 * size * (layer * held + (row % held)));
  const transform = (from: Address) => loops.transformRing(from, spare, length, twiddles);
  const { f64 } = arena;
  for (let k = 0; k < length; k++) {
    f64[twiddles + 2 * k] = Math.cos((2 * Math.PI * k) / length);
    f64[twiddles + 2 * k + 1] = Math.sin((2 * Math.PI * k) / length);
  }
  const bounds = layers.map(({ pairs }) => boundsOf(pairs, latitudes.length));
  const sums = new Float64Array(2 * width);

  const load = (layer: number, row: number) => {
    const target = spectrumOf(layer, row);
    f64
      .fill(0, ring + 2 * width, ring + size)
      .set(layers[layer].pairs.subarray(2 * width * row, 2 * width * (row + 1)), ring);
    const spectrum = transform(ring);
    f64.copyWithin(target, spectrum, spectrum + size).fill(0, target + size, target + 2 * size);
  };

  /** Lays the taps between two rows into one lane of the ring, and adds their part to both rows' bounds. */
  const layTaps = (lane: number, row: number, other: number) => {
    const { taps } = rowTaps;
    const count = rowTaps.between(latitudes[row], latitudes[other]);
    // A row is exchanged with itself twice over, and transforming twice multiplies by the length.
    const scale = (row === other ? 0.5 : 1) / length;
    let total = 0;
    let lightest = Number.POSITIVE_INFINITY;
    for (let k = 0; k < count; k++) {
      f64[lane + 2 * k] = f64[lane + (k === 0 ? 0 : size - 2 * k)] = scale * taps[k];
      total += 2 * taps[k];
      if (taps[k] > 0 && taps[k] < lightest) lightest = taps[k];
    }
    for (const known of bounds) {
      addTo(known, row, other, total, lightest);
      if (other !== row) addTo(known, other, row, total, lightest);
    }
  };

  const finish = (layer: number, row: number) => {
    const { pairs, wanted, take } = layers[layer];
    const result = transform(offsetBy(spectrumOf(layer, row), size));
    const [error, least] = [bounds[layer].error[row], bounds[layer].least[row]];
    const empty = 4 * error < least ? least / 2 : Number.NaN;
    for (let slot = 0; slot < width; slot++) {
      // A second forward transform gives the slots in reverse.
      const at = slot === 0 ? result : result + size - 2 * slot;
      const top = f64[at];
      const bottom = f64[at + 1];
      if (bottom > TRUSTED * error) {
        sums[2 * slot] = Math.abs(top) <= error ? 0 : top;
        sums[2 * slot + 1] = bottom;
      } else if (bottom < empty || wanted?.[2 * (row * width + slot) + 1] === 0)
        sums[2 * slot] = sums[2 * slot + 1] = 0;
      else direct(pairs, row, slot, sums);
    }
    take(row, sums);
  };

  for (let row = 0, loaded = 0; row < end; row++) {
    const last = reach[row][1];
    for (; loaded <= last; loaded++) for (let layer = 0; layer < layers.length; layer++) load(layer, loaded);
    // The taps are real and even, and so is their spectrum. One transform therefore serves two rows, a lane each.
    for (let other = Math.max(row, first); other <= last; other += 2) {
      const lanes = Math.min(2, last - other + 1);
      f64.fill(0, ring, ring + size);
      for (let lane = 0; lane < lanes; lane++) layTaps(ring + lane, row, other + lane);
      const gains = transform(ring);
      for (let layer = 0; layer < layers.length; layer++) {
        for (let lane = 0; lane < lanes; lane++)
          loops.exchangeRings(
            offsetBy(gains, lane),
            spectrumOf(layer, row),
            spectrumOf(layer, other + lane),
            size,
            length,
          );
      }
    }
    for (let layer = 0; layer < layers.length && row >= first; layer++) finish(layer, row);
    onRow(row);
  }
}

/** The transform's length, and the most slots that a tap spans. It is the whole turn if that suits, or else is padded with zeros. */
function ringSizeOf({ latitudes, meridians: { longitudes, step = 1, period } }: Globe, cap: Cap) {
  const last = longitudes.length - 1;
  const degrees = longitudeReach(latitudes, cap) + step;
  const farthest = longitudes[last] + degrees >= 360 ? last : Math.min(last, Math.floor(degrees / step));
  let length = last + 1 + farthest;
  while (!hasSmallFactors(length)) length++;
  return period && period <= length && hasSmallFactors(period)
    ? { length: period, farthest: period >> 1 }
    : { length, farthest };
}

function hasSmallFactors(length: number): boolean {
  let rest = length;
  for (const factor of [2, 3, 5]) while (rest % factor === 0) rest /= factor;
  return rest === 1;
}

function boundsOf(pairs: Float64Array, rows: number): Bounds {
  const [largest, lightest, error, least] = [0, 0, 0, Number.POSITIVE_INFINITY].map((start) =>
    new Float64Array(rows).fill(start),
  );
  const size = pairs.length / rows;
  for (let row = 0; row < rows; row++) {
    let most = 0;
    let smallest = Number.POSITIVE_INFINITY;
    for (let at = row * size; at < (row + 1) * size; at += 2) {
      const magnitude = Math.abs(pairs[at]) + pairs[at + 1];
      if (!(magnitude <= most)) most = Number.isNaN(magnitude) ? Number.POSITIVE_INFINITY : magnitude;
      if (pairs[at + 1] < smallest && pairs[at + 1] > 0) smallest = pairs[at + 1];
    }
    [largest[row], lightest[row]] = [most, smallest];
  }
  return { largest, lightest, error, least };
}

function addTo(
  { largest, lightest, error, least }: Bounds,
  row: number,
  source: number,
  total: number,
  tap: number,
): void {
  error[row] += ROUND_OFF * total * largest[source];
  least[row] = Math.min(least[row], tap * lightest[source]);
}
