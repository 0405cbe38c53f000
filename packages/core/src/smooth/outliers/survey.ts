// One pass over a plane's distances from the running median. It finds their own median exactly, and the samples to judge.
import { medianOf, SIGMA_PER_MAD, valueOfRank } from "../../arrays/rank.js";
import type { FloatArray } from "../../arrays/types.js";
import type { WindowLoops } from "../../engine/problem/windows.js";
import type { Planes } from "../statistics/planes.js";

export interface Residuals {
  /** Row-major, with NaN at gaps. */
  values: FloatArray;
  medians: FloatArray;
  planes: Planes;
}

export interface Survey {
  /** The median of the finite distances, and their number. */
  mad: number;
  valid: number;
  /** How many are 0. */
  zeros: number;
  /** In order, the ordinals in the plane of the samples whose distance is not finite, or may be past the limit. */
  unusual: Int32Array;
}

/** The median of a larger plane is first bracketed by a sample. */
const LARGEST_UNSAMPLED = 512;

/** The position of a plane's sample. */
export function positionIn({ rows, width, step }: Planes, start: number, ordinal: number): number {
  const row = ordinal < width ? 0 : (ordinal / width) | 0;
  return start + rows[row] + (ordinal - row * width) * step;
}

/** The k-th of `count` ordinals below `size`: one from each equal run, by the golden ratio, which falls in step with no period. */
export function spreadOrdinal(k: number, count: number, size: number): number {
  const turns = k * 0.6180339887498949;
  return Math.floor(((k + turns - Math.floor(turns)) * size) / count);
}

/** A row is scanned this many samples at a time, so that the lists have room. */
const STRETCH = 4096;
/** A shorter stretch does not repay copying it to the back end. */
const FEWEST_COPIED = 256;

/** What a scan looks for and has found. Its lists grow, and serve each plane in turn. */
export class Scan {
  /** The bracket of the median distance, and the distance past which a sample is unusual. */
  readonly bounds = new Float64Array(3);
  zeros = 0;
  below = 0;
  inside = 0;
  listed = 0;
  kept = new Float64Array(0);
  unusual = new Int32Array(0);

  constructor(readonly loops: WindowLoops) {}

  makeRoom(count: number): void {
    if (this.inside + count >= this.kept.length) {
      const kept = new Float64Array(2 * (this.inside + count));
      kept.set(this.kept);
      this.kept = kept;
    }
    if (this.listed + count >= this.unusual.length) {
      const unusual = new Int32Array(2 * (this.listed + count));
      unusual.set(this.unusual);
      this.unusual = unusual;
    }
  }
}

/** It lasts until the next survey with the same `scan`. */
export function survey(residuals: Residuals, start: number, limit: number, scan: Scan): Survey {
  const { rows, width, step } = residuals.planes;
  const size = rows.length * width;
  const isExact = size <= LARGEST_UNSAMPLED;
  for (let [low, high] = bracketOf(residuals, start, size, scan); ; [low, high] = [0, Number.MAX_VALUE]) {
    scan.bounds.set([low, high, Math.min(limit * SIGMA_PER_MAD * low, Number.MAX_VALUE)]);
    scan.zeros = scan.below = scan.inside = scan.listed = 0;
    for (let row = 0; row < rows.length; row++) {
      for (let i = 0; i < width; i += STRETCH) {
        const count = Math.min(STRETCH, width - i);
        scan.makeRoom(count);
        const [at, ordinal] = [start + rows[row] + i * step, row * width + i];
        const done = step === 1 && count >= FEWEST_COPIED ? scanQuickly(residuals, at, ordinal, count & ~1, scan) : 0;
        scanStretch(residuals, at + done, ordinal + done, count - done, scan);
      }
    }
    const unusual = scan.unusual.subarray(0, scan.listed);
    const valid = size - countNotFinite(residuals, start, unusual);
    if (isExact || valid === 0) return { mad: low, valid, zeros: scan.zeros, unusual };
    const [lower, upper] = [((valid - 1) >> 1) - scan.below, (valid >> 1) - scan.below];
    if (lower < 0 || upper >= scan.inside) continue;
    if (low === high) return { mad: low, valid, zeros: scan.zeros, unusual };
    const above = valueOfRank(scan.kept.subarray(0, scan.inside), upper);
    const below = lower === upper ? above : valueOfRank(scan.kept.subarray(0, upper), lower);
    return { mad: (below + above) / 2, valid, zeros: scan.zeros, unusual };
  }
}

