// Sums each output with the kernel at that output's own width, and each sample by the length of x that it stands for.
import { viewOf } from "../smooth/stages/stage.js";
import type { Nodes } from "../smooth/uneven/nodes.js";
import { smoothLines } from "../smooth/uneven/smooth-lines.js";
import { checkReach, type Kernel } from "./kernel.js";
import type { Shape } from "./shapes.js";
import type { Extent, Spectrum } from "./spectrum.js";

export function convolveExactly(spectrum: Spectrum, kernel: Kernel, extent: Extent): Float64Array {
  checkOverhang(spectrum, kernel.shape?.reach ?? 1, extent);
  const result = kernel.shape
    ? meansOf(spectrum, kernel.shape, extent)
    : new Float64Array(extent.last - extent.first + 1);
  for (let i = extent.first; i <= extent.last; i++) {
    if (spectrum.width(i) === 0) result[i - extent.first] = spectrum.value(i);
    else if (!kernel.shape)
      result[i - extent.first] = sumByTaps(spectrum, i, kernel.taps(spectrum.width(i) / spectrum.spacing(i)));
  }
  return result;
}

/** Refuses a width that would sum millions of samples beyond an end. */
function checkOverhang(spectrum: Spectrum, reach: number, extent: Extent): void {
  const { x, widths, last } = spectrum;
  const [before, after] = [spectrum.spacing(-1), spectrum.spacing(last + 1)];
  for (let i = Math.min(Math.max(extent.first, 0), last); i <= Math.max(Math.min(extent.last, last), 0); i++) {
    checkReach((reach * widths[i] - (x[i] - x[0])) / before, widths[i] / before);
    checkReach((reach * widths[i] - (x[last] - x[i])) / after, widths[i] / after);
  }
}

/** A named kernel gives the mean that `smooth` takes along an uneven axis. */
function meansOf(spectrum: Spectrum, shape: Shape, { first, last }: Extent): Float64Array {
  let [low, high] = [first, last];
  for (let i = first; i <= last; i++) {
    const [centre, reach] = [spectrum.position(i), shape.reach * spectrum.width(i)];
    while (centre - spectrum.position(low) <= reach) low--;
    while (spectrum.position(high) - centre <= reach) high++;
  }
  // A narrow Gaussian reaches a little further than its sigma says.
  [low, high] = [low - 1, high + 1];
  const count = high - low + 1;
  const [x, below, above, shares, widths, samples, means] = Array.from({ length: 7 }, () => new Float64Array(count));
  const step = spectrum.spacing(first);
  for (let node = 0, i = low; node < count; node++, i++) {
    x[node] = spectrum.position(i);
    below[node] = (x[node] - spectrum.position(i - 1)) / 2;
    above[node] = (spectrum.position(i + 1) - x[node]) / 2;
    shares[node] = (below[node] + above[node]) / step;
    widths[node] = spectrum.width(i);
    samples[node] = spectrum.value(i);
  }
  const cells = { below, above, shares };
  const [start, end] = [first - low, last - low + 1];
  const nodes: Nodes = { x, cells, start, end, offset: 0, first: 0, own: [0, count] };
  const weighting = shape.weighting(widths, { positions: x, cells, step, isOnGrid: false, scale: 1 });
  const block = { values: viewOf({ data: samples, shape: [count] }) };
  const result = { data: means, shape: [count] };
  smoothLines({ axis: 0, nodes, weighting, block, result, options: { preserveNan: false } });
  return means.slice(start, end);
}

/**
 * Lays the taps out at the local spacing, and interpolates them linearly at each sample. By `convolve`'s rule, the weight that
 * did not land on valid samples goes to their mean, weighted by |k|.
 */
function sumByTaps(spectrum: Spectrum, i: number, taps: Float64Array): number {
  const [centre, spacing, middle] = [spectrum.position(i), spectrum.spacing(i), taps.length >> 1];
  const tap = (index: number) => (index >= 0 && index < taps.length ? taps[index] : 0);
  let [j, sum, landed, absoluteSum, absolute] = [i, 0, 0, 0, 0];
  while (centre - spectrum.position(j - 1) <= (taps.length - middle) * spacing) j--;
  for (; spectrum.position(j) - centre <= (middle + 1) * spacing; j++) {
    const place = middle + (centre - spectrum.position(j)) / spacing;
    const lower = Math.floor(place + 1e-6);
    // Rounding in an even x must not give a zero tap a weight, or it would touch gaps and Infinity.
    const share = place - lower < 1e-6 ? 0 : place - lower;
    const weight = ((tap(lower) + share * (tap(lower + 1) - tap(lower))) * spectrum.spacing(j)) / spacing;
    const value = spectrum.value(j);
    if (weight === 0 || Number.isNaN(value)) continue;
    sum += weight * value;
    landed += weight;
    absoluteSum += Math.abs(weight) * value;
    absolute += Math.abs(weight);
  }
  const total = taps.reduce((all, value) => all + value);
  return Number.isFinite(sum) ? sum + (total - landed) * (absoluteSum / absolute) : sum;
}
