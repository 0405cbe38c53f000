// Judges each sample once, by its distance from the running median, in units of the robust deviation of those distances.
import { medianOf, robustSigmaOf, SIGMA_PER_MAD, valueOfRank } from "../../arrays/rank.js";
import type { FloatArray } from "../../arrays/types.js";
import type { Planes } from "../statistics/planes.js";
import type { Neighbours } from "./neighbours.js";

export interface Evidence {
  /** Row-major, with NaN at gaps. */
  values: FloatArray;
  medians: FloatArray;
  planes: Planes;
  /** One for each axis of the window, the widest first. */
  neighbours: Neighbours[];
}

/** A larger plane's MAD is bracketed by a sample of this size, with a margin of four standard errors in ranks. */
const [SAMPLE, MARGIN] = [2001, 90];

const scratch = new Float64Array(SAMPLE);

/** The outliers' positions, and whether a plane had no scatter to measure them by. Each plane has its own deviation. */
export function outliersOf(evidence: Evidence, limit: number): { outliers: number[]; hasNoScatter: boolean } {
  const { values, medians, planes, neighbours } = evidence;
  const rounding = values instanceof Float32Array ? 2 ** -24 : 1e-13;
  const outliers: number[] = [];
  let hasNoScatter = false;
  for (const start of planes.starts) {
    const { mad, valid, suspects } = survey(evidence, start, limit);
    const some = spreadOver(evidence, start, valid, Math.min(Math.max(valid >> 4, 128), 1024));
    const sigma = Math.max(SIGMA_PER_MAD * mad, leastSigma(some, neighbours[0], SIGMA_PER_MAD * mad));
    // Round-off is not scatter.
    const hasScatter = sigma > rounding * medianOf(sizesAt(some, 8, (at) => values[at]));
    hasNoScatter ||= !hasScatter && valid > 0;
    for (const at of suspects) {
      const residual = values[at] - medians[at];
      if (!Number.isFinite(values[at])) outliers.push(at);
      else if (
        hasScatter &&
        Math.abs(residual) > limit * sigma &&
        !followsSlope(at, residual, neighbours, sigma, limit)
      )
        outliers.push(at);
    }
  }
  return { outliers, hasNoScatter };
}

/**
 * The positions of up to `most` of a plane's `valid` samples that have a finite residual, or of any if that is its size.
 * Each is one of a run of them, picked by the golden ratio, which falls in step with no period.
 */
function spreadOver({ values, medians, planes }: Evidence, start: number, valid: number, most: number): number[] {
  const { rows, width, step } = planes;
  const count = Math.min(most, valid);
  const ordinalOf = (k: number) => Math.floor(((k + ((k * 0.6180339887498949) % 1)) * valid) / count);
  const positions: number[] = [];
  if (valid === rows.length * width) {
    for (let k = 0; k < count; k++) {
      const i = ordinalOf(k);
      positions.push(start + rows[Math.floor(i / width)] + (i % width) * step);
    }
    return positions;
  }
  let passed = 0;
  let wanted = 0;
  for (const row of rows) {
    for (let at = start + row, end = at + width * step; at < end; at += step) {
      if (!(Math.abs(values[at] - medians[at]) < Infinity)) continue;
      for (; wanted === passed; wanted = ordinalOf(positions.length)) positions.push(at);
      passed++;
    }
  }
  return positions;
}

/** The finite magnitudes of a measure at every so many positions. They last until the next call. */
function sizesAt(positions: number[], every: number, measure: (at: number) => number): Float64Array {
  let count = 0;
  for (let k = 0; k < positions.length; k += every) {
    scratch[count] = Math.abs(measure(positions[k]));
    if (scratch[count] < Infinity) count++;
  }
  return scratch.subarray(0, count);
}

