// The usual step of an axis.
import { valueOfRank } from "../rank.js";
import { evenAxisOf } from "./even.js";
import { distinctOf } from "./order.js";
import { remembered } from "./remembered.js";

/** Past this length, selecting among all the steps takes as long as smoothing. */
const LONG_AXIS = 50_000;

/**
 * The median distance between neighbouring coordinates that differ, in whatever order they come. 0 if there is none. For an
 * even axis it is that axis's step, free of rounding.
 */
export function medianStep(coords: Float64Array): number {
  const even = evenAxisOf(coords);
  return even ? Math.abs(even.step) : medianOfSteps(coords);
}

const medianOfSteps = remembered((coords) => {
  const quick = coords.length > LONG_AXIS ? bracketedMedianStep(coords) : undefined;
  if (quick !== undefined) return quick;
  const distinct = distinctOf(coords);
  const count = distinct.length - 1;
  if (count < 1) return 0;
  const steps = new Float64Array(count);
  for (let i = 0; i < count; i++) steps[i] = Math.abs(distinct[i + 1] - distinct[i]);
  const upper = valueOfRank(steps, count >> 1);
  return count % 2 === 1 ? upper : (upper + valueOfRank(steps, (count >> 1) - 1)) / 2;
});

/** This many steps are sampled. The median of all lies within 90 ranks of theirs, 4 standard errors, almost always. */
const [SAMPLES, MARGIN] = [2001, 90];

/**
 * The median non-zero step of a long axis, in one pass: a sample of the steps brackets it, and only those inside the bracket
 * are kept. Undefined where the coordinates are not in order, or the bracket has missed.
 */
function bracketedMedianStep(coords: Float64Array): number | undefined {
  const last = coords.length - 1;
  const direction = Math.sign(coords[last] - coords[0]);
  // Multiples of the golden ratio fall in step with no period.
  const sample = Float64Array.from({ length: SAMPLES }, (_, k) => {
    const i = Math.floor(((k * 0.6180339887498949) % 1) * last);
    return direction * (coords[i + 1] - coords[i]);
  })
    .filter((step) => step > 0)
    .sort();
  if (sample.length < SAMPLES / 2) return undefined;
  const [low, high] = [sample[(sample.length >> 1) - MARGIN], sample[(sample.length >> 1) + MARGIN]];
  const inside = new Float64Array(low === high ? 1 : coords.length >> 2);
  const { positive, upToLow, belowLow, kept, belowHigh, upToHigh } = countSteps(coords, direction, low, high, inside);
  if (positive < 0 || kept < belowHigh - upToLow) return undefined;
  const stepOfRank = (rank: number) => {
    if (rank < belowLow || rank >= upToHigh) return Number.NaN;
    if (rank < upToLow || rank >= belowHigh) return rank < upToLow ? low : high;
    return valueOfRank(inside.subarray(0, kept), rank - upToLow);
  };
  return (stepOfRank(positive >> 1) + stepOfRank((positive - 1) >> 1)) / 2 || undefined;
}

/** Counts the positive steps, and keeps those between the bounds while there is room. `positive` is −1 if one is not in order. */
function countSteps(coords: Float64Array, direction: number, low: number, high: number, inside: Float64Array) {
  const room = inside.length - 1;
  let zeros = 0;
  let belowLow = 0;
  let upToLow = 0;
  let belowHigh = 0;
  let upToHigh = 0;
  let kept = 0;
  let isOrdered = true;
  for (let i = 1; i < coords.length; i++) {
    const step = direction * (coords[i] - coords[i - 1]);
    if (!(step > 0)) {
      isOrdered &&= step === 0;
      zeros++;
      continue;
    }
    // These comparisons cannot be predicted, so they are counted without a branch.
    const isAboveLow = Number(step > low) | 0;
    const isBelowHigh = Number(step < high) | 0;
    belowLow += Number(step < low) | 0;
    upToLow += 1 - isAboveLow;
    belowHigh += isBelowHigh;
    upToHigh += Number(step <= high) | 0;
    inside[kept] = step;
    if (kept < room) kept += isAboveLow & isBelowHigh;
  }
  return { positive: isOrdered ? coords.length - 1 - zeros : -1, belowLow, upToLow, belowHigh, upToHigh, kept };
}
