// A first look at a peak, without a model. Samples are in ascending x, with the background taken out.
import type { Samples } from "../samples.js";

export interface Bump {
  readonly center: number;
  readonly height: number;
  readonly fwhm: number;
  /** Its signal-to-noise ratio, if the weights are inverse variances. */
  readonly significance: number;
}

/** The samples from index `from` up to, but without, `to`. */
interface Candidate {
  readonly from: number;
  readonly to: number;
  readonly significance: number;
  readonly sign: number;
}

/**
 * The most significant bump with one of the `signs`, or the one at `near`. Runs of every length compete by their
 * signal-to-noise ratio, so a broad, faint line beats the highest sample of the noise.
 */
export function findBump(samples: Samples, signs: readonly number[], near?: number): Bump {
  const count = samples.length;
  const sums = new Float64Array(count + 1);
  const weights = new Float64Array(count + 1);
  for (let i = 0; i < count; i++) {
    sums[i + 1] = sums[i] + samples.weight[i] * samples.y[i];
    weights[i + 1] = weights[i] + samples.weight[i];
  }
  const anchor = near === undefined ? undefined : nearestIndex(samples, near);
  let best: Candidate = { from: anchor ?? 0, to: (anchor ?? 0) + 1, significance: -Infinity, sign: signs[0] };
  for (let reach = 0; reach < count / 2; reach = Math.ceil(1.3 * reach + 0.1)) {
    const run = bestRun(sums, weights, reach, anchor ?? 0, anchor ?? count - 1, signs);
    const isBetter = run.significance > best.significance && isFilled(samples, run);
    if (isBetter) best = run;
    // Around a given place, a run that grew on would take in a stronger neighbour.
    if (anchor !== undefined && !isBetter && 2 * reach + 1 > 2 * (best.to - best.from)) break;
  }

  const blur = Math.floor((best.to - best.from) / 8);
  const level = (i: number) => {
    const [from, to] = [Math.max(i - blur, 0), Math.min(i + blur + 1, count)];
    const total = weights[to] - weights[from];
    return best.sign * (blur > 0 && total > 0 ? (sums[to] - sums[from]) / total : samples.y[i]);
  };
  let top = anchor ?? best.from;
  if (anchor === undefined) for (let i = best.from; i < best.to; i++) if (level(i) > level(top)) top = i;
  return {
    center: near ?? samples.x[top],
    height: best.sign * level(top),
    fwhm: fullWidth(samples, level, top),
    significance: best.significance,
  };
}

/** The most significant of the runs that reach `reach` samples either way from a middle between `first` and `last`. */
function bestRun(
  sums: Float64Array,
  weights: Float64Array,
  reach: number,
  first: number,
  last: number,
  signs: readonly number[],
): Candidate {
  const count = sums.length - 1;
  const onlySign = signs.length === 1 ? signs[0] : 0;
  let best: Candidate = { from: first, to: first + 1, significance: -Infinity, sign: signs[0] };
  for (let i = first; i <= last; i++) {
    const from = Math.max(i - reach, 0);
    const to = Math.min(i + reach + 1, count);
    const ratio = (sums[to] - sums[from]) / Math.sqrt(weights[to] - weights[from]);
    const significance = onlySign ? onlySign * ratio : Math.abs(ratio);
    if (significance > best.significance && ratio * ratio < Infinity) {
      best = { from, to, significance, sign: onlySign || (ratio < 0 ? -1 : 1) };
    }
  }
  return best;
}

/** Whether most of a run is above half its mean. One that takes in many narrow lines is not, however significant their sum. */
function isFilled({ y, weight }: Samples, { from, to, sign }: Candidate): boolean {
  let [sum, total, above] = [0, 0, 0];
  for (let i = from; i < to; i++) {
    sum += weight[i] * y[i];
    total += weight[i];
  }
  for (let i = from; i < to; i++) if (sign * (y[i] - sum / total / 2) > 0) above += weight[i];
  return to - from === 1 || above >= total / 2;
}

/** Twice the distance to half height on the nearer side, since the other may be blended with a neighbour. */
function fullWidth(samples: Samples, level: (i: number) => number, top: number): number {
  const last = samples.length - 1;
  const distances = [-1, 1].map((step) => {
    let i = top + step;
    while (i >= 0 && i <= last && level(i) > level(top) / 2) i += step;
    return i < 0 || i > last ? Infinity : Math.abs((samples.x[i] + samples.x[i - step]) / 2 - samples.x[top]);
  });
  const [from, to] = [Math.max(top - 2, 0), Math.min(top + 2, last)];
  const twoSamples = (2 * (samples.x[to] - samples.x[from])) / (to - from);
  const span = samples.x[last] - samples.x[0];
  return Math.min(Math.max(2 * Math.min(...distances), twoSamples), span / 2) || span / samples.length;
}

function nearestIndex(samples: Samples, x: number): number {
  return samples.x.reduce((best, own, i) => (Math.abs(own - x) < Math.abs(samples.x[best] - x) ? i : best), 0);
}
