import { checkReach, type Kernel } from "./kernel.js";
import { isUndersampled, matchMoments, type Shape } from "./shapes.js";
import type { Span, Spectrum } from "./spectrum.js";

/** The weights of one output, for `count` samples from index `first` on. One window is filled again for each output. */
class Window {
  first = 0;
  count = 0;
  weights = new Float64Array(64);
  /** What the weights would sum to with no gap and no error of quadrature. */
  total = 1;

  /** Covers the samples from `below` under to `above` over sample i, in x's units, and `extra` more on each side. */
  cover(spectrum: Spectrum, i: number, below: number, above: number, extra: number): void {
    const center = spectrum.position(i);
    let [first, last] = [i, i];
    while (center - spectrum.position(first - 1) <= below) first--;
    while (spectrum.position(last + 1) - center <= above) last++;
    this.first = first - extra;
    this.count = last - first + 1 + 2 * extra;
    if (this.count > this.weights.length) this.weights = new Float64Array(2 * this.count);
  }
}

/** Sums each output with the kernel at that output's own width. */
export function convolveExactly(spectrum: Spectrum, kernel: Kernel, span: Span): Float64Array {
  const result = new Float64Array(span.last - span.first + 1);
  const window = new Window();
  checkOverhang(spectrum, kernel.shape?.reach ?? 1, span);
  for (let i = span.first; i <= span.last; i++) {
    if (spectrum.width(i) === 0) {
      result[i - span.first] = spectrum.value(i);
      continue;
    }
    if (kernel.shape) weighByShape(window, spectrum, i, kernel.shape);
    else weighByTaps(window, spectrum, i, kernel.taps(spectrum.width(i) / spectrum.spacing(i)));
    result[i - span.first] = weightedSum(window, spectrum);
  }
  return result;
}

/** Refuses a width that would sum millions of samples beyond an end. */
function checkOverhang(spectrum: Spectrum, reach: number, span: Span): void {
  const { x, widths, last } = spectrum;
  const [before, after] = [spectrum.spacing(-1), spectrum.spacing(last + 1)];
  for (let i = Math.min(Math.max(span.first, 0), last); i <= Math.max(Math.min(span.last, last), 0); i++) {
    checkReach((reach * widths[i] - (x[i] - x[0])) / before, widths[i] / before);
    checkReach((reach * widths[i] - (x[last] - x[i])) / after, widths[i] / after);
  }
}

function weighByShape(window: Window, spectrum: Spectrum, i: number, shape: Shape): void {
  const width = spectrum.width(i);
  const center = spectrum.position(i);
  const spacing = spectrum.spacing(i);
  window.cover(spectrum, i, shape.reach * width, shape.reach * width, 2);
  const { first, count, weights } = window;
  let sum = 0;
  let offset = spectrum.position(first) - center;
  let from = (spectrum.position(first - 1) - center + offset) / 2;
  for (let j = 0; j < count; j++) {
    const next = spectrum.position(first + j + 1) - center;
    const to = (offset + next) / 2;
    weights[j] = shape.weigh(offset, from, to, width);
    sum += weights[j];
    from = to;
    offset = next;
  }
  for (let j = 0; j < count; j++) weights[j] /= sum;
  if (isUndersampled(shape, width / spacing) && isEvenAround(spectrum, i)) {
    matchMoments(weights, count, i - first, width / spacing);
  }
}

/** Whether the five samples around i are evenly spaced, to a tenth. */
function isEvenAround(spectrum: Spectrum, i: number): boolean {
  const spacing = spectrum.spacing(i);
  for (let j = i - 2; j < i + 2; j++) {
    if (Math.abs(spectrum.position(j + 1) - spectrum.position(j) - spacing) > 0.1 * spacing) return false;
  }
  return true;
}

/** Lays the taps out at the local spacing, and interpolates them linearly at each sample. */
function weighByTaps(window: Window, spectrum: Spectrum, i: number, taps: Float64Array): void {
  const center = spectrum.position(i);
  const spacing = spectrum.spacing(i);
  const middle = taps.length >> 1;
  window.cover(spectrum, i, (taps.length - middle) * spacing, (middle + 1) * spacing, 0);
  const tap = (index: number) => (index >= 0 && index < taps.length ? taps[index] : 0);
  for (let j = 0; j < window.count; j++) {
    const place = middle + (center - spectrum.position(window.first + j)) / spacing;
    const lower = Math.floor(place + 1e-6);
    // Rounding in an even x must not give a zero tap a weight, or it would touch gaps and Infinity.
    const share = place - lower < 1e-6 ? 0 : place - lower;
    const height = tap(lower) + share * (tap(lower + 1) - tap(lower));
    window.weights[j] = (height * spectrum.spacing(window.first + j)) / spacing;
  }
  window.total = taps.reduce((sum, value) => sum + value);
}

/** `convolve`'s rule: the weight that did not land on valid samples goes to their mean, weighted by |k|. */
function weightedSum({ first, count, weights, total }: Window, spectrum: Spectrum): number {
  let sum = 0;
  let landed = 0;
  let absoluteSum = 0;
  let absolute = 0;
  for (let j = 0; j < count; j++) {
    const weight = weights[j];
    const value = spectrum.value(first + j);
    if (weight === 0 || Number.isNaN(value)) continue;
    sum += weight * value;
    landed += weight;
    absoluteSum += Math.abs(weight) * value;
    absolute += Math.abs(weight);
  }
  return Number.isFinite(sum) ? sum + (total - landed) * (absoluteSum / absolute) : sum;
}