/** A plane's median distance, how many distances are finite, and the samples that may be too far. */
function survey(evidence: Evidence, start: number, limit: number) {
  const { values, medians, planes } = evidence;
  const size = planes.rows.length * planes.width;
  const sample = sizesAt(
    spreadOver(evidence, start, size, size > SAMPLE ? Math.min(SAMPLE, size >> 2) : size),
    1,
    (at) => values[at] - medians[at],
  );
  if (size <= SAMPLE) {
    const mad = medianOf(sample);
    return { mad, ...scan(evidence, start, 0, -1, limit * SIGMA_PER_MAD * mad || 0, 0) };
  }
  const middle = sample.length >> 1;
  const margin = Math.ceil(MARGIN * Math.sqrt(sample.length / SAMPLE));
  const everything = [0, Number.MAX_VALUE];
  let [low, high] =
    middle > margin + 1 ? [-margin, margin].map((shift) => valueOfRank(sample, middle + shift)) : everything;
  for (let room = size >> 2; ; [low, high, room] = [...everything, size]) {
    const found = scan(evidence, start, low, high, limit * SIGMA_PER_MAD * low, low === high ? 0 : room);
    const { valid, below, inside, kept } = found;
    if (valid === 0) return { mad: Number.NaN, ...found };
    const ranks = [(valid - 1) >> 1, valid >> 1].map((rank) => rank - below);
    if (ranks[0] < 0 || ranks[1] >= inside || (low < high && inside > room)) continue;
    const [lower, upper] = ranks.map((rank) => (low === high ? low : valueOfRank(kept.subarray(0, inside), rank)));
    return { mad: (lower + upper) / 2, ...found };
  }
}

/** Counts the finite distances, keeps those from `low` to `high` while there is room, and lists those past `far`. */
function scan(
  { values, medians, planes }: Evidence,
  start: number,
  low: number,
  high: number,
  far: number,
  room: number,
) {
  const { rows, width, step } = planes;
  const kept = new Float64Array(room + 1);
  const suspects: number[] = [];
  let valid = rows.length * width;
  let below = 0;
  let inside = 0;
  for (const row of rows) {
    for (let at = start + row, end = at + width * step; at < end; at += step) {
      const distance = Math.abs(values[at] - medians[at]);
      if (!(distance <= far)) {
        if (!(distance < Infinity)) valid--;
        if (distance > far || Math.abs(values[at]) === Infinity) suspects.push(at);
      }
      // These comparisons cannot be predicted, so they are counted without a branch.
      const isBelow = Number(distance < low) | 0;
      below += isBelow;
      kept[Math.min(inside, room)] = distance;
      inside += (Number(distance <= high) | 0) - isBelow;
    }
  }
  return { valid, below, inside, kept, suspects };
}

/**
 * In a short window, or on a steep trend, many a sample is its own median, and the MAD is far too small. The scatter about
 * the line through a sample's two neighbours then gives the noise. That about a longer line allows for the curvature that
 * a median misses at each peak.
 */
function leastSigma(positions: number[], line: Neighbours, sigma: number): number {
  const scatterAt = (reach: number, every: number) => {
    const residuals = sizesAt(positions, every, (at) => line.residual(at, -reach, reach));
    return { scatter: robustSigmaOf(residuals, 0) / Math.sqrt(1.5) || 0, error: 2 / Math.sqrt(residuals.length) };
  };
  const noise = scatterAt(1, 1);
  const curvature = scatterAt(Math.ceil(line.radius / 2), positions.length > 64 ? 2 : 1).scatter;
  return Math.max(noise.scatter > (1 + noise.error) * sigma ? noise.scatter : 0, 0.6 * curvature);
}

/** Whether a slope explains the residual: the neighbours' lines miss the median clearly along every axis, and not the sample. */
function followsSlope(at: number, residual: number, neighbours: Neighbours[], sigma: number, limit: number): boolean {
  let hasLines = false;
  for (const line of neighbours) {
    const own = line.typicalResidual(at);
    if (Number.isNaN(own)) continue;
    if (Math.abs(own) > limit * sigma || Math.abs(own - residual) < sigma) return false;
    hasLines = true;
  }
  return hasLines;
}
