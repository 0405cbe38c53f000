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

/** `variance` is that of independent samples, in the order of the spectrum's. */
export function varianceOf(spectrum: Spectrum, variance: Float64Array, kernel: Kernel, extent: Extent): Float64Array {
  const { x, y, last, boundary } = spectrum;
  const lengths = x.map((_, i) => (Number.isNaN(y[i]) ? 0 : lengthOf(spectrum, i)));
  const levels: Level[] = [{ x, lengths, squares: lengths.map((length, i) => length && variance[i] * length ** 2) }];
  const profiles = new Map<number, Profile>();
  return new Float64Array(extent.last - extent.first + 1).map((_, output) => {
    const i = output + extent.first;
    const [centre, spacing] = [spectrum.position(i), i < 0 || i > last ? spectrum.spacing(i) : lengthOf(spectrum, i)];
    const width = spectrum.width(i) / spacing;
    const key = kernel.shape ? Math.exp(Math.round(STEPS * Math.log(width)) / STEPS) : width;
    if (profiles.size > 2000) profiles.clear();
    if (!profiles.has(key)) profiles.set(key, profileOf(kernel.taps(key)));
    const { taps, sums, total, magnitude } = profiles.get(key) as Profile;
    const middle = taps.length >> 1;
    const depth = Math.max(0, Math.floor(Math.log2(Math.min(width, taps.length) * LONGEST_RUN)));
    while (levels.length <= depth) levels.push(halved(levels[levels.length - 1]));
    const level = levels[depth];
    const tapAt = (position: number) => interpolated(taps, middle + (centre - position) / spacing) / spacing;

    let [valid, squares] = [0, 0];
    let run = Math.min(Math.max(i, 0), last) >> depth;
    while (run > 0 && centre - level.x[run - 1] < (taps.length - middle) * spacing) run--;
    for (; run < level.x.length && level.x[run] - centre < (middle + 1) * spacing; run++) {
      const tap = tapAt(level.x[run]);
      if (tap === 0) continue;
      valid += Math.abs(tap) * level.lengths[run];
      squares += tap * tap * level.squares[run];
    }
    for (const end of boundary === "ignore" ? [] : [0, last]) {
      // The taps up to this place fall above the end's cell, and the rest below it.
      const place = middle + (centre - x[end]) / spacing + (end === 0 ? 0.5 : -0.5) * (spectrum.spacing(end) / spacing);
      const above = interpolated(sums, Math.min(place + 0.5, taps.length));
      const outside = end === 0 ? magnitude - above : above;
      if (boundary === "fill" || lengths[end] > 0) valid += outside;
      // "extend" repeats one sample, which is not independent of itself.
      if (boundary === "extend" && lengths[end] > 0 && outside > 0)
        squares += outside * (outside + 2 * Math.abs(tapAt(x[end])) * lengths[end]) * variance[end];
    }
    // Gaps take the mean of the rest, which scales it up if the kernel is itself a mean.
    return Math.abs(total) > magnitude / 2 ? squares * (magnitude / valid) ** 2 : squares;
  });
}

/** The length of x that a sample stands for. Beside a break, that is the step on its other side. */
function lengthOf(spectrum: Spectrum, i: number): number {
  const [before, after] = [
    spectrum.position(i) - spectrum.position(i - 1),
    spectrum.position(i + 1) - spectrum.position(i),
  ];
  return Math.max(before, after) > 4 * Math.min(before, after) && Math.max(before, after) > spectrum.width(i)
    ? Math.min(before, after)
    : (before + after) / 2;
}

/** Taps, with the sum of the magnitudes before each. */
interface Profile {
  taps: Float64Array;
  sums: Float64Array;
  total: number;
  magnitude: number;
}

function profileOf(taps: Float64Array): Profile {
  const sums = new Float64Array(taps.length + 1);
  for (let i = 0; i < taps.length; i++) sums[i + 1] = sums[i] + Math.abs(taps[i]);
  return { taps, sums, total: taps.reduce((a, b) => a + b), magnitude: sums[taps.length] };
}

/** The table's value at a place between its entries, with zeros past its ends. */
function interpolated(table: Float64Array, place: number): number {
  const below = Math.floor(place + 1e-6);
  if (below < -1 || below >= table.length) return 0;
  const share = place - below < 1e-6 ? 0 : place - below;
  return (below < 0 ? 0 : table[below]) * (1 - share) + (below + 1 < table.length ? table[below + 1] * share : 0);
}

function halved({ x, lengths, squares }: Level): Level {
  const pairs = (values: Float64Array, alone: number) =>
    new Float64Array((values.length + 1) >> 1).map((_, i) => values[2 * i] + (values[2 * i + 1] ?? alone));
  return { x: pairs(x, x[x.length - 1]).map((sum) => sum / 2), lengths: pairs(lengths, 0), squares: pairs(squares, 0) };
}
