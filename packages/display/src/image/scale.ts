import { ArgumentError, describe, option, say, valueOfRank } from "@nanvolve/core/internal";
import { widen } from "../frame/axes.js";
import type { Range, Settings } from "../input/settings.js";
import type { Colormap, Stretch } from "../input/types.js";
import type { Binned } from "./plane.js";

/** How values become colours. */
export interface ColorScale {
  limits: Range;
  stretch: Stretch;
  colormap: Colormap;
  /** The share of the range over which an asinh stretch is nearly linear, where it is not the usual one. */
  softening?: number;
}

const PERCENTILES: Range = [0.5, 99.5];

/** Percentiles come from at most so many pixels, which puts the 99.5th within about 0.04 of its rank. */
const SAMPLE_SIZE = 40_000;

/** The share of the range over which the asinh stretch is nearly linear. It is astropy's default. */
const SOFTENING = 0.1;

/** A log scale of data that reach zero has no natural floor. It spans this ratio at most. */
const LOG_SPAN = 1000;

/** Peaks over this many times the range of the other pixels above them call for an asinh stretch; far higher ones are faults. */
const PEAKS: Range = [0.6, 1e5];

/** So does any peak, where the limits lie this many times as far above the median as below it. */
const SKEW = 10;

export const stretchRemark = ({ stretch }: ColorScale) => (stretch === "linear" ? "" : `, ${stretch} stretch`);

/** One scale for all of `planes`. The channels of a colour picture are not clipped unless the user asks, nor is the peak of a
 * view that the colours are fitted to. */
export function valueScale(planes: Binned[], settings: Settings, isColor: boolean, showsPeak = false): ColorScale {
  const { colormap = "viridis", stretch = "linear", limits } = settings;
  if (limits && stretch === "log" && limits[1] <= 0) {
    const rule = `is ${describe(limits)}, but a log stretch needs limits above 0`;
    throw new ArgumentError("limits", limits, rule, "raise them", say`use ${option("stretch", "asinh")}`);
  }
  if (limits) {
    const isFloorless = stretch === "log" && limits[0] <= 0;
    return { limits: isFloorless ? [limits[1] / LOG_SPAN, limits[1]] : limits, stretch, colormap };
  }
  const isKernel = planes.every(isKernelLike);
  const percentiles =
    settings.percentiles ?? (isColor || isKernel ? [0, 100] : showsPeak ? [PERCENTILES[0], 100] : PERCENTILES);
  const all = widen(limitsOf(planes, percentiles, Number.isFinite));
  // White means zero in "redblue", which is the way to show the negative lobes of a lone kernel.
  const isDiverging = settings.colormap ? colormap === "redblue" : isKernel && planes.length === 1;
  if (isDiverging && stretch === "linear" && all[0] < 0 && all[1] > 0) {
    const reach = Math.max(-all[0], all[1]);
    return { limits: [-reach, reach], stretch, colormap: "redblue" };
  }
  const isOpen = !(settings.stretch || settings.percentiles || isColor || isKernel);
  const peaked = isOpen && peakedScale(planes, all);
  if (peaked) return { ...peaked, stretch: "asinh", colormap };
  if (stretch !== "log" || all[0] > 0) return { limits: all, stretch, colormap };
  const [low, high] = limitsOf(planes, percentiles, (value) => value > 0 && value < Infinity);
  const positive = widen([Math.max(low, high / LOG_SPAN), high]);
  return positive[0] > 0 ? { limits: positive, stretch, colormap } : { limits: all, stretch: "linear", colormap };
}

/** Limits that reach the peaks, if those stand far above the usual `limits`. The stretch is linear up to the 90th percentile. */
function peakedScale(planes: Binned[], [low, high]: Range): Pick<ColorScale, "limits" | "softening"> | undefined {
  const sample = sampleOf(planes, Number.isFinite);
  const [median, knee] = [0.5, 0.9].map((share) => valueOfRank(sample, Math.floor(share * (sample.length - 1))));
  const least = high - median > SKEW * (median - low) ? 0 : PEAKS[0];
  const isPeak = (value: number) => value - high > least * (high - low);
  // The samples' range is known already, and holds that of the blocks.
  if (!planes.some(({ range }) => isPeak(range[1]))) return undefined;
  const peak = limitsOf(planes, [0, 100], Number.isFinite)[1];
  if (!isPeak(peak) || peak - high > PEAKS[1] * (high - low)) return undefined;
  return { limits: [low, peak], softening: Math.max(knee - low, (high - low) / 30) / (peak - low) };
}