function distanceAt({ values, medians, planes }: Residuals, start: number, ordinal: number): number {
  const at = positionIn(planes, start, ordinal);
  return Math.abs(values[at] - medians[at]);
}

function countNotFinite(residuals: Residuals, start: number, ordinals: Int32Array): number {
  let count = 0;
  for (let i = 0; i < ordinals.length; i++) if (!(distanceAt(residuals, start, ordinals[i]) < Infinity)) count++;
  return count;
}

/** Two distances that the median almost always lies between. In a small plane both are the median. */
function bracketOf(residuals: Residuals, start: number, size: number, scan: Scan): number[] {
  const wanted = size > LARGEST_UNSAMPLED ? Math.ceil(size ** (2 / 3)) : size;
  scan.inside = scan.listed = 0;
  scan.makeRoom(wanted);
  const { kept } = scan;
  let count = 0;
  for (let k = 0; k < wanted; k++) {
    kept[count] = distanceAt(residuals, start, wanted === size ? k : spreadOrdinal(k, wanted, size));
    if (kept[count] < Infinity) count++;
  }
  if (wanted === size) return new Array(2).fill(medianOf(kept.subarray(0, count)) || 0);
  // Three standard errors of the median's rank.
  const [middle, margin] = [count >> 1, Math.ceil(1.5 * Math.sqrt(count))];
  if (middle <= margin + 1) return [0, Number.MAX_VALUE];
  const high = valueOfRank(kept.subarray(0, count), middle + margin);
  return [valueOfRank(kept.subarray(0, middle + margin), middle - margin), high];
}

/** As `scanStretch`, if the back end has a loop for it. It gives the number of samples that it took. */
function scanQuickly({ values, medians }: Residuals, at: number, ordinal: number, count: number, scan: Scan): number {
  const found = scan.loops.scanDistances?.(
    values.subarray(at, at + count),
    medians.subarray(at, at + count),
    ordinal,
    scan.bounds,
  );
  if (!found) return 0;
  scan.kept.set(found.kept, scan.inside);
  scan.unusual.set(found.unusual, scan.listed);
  scan.zeros += found.zeros;
  scan.below += found.below;
  scan.inside += found.kept.length;
  scan.listed += found.unusual.length;
  return count;
}

/** Counts the distances below the bracket, keeps those inside it, and lists the unusual samples. */
function scanStretch(
  { values, medians, planes: { step } }: Residuals,
  first: number,
  ordinal: number,
  count: number,
  scan: Scan,
): void {
  const { kept, unusual, bounds } = scan;
  const low = bounds[0];
  const high = bounds[1];
  const far = bounds[2];
  let zeros = scan.zeros | 0;
  let below = scan.below | 0;
  let inside = scan.inside | 0;
  let listed = scan.listed | 0;
  for (let i = 0, at = first | 0; i < count; i++, at = (at + step) | 0) {
    const distance = Math.abs(values[at] - medians[at]);
    if (!(distance <= far)) unusual[listed++] = ordinal + i;
    // These comparisons cannot be predicted, so they are counted without a branch.
    const isBelow = Number(distance < low) | 0;
    zeros += Number(distance <= 0) | 0;
    below += isBelow;
    kept[inside] = distance;
    inside += (Number(distance <= high) | 0) - isBelow;
  }
  scan.zeros = zeros;
  scan.below = below;
  scan.inside = inside;
  scan.listed = listed;
}
