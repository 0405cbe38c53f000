// `convolve` as a naive loop, one window at a time, written from its definition and sharing no code with the engine.
// It takes lists or contiguous { data, shape }, and trusts its arguments.
import { fromLists, positionsOf, sizeOf, sum } from "./arrays.js";

const modulo = (i, period) => ((i % period) + period) % period;

/** The sample that stands at index i of an axis of length n, under each boundary that repeats the data. */
const FOLD = {
  extend: (i, n) => Math.max(0, Math.min(n - 1, i)),
  wrap: (i, n) => modulo(i, n),
  reflect: (i, n) => Math.min(modulo(i, 2 * n), modulo(-1 - i, 2 * n)),
  mirror: (i, n) => (n === 1 ? 0 : Math.min(modulo(i, 2 * n - 2), modulo(-i, 2 * n - 2))),
};

/**
 * Gives `{ data, shape, variance, coverage }` as `convolve` does, always in float64. `scale` and `varianceScale` hold
 * the magnitude that each output's error is measured against: see `expectWithinContract`.
 */
export function reference(data, kernel, options = {}) {
  const problem = problemOf(fromLists(data), fromLists(kernel), options);
  const { mode = "same" } = options;
  const margin = { same: 0, full: 1, valid: -1 }[mode];
  const shape = problem.shape.map((n, axis) => n + margin * (problem.extent[axis] - 1));
  // The sample under the kernel's centre, for the first output.
  const first = problem.extent.map((n) => ({ same: 0, full: -(n >> 1), valid: n - 1 - (n >> 1) })[mode]);
  const names = ["value", "variance", "coverage", "scale", "varianceScale"];
  const [value, variance, coverage, scale, varianceScale] = names.map(() => new Float64Array(sizeOf(shape)));
  const centre = [...first];
  for (let i = 0; i < value.length; i++) {
    const output = outputAt(problem, centre);
    value[i] = output.value;
    variance[i] = output.variance;
    coverage[i] = output.coverage;
    scale[i] = output.scale;
    varianceScale[i] = output.varianceScale;
    for (let axis = shape.length - 1; axis >= 0 && ++centre[axis] === first[axis] + shape[axis]; axis--)
      centre[axis] = first[axis];
  }
  return {
    data: value,
    shape,
    variance: options.variance ? { data: variance, shape } : undefined,
    coverage: options.coverage ? { data: coverage, shape } : undefined,
    scale,
    varianceScale,
  };
}

function problemOf(data, kernel, options) {
  const { fillValue = 0, nanTreatment = "interpolate", minCoverage = 0, preserveNan, normalizeKernel } = options;
  const [mask, weights, variance] = [options.mask, options.weights, options.variance].map((x) => fromLists(x)?.data);
  // One more sample follows the data's. It stands for padding and gaps that are filled.
  const filler = data.data.length;
  const withFiller = (list, usual, last) => {
    const longer = new Float64Array(filler + 1).fill(usual);
    longer.set(list ?? []);
    return longer.fill(last, filler);
  };
  const [x, w, v] = [withFiller(data.data, 0, fillValue), withFiller(weights, 1, 1), withFiller(variance, 0, 0)];
  const isMissing = x.map((_, i) => i < filler && (Number.isNaN(x[i]) || !(w[i] > 0) || (mask?.[i] ?? 0) !== 0));

  const axes = options.axes ?? data.shape.map((_, axis) => axis);
  const alongData = (list, other) => data.shape.map((_, axis) => list[axes.indexOf(axis)] ?? other);
  // Flipped, and centred at floor(n / 2).
  const reaches = positionsOf(kernel.shape).map((position) =>
    alongData(
      position.map((j, axis) => (kernel.shape[axis] >> 1) - j),
      0,
    ),
  );

  let boundaries = options.boundary ?? (weights ? "ignore" : "fill");
  if (!Array.isArray(boundaries)) boundaries = data.shape.map(() => boundaries);
  else if (boundaries.length === axes.length) boundaries = alongData(boundaries, "fill");
  if (Number.isNaN(fillValue)) boundaries = boundaries.map((rule) => (rule === "fill" ? "ignore" : rule));

  const taps = Float64Array.from(kernel.data);
  const medianOfValid = (list) => medianMagnitude(list.filter((_, i) => i < filler && !isMissing[i]));
  return {
    x,
    w,
    v,
    isMissing,
    filler,
    taps,
    reaches,
    boundaries,
    nanTreatment,
    minCoverage,
    preserveNan,
    shape: data.shape,
    here: data.shape.map(() => 0),
    extent: alongData(kernel.shape, 1),
    divisor: divisorOf(kernel, normalizeKernel),
    typical: medianOfValid(x),
    typicalVariance: variance && medianOfValid(v),
    // Room for one window: its valid taps and their samples, and each sample's gain and the size of that.
    validTaps: new Float64Array(taps.length),
    validSamples: new Int32Array(taps.length),
    gains: new Float64Array(filler + 1),
    sizes: new Float64Array(filler + 1),
  };
}

function divisorOf(kernel, normalizeKernel) {
  if (normalizeKernel === true) return sum(kernel.data);
  return normalizeKernel ? normalizeKernel(kernel) : 1;
}

function medianMagnitude(values) {
  const sorted = values
    .filter((x) => x !== 0 && Number.isFinite(x))
    .map(Math.abs)
    .sort();
  return sorted[sorted.length >> 1] ?? 0;
}

