// One plane of a block as terms to be summed over caps, and those sums as its mean, variance and coverage.
import { valueOfRank } from "../../arrays/rank.js";
import type { Globe } from "../../grids/globe.js";
import type { Layer } from "./direct.js";

/** Planes of the globe's rows, from south to north. Gaps are NaN. */
export interface Samples {
  globe: Globe;
  values: Float64Array;
  weights?: Float64Array;
  variance?: Float64Array;
}

export interface Outputs {
  mean: Float64Array;
  variance?: Float64Array;
  /** With the whole weight of each row's caps. */
  coverage?: { data: Float64Array; whole: Float64Array };
  /** Whether gaps are left as they are, which is NaN. */
  keepsGaps: boolean;
}

/** The layers that are summed with the kernel, and those that are then summed with its square. */
export function layersOf(samples: Samples, start: number, outputs: Outputs): { plain: Layer[]; squared: Layer[] } {
  const { globe, values, weights, variance } = samples;
  const { slots, shares, longitudes } = globe.meridians;
  const width = longitudes.length;
  const { low, high, typical, heaviest } = surveyOf(samples, start);
  const { mean, keepsGaps, coverage } = outputs;
  const newPairs = () => new Float64Array(2 * width * globe.latitudes.length);
  const pairs = newPairs();
  const areas = coverage && weights ? newPairs() : undefined;
  const spreads = variance && newPairs();
  const totals = variance && new Float64Array(pairs.length / 2);

  for (let row = 0; row < globe.latitudes.length; row++) {
    for (let column = 0, at = start + row * slots.length; column < slots.length; column++, at++) {
      if (Number.isNaN(values[at]) || slots[column] < 0) continue;
      const pair = 2 * (row * width + slots[column]);
      const area = globe.areas[row] * shares[column];
      const weight = weights ? area * (weights[at] / heaviest) : area;
      pairs[pair] += weight * (values[at] / typical);
      pairs[pair + 1] += weight;
      if (areas) areas[pair + 1] += area;
      if (spreads) spreads[pair + 1] += weight * weight * variance[at];
    }
  }

  /** Calls `write` with each output's position in the block, and its slot. */
  const eachOutput = (row: number, write: (at: number, slot: number) => void) => {
    for (let column = 0, at = start + row * slots.length; column < slots.length; column++, at++)
      if (slots[column] >= 0) write(at, slots[column]);
  };
  const takeCoverage = (row: number, sums: Float64Array) => {
    if (!coverage) return;
    eachOutput(row, (at, slot) => {
      const share = sums[2 * slot + 1] / coverage.whole[row];
      coverage.data[at] = share > 1 - 1e-12 ? 1 : share;
    });
  };
  const takeMean = (row: number, sums: Float64Array) => {
    for (let column = 0, at = start + row * slots.length; column < slots.length; column++, at++) {
      if (slots[column] < 0 || (keepsGaps && Number.isNaN(values[at]))) continue;
      const value = typical * (sums[2 * slots[column]] / sums[2 * slots[column] + 1]);
      // Round-off must not take a mean out of the data's range.
      mean[at] = Math.max(low, Math.min(value, high));
    }
    if (totals) for (let slot = 0; slot < width; slot++) totals[row * width + slot] = sums[2 * slot + 1];
    if (!areas) takeCoverage(row, sums);
  };
  const takeVariance = (row: number, sums: Float64Array) =>
    eachOutput(row, (at, slot) => {
      const total = totals?.[row * width + slot] ?? 0;
      if (outputs.variance && !(keepsGaps && Number.isNaN(values[at])))
        outputs.variance[at] = sums[2 * slot + 1] / total / total;
    });

  const wanted = keepsGaps ? pairs : undefined;
  const plain: Layer[] = [{ pairs, wanted: coverage && !areas ? undefined : wanted, take: takeMean }];
  if (areas) plain.push({ pairs: areas, take: takeCoverage });
  return { plain, squared: spreads ? [{ pairs: spreads, wanted, take: takeVariance }] : [] };
}

/** The range of a plane's valid samples, its greatest weight, and a power of two near the median magnitude that is not 0. */
function surveyOf({ globe, values, weights }: Samples, start: number) {
  const columns = globe.meridians.slots.length;
  const every = Math.ceil((globe.latitudes.length * columns) / 4000);
  const picked: number[] = [];
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  let heaviest = 0;
  let due = 1;
  for (let row = 0; row < globe.latitudes.length; row++) {
    for (let column = 0, at = start + row * columns; column < columns; column++, at++) {
      if (Number.isNaN(values[at])) continue;
      const value = values[at];
      if (value < low) low = value;
      if (value > high) high = value;
      if (weights && weights[at] > heaviest) heaviest = weights[at];
      if (value === 0 || !Number.isFinite(value) || --due > 0) continue;
      picked.push(Math.abs(value));
      due = every;
    }
  }
  const median = picked.length > 0 ? valueOfRank(Float64Array.from(picked), picked.length >> 1) : 1;
  return { low, high, heaviest, typical: 2 ** Math.floor(Math.log2(median)) };
}
