// Judges each sample once, by its distance from the running median, in units of the robust deviation of those distances.
import { medianOf, robustSigmaOf, SIGMA_PER_MAD } from "../../arrays/rank.js";
import { defaultBackend } from "../../engine/backends/choice.js";
import type { Neighbours } from "./neighbours.js";
import { positionIn, type Residuals, Scan, type Survey, spreadOrdinal, survey } from "./survey.js";

/** The most samples from which the scatter about lines is estimated. */
const MOST_SAMPLED = 1024;
/** Where a larger share of the samples are their own median, the MAD is too small. */
const MOST_ZEROS = 0.1;
const MOST_LISTED = 2 ** 18;
const scratch = new Float64Array(MOST_SAMPLED);

export interface Verdict {
  /** Positions in the array. */
  outliers: number[];
  /** Absent where they are too many to list. */
  gaps?: number[];
  /** Whether a plane had no scatter to measure outliers by. */
  hasNoScatter: boolean;
}

/** Each plane has its own deviation. `neighbours` has an entry for each axis of the window, the widest first. */
export function judge(residuals: Residuals, neighbours: Neighbours[], limit: number): Verdict {
  const { values, medians, planes } = residuals;
  const rounding = values.BYTES_PER_ELEMENT === 4 ? 2 ** -24 : 1e-13;
  const scan = new Scan(defaultBackend().windowLoops());
  const verdict: Verdict = { outliers: [], gaps: [], hasNoScatter: false };
  for (const start of planes.starts) {
    const found = survey(residuals, start, limit, scan);
    const { mad, valid, unusual } = found;
    const isSound = found.zeros < MOST_ZEROS * valid;
    const some = someValid(residuals, start, found, isSound ? 5 : Math.min(Math.max(valid >> 5, 128), MOST_SAMPLED));
    const sigma = Math.max(SIGMA_PER_MAD * mad, isSound ? 0 : leastSigma(some, neighbours[0], SIGMA_PER_MAD * mad));
    // Round-off is not scatter.
    const hasScatter = sigma > rounding * medianOf(sizesAt(some, 1 + (some.length >> 3), (at) => values[at]));
    verdict.hasNoScatter ||= !hasScatter && valid > 0;
    for (let i = 0; i < unusual.length; i++) {
      const at = positionIn(planes, start, unusual[i]);
      const residual = values[at] - medians[at];
      if (Number.isNaN(values[at])) {
        if ((verdict.gaps?.push(at) ?? 0) > MOST_LISTED) verdict.gaps = undefined;
      } else if (!Number.isFinite(values[at])) verdict.outliers.push(at);
      else if (
        hasScatter &&
        Math.abs(residual) > limit * sigma &&
        !followsSlope(at, residual, neighbours, sigma, limit)
      )
        verdict.outliers.push(at);
    }
  }
  scan.loops.close();
  return verdict;
}

/** The positions of some samples with a finite residual. They are the same whether a gap's row is there or absent. */
function someValid(
  { values, medians, planes }: Residuals,
  start: number,
  { valid, unusual }: Survey,
  most: number,
): number[] {
  const count = Math.min(most, valid);
  const positions: number[] = [];
  for (let k = 0, next = 0, skipped = 0; k < count; k++) {
    const wanted = spreadOrdinal(k, count, valid);
    for (; next < unusual.length && unusual[next] <= wanted + skipped; next++) {
      const at = positionIn(planes, start, unusual[next]);
      if (!(Math.abs(values[at] - medians[at]) < Infinity)) skipped++;
    }
    positions.push(positionIn(planes, start, wanted + skipped));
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
  if (neighbours.every((line) => line.isLevel(at, sigma))) return false;
  let hasLines = false;
  for (const line of neighbours) {
    const own = line.typicalResidual(at);
    if (Number.isNaN(own)) continue;
    if (Math.abs(own) > limit * sigma || Math.abs(own - residual) < sigma) return false;
    hasLines = true;
  }
  return hasLines;
}