/** The boundaries that give no sample. Where two meet, the lower number wins. */
const OUTSIDE = { none: -3, ignore: -2, fill: -1 };

/** What lies at `centre + reach`: a sample's index, or one of `OUTSIDE`. */
function lookUp({ shape, boundaries }, centre, reach) {
  let outside = 0;
  let flat = 0;
  for (let axis = 0; axis < shape.length; axis++) {
    let i = centre[axis] + reach[axis];
    if (i < 0 || i >= shape[axis]) {
      if (boundaries[axis] in FOLD) i = FOLD[boundaries[axis]](i, shape[axis]);
      else outside = Math.min(outside, OUTSIDE[boundaries[axis]]);
    }
    flat = flat * shape[axis] + i;
  }
  return outside || flat;
}

/** Lists the window's valid non-zero taps, and sums the missing ones; undefined if the kernel leaves a "none" boundary. */
function windowAt(problem, centre) {
  const { taps, reaches, isMissing, validTaps, validSamples } = problem;
  const window = { count: 0, covered: 0, lost: 0, sumK: 0, sumMissingK: 0, hasGap: false };
  for (let tap = 0; tap < taps.length; tap++) {
    const found = lookUp(problem, centre, reaches[tap]);
    if (found === OUTSIDE.none) return undefined;
    const k = taps[tap];
    if (k === 0) continue;
    const isGap = found >= 0 && isMissing[found] === 1;
    const isFilled = found === OUTSIDE.fill || (isGap && problem.nanTreatment === "fill");
    if (isFilled || (found >= 0 && !isGap)) {
      validTaps[window.count] = k;
      validSamples[window.count++] = isFilled ? problem.filler : found;
      window.covered += Math.abs(k);
    } else {
      window.lost += Math.abs(k);
      window.sumMissingK += k;
    }
    window.sumK += k;
    window.hasGap ||= isGap;
  }
  return window;
}

function outputAt(problem, centre) {
  const window = windowAt(problem, centre);
  const output = { value: 0, variance: 0, coverage: 0, scale: 0, varianceScale: 0 };
  if (window) {
    output.coverage = window.lost === 0 ? 1 : window.covered / (window.covered + window.lost);
    const isPoisoned = window.hasGap && problem.nanTreatment === "propagate";
    if (isPoisoned || output.coverage === 0 || output.coverage < problem.minCoverage) output.value = NaN;
    else combine(problem, window, output);
  }
  const isInside = () => centre.every((i, axis) => i >= 0 && i < problem.shape[axis]);
  if (problem.preserveNan && isInside() && problem.isMissing[lookUp(problem, centre, problem.here)]) output.value = NaN;
  if (Number.isNaN(output.value)) output.variance = NaN;
  return output;
}

/** The output's value, and its variance: each valid tap has a gain, and the value is the sum of gain · x. */
function combine(problem, { count, covered, lost, sumK, sumMissingK }, output) {
  const { x, w, v, validTaps, validSamples, gains, sizes, divisor, typicalVariance } = problem;
  let sumKW = 0;
  let sumKWX = 0;
  let sumAbsKX = 0;
  let isWeighted = false;
  for (let i = 0; i < count; i++) {
    const k = validTaps[i];
    const sample = validSamples[i];
    sumKW += k * w[sample];
    sumKWX += k * w[sample] * x[sample];
    sumAbsKX += Math.abs(k) * x[sample];
    isWeighted ||= w[sample] !== 1;
  }
  const isRatio = isWeighted || (lost > 0 && problem.nanTreatment === "renormalize");
  const isInterpolated = !isRatio && sumMissingK !== 0;
  let value = sumKWX;
  if (isRatio) value = sumKW === 0 ? NaN : (sumK * sumKWX) / sumKW;
  if (isInterpolated) value += (sumMissingK * sumAbsKX) / covered;

  let magnitude = 0;
  for (let i = 0; i < count; i++) {
    const k = validTaps[i];
    const sample = validSamples[i];
    // A tap's gain is its own, plus what it takes over from the missing taps.
    const own = isRatio ? sumK * ((k * w[sample]) / sumKW) : k;
    const takenOver = isInterpolated ? sumMissingK * (Math.abs(k) / covered) : 0;
    const size = (Math.abs(own) + Math.abs(takenOver)) / Math.abs(divisor);
    magnitude += size * Math.abs(x[sample]);
    if (typicalVariance === undefined) continue;
    // Taps that land on one sample are added before squaring.
    gains[sample] += (own + takenOver) / divisor;
    sizes[sample] += size;
  }
  output.value = value / divisor;
  output.scale = Math.max(magnitude, (problem.typical * (covered + lost)) / Math.abs(divisor));
  if (typicalVariance === undefined) return;

  for (let i = 0; i < count; i++) {
    const sample = validSamples[i];
    if (sizes[sample] === 0) continue;
    output.variance += gains[sample] ** 2 * v[sample];
    output.varianceScale += sizes[sample] ** 2 * v[sample];
    gains[sample] = sizes[sample] = 0;
  }
  problem.sumOfSquares ??= sum(problem.taps.map((k) => (k / divisor) ** 2));
  output.varianceScale = Math.max(output.varianceScale, typicalVariance * problem.sumOfSquares);
}
