// The variance of each output: Σ c² v, where a sample's c is the kernel there times the length of x that it stands for.
import type { Kernel } from "./kernel.js";
import type { Extent, Spectrum } from "./spectrum.js";

/** Runs of consecutive samples: the mean x of each, and over its valid samples Σ Δx and Σ v Δx². */
interface Level {
  x: Float64Array;
  lengths: Float64Array;
  squares: Float64Array;
}

/** Under a wide kernel, samples are taken in runs of up to this share of its width, so the time does not grow with that. */
const LONGEST_RUN = 1 / 32;
/** Widths are rounded to so many steps for each factor of e, so that their taps can be kept. */
const STEPS = 400;

/** `variance` is that of independent samples, in the order of the spectrum's. `known` has the answers at some samples, and else NaN. */
export function varianceOf(
  spectrum: Spectrum,
  variance: Float64Array,
  kernel: Kernel,
  extent: Extent,
  known?: Float64Array,
): Float64Array {
  const { x, y, last, boundary } = spectrum;
  const [lengths, own] = [new Float64Array(x.length), new Float64Array(x.length)];
  for (let i = 0; i <= last; i++) {
    if (Number.isNaN(y[i])) continue;
    lengths[i] = lengthOf(spectrum, i);
    own[i] = variance[i] * lengths[i] * lengths[i];
  }
  const levels: Level[] = [{ x, lengths, squares: own }];
  const profiles = new Map<number, Profile>();
  const result = new Float64Array(extent.last - extent.first + 1);
  const found = new Float64Array(2);
  let [key, profile] = [Number.NaN, profileOf(Float64Array.of(1), 0)];
  for (let i = extent.first; i <= extent.last; i++) {
    if (known && i >= 0 && i <= last && known[i] > 0) {
      result[i - extent.first] = known[i];
      continue;
    }
    const centre = spectrum.position(i);
    const spacing = i < 0 || i > last ? spectrum.spacing(i) : lengths[i] || lengthOf(spectrum, i);
    const width = spectrum.width(i) / spacing;
    if (width !== key && !(kernel.shape && Math.abs(width - key) * STEPS < key / 2)) {
      key = kernel.shape ? Math.exp(Math.round(STEPS * Math.log(width)) / STEPS) : width;
      if (profiles.size > 2000) profiles.clear();
      profile = profiles.get(key) ?? profileOf(kernel.taps(key), key);
      profiles.set(key, profile);
      while (levels.length <= profile.depth) levels.push(halved(levels[levels.length - 1]));
    }
    const { taps, sums, middle, depth, total, magnitude } = profile;
    sumWindow(levels[depth], Math.min(Math.max(i, 0), last) >> depth, centre, spacing, profile, found);
    let valid = found[0];
    let squares = found[1];
    for (let side = 0; side < 2 && boundary !== "ignore"; side++) {
      const end = side * last;
      const place = middle + (centre - x[end]) / spacing;
      // The taps up to the end's outer edge fall above it, and the rest below.
      const edge = place + 0.5 + ((0.5 - side) * spectrum.spacing(end)) / spacing;
      const above = interpolated(sums, Math.min(edge, sums.length - 1));
      const outside = side === 0 ? magnitude - above : above;
      if (boundary === "fill" || lengths[end] > 0) valid += outside;
      // "extend" repeats one sample, which is not independent of itself.
      if (boundary === "extend" && lengths[end] > 0 && outside > 0)
        squares +=
          outside * (outside + (2 * Math.abs(interpolated(taps, place + 1)) * lengths[end]) / spacing) * variance[end];
    }
    // Gaps take the mean of the rest, which scales it up if the kernel is itself a mean.
    result[i - extent.first] = Math.abs(total) > magnitude / 2 ? squares * (magnitude / valid) ** 2 : squares;
  }
  return result;
}

/** Writes Σ |c| and Σ c² v over the runs that the taps reach, among which is `own`. */
function sumWindow(
  { x, lengths, squares }: Level,
  own: number,
  centre: number,
  spacing: number,
  { taps, middle }: Profile,
  found: Float64Array,
): void {
  const rate = 1 / spacing;
  // Rounding in an even x must not give a zero tap a weight, or it would touch an unknown variance.
  const origin = middle + 1 + 1e-6;
  const end = taps.length - 1;
  let valid = 0;
  let sum = 0;
  let run = own;
  while (run > 0 && origin + (centre - x[run - 1]) * rate < end) run--;
  for (; run < x.length; run++) {
    const place = origin + (centre - x[run]) * rate;
    if (place < 0) break;
    if (place >= end) continue;
    const below = place | 0;
    const share = place - below;
    const tap = share < 2e-6 ? taps[below] : taps[below] + share * (taps[below + 1] - taps[below]);
    if (tap === 0) continue;
    valid += Math.abs(tap) * lengths[run];
    sum += tap * tap * squares[run];
  }
  found[0] = valid * rate;
  found[1] = sum * rate * rate;
}

/** The length of x that a sample stands for. Beside a break, that is the step on its other side. */
function lengthOf(spectrum: Spectrum, i: number): number {
  const centre = spectrum.position(i);
  const before = centre - spectrum.position(i - 1);
  const after = spectrum.position(i + 1) - centre;
  return Math.max(before, after) > 4 * Math.min(before, after) && Math.max(before, after) > spectrum.width(i)
    ? Math.min(before, after)
    : (before + after) / 2;
}

interface Profile {
  /** With a zero at each end. */
  taps: Float64Array;
  /** The sum of the magnitudes before each tap. */
  sums: Float64Array;
  middle: number;
  /** The level of the runs that suit it. */
  depth: number;
  total: number;
  magnitude: number;
}

function profileOf(given: Float64Array, width: number): Profile {
  const { length } = given;
  const [taps, sums] = [new Float64Array(length + 2), new Float64Array(length + 1)];
  taps.set(given, 1);
  for (let i = 0; i < length; i++) sums[i + 1] = sums[i] + Math.abs(given[i]);
  const depth = Math.max(0, Math.floor(Math.log2(Math.min(width, length) * LONGEST_RUN)));
  return { taps, sums, middle: length >> 1, depth, total: given.reduce((a, b) => a + b), magnitude: sums[length] };
}

/** The table's value at a place between its entries, with zeros past its ends. */
function interpolated(table: Float64Array, place: number): number {
  const below = Math.floor(place + 1e-6);
  if (below < -1 || below >= table.length) return 0;
  const share = place - below < 1e-6 ? 0 : place - below;
  return (below < 0 ? 0 : table[below]) * (1 - share) + (below + 1 < table.length ? table[below + 1] * share : 0);
}

function halved({ x, lengths, squares }: Level): Level {
  const pairs = (values: Float64Array, alone: number, factor = 1) => {
    const sums = new Float64Array((values.length + 1) >> 1);
    for (let i = 0; i < sums.length; i++) sums[i] = factor * (values[2 * i] + (values[2 * i + 1] ?? alone));
    return sums;
  };
  return { x: pairs(x, x[x.length - 1], 1 / 2), lengths: pairs(lengths, 0), squares: pairs(squares, 0) };
}