/** A scale for differences: linear, and white at zero. Round-off in values within `limits` stays white too. */
export function differenceScale(planes: Binned[], { percentiles }: Settings, limits: Range): ColorScale {
  const [low, high] = limitsOf(planes, percentiles ?? PERCENTILES, Number.isFinite);
  const magnitude = Math.max(Math.abs(limits[0]), Math.abs(limits[1]));
  const largest = Math.max(-low, high);
  const reach = largest > 1e-12 * magnitude ? largest : (limits[1] - limits[0]) / 2;
  return { limits: widen([-reach, reach]), stretch: "linear", colormap: "redblue" };
}

/** Replaces each value by its place on the scale: 0 at the lower limit, 1 at the upper, and NaN for a gap. */
export function placeAll(values: Float64Array, { limits, stretch, softening = SOFTENING }: ColorScale): void {
  const low = limits[0];
  const high = limits[1];
  if (stretch === "log") {
    const length = Math.log(high) - Math.log(low);
    for (let i = 0; i < values.length; i++) values[i] = values[i] <= 0 ? -Infinity : Math.log(values[i] / low) / length;
    return;
  }
  for (let i = 0; i < values.length; i++) values[i] = (values[i] - low) / (high - low);
  if (stretch === "linear") return;
  const length = Math.asinh(1 / softening);
  for (let i = 0; i < values.length; i++) values[i] = Math.asinh(values[i] / softening) / length;
}

/** The value at a place on the scale. */
export function valueAt({ limits: [low, high], stretch, softening = SOFTENING }: ColorScale, place: number): number {
  if (stretch === "log") return low ** (1 - place) * high ** place;
  return low + (high - low) * (stretch === "asinh" ? softening * Math.sinh(place * Math.asinh(1 / softening)) : place);
}

/** The number from `low` to `high` with the fewest digits, ending in 5 or an even digit where it can. */
export function roundest(low: number, high: number): number {
  if (low <= 0 && high >= 0) return 0;
  const top = Math.floor(Math.log10(Math.max(-low, high)));
  for (let exponent = top; exponent > top - 16; exponent--) {
    for (const step of [1, 0.5, 0.2].map((share) => share * 10 ** exponent)) {
      const multiple = Math.ceil(low / step) * step;
      if (multiple <= high) return multiple;
    }
  }
  return low;
}

/** A kernel's few brightest pixels are its point, so they must not be clipped. Kernels are small or symmetric. */
function isKernelLike({ values, range }: Binned): boolean {
  const tolerance = 1e-6 * (range[1] - range[0]);
  return (
    values.length <= 1000 || values.every((value, i) => Math.abs(value - values[values.length - 1 - i]) <= tolerance)
  );
}

/** The percentiles of the values that pass `test`, or their extremes where the percentiles coincide. */
function limitsOf(planes: Binned[], [lower, upper]: Range, test: (value: number) => boolean): Range {
  const sample = sampleOf(planes, test);
  const last = sample.length - 1;
  const low = valueOfRank(sample, Math.floor((last * lower) / 100));
  const high = valueOfRank(sample, Math.ceil((last * upper) / 100));
  if (lower > 0 && upper < 100 && high - low > 1e-12 * Math.abs(high)) return [low, high];
  let [least, most] = [Infinity, -Infinity];
  for (const { values } of planes) {
    for (let i = 0; i < values.length; i++) {
      if (values[i] < least && test(values[i])) least = values[i];
      if (values[i] > most && test(values[i])) most = values[i];
    }
  }
  const limits: Range = [lower > 0 ? low : least, upper < 100 ? high : most];
  return limits[1] - limits[0] > 1e-12 * Math.abs(limits[1]) ? limits : [least, most];
}

function sampleOf(planes: Binned[], test: (value: number) => boolean): Float64Array {
  const total = planes.reduce((sum, { values }) => sum + values.length, 0);
  // An irrational step cannot fall in with the length of a row.
  const step = total <= SAMPLE_SIZE ? 1 : total / SAMPLE_SIZE + Math.SQRT2 / 10;
  const sample = new Float64Array(SAMPLE_SIZE + planes.length);
  let size = 0;
  for (const { values } of planes) {
    for (let at = 0; at < values.length; at += step) {
      const value = values[Math.floor(at)];
      if (test(value)) sample[size++] = value;
    }
  }
  return sample.subarray(0, size);
}
