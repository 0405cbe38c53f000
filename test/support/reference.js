// `convolve` as a naive loop, one window at a time, written from its definition and sharing no code with the engine.
// It takes lists or contiguous { data, shape }, and trusts its arguments.
import { fromLists, positionsOf, sum } from "./arrays.js";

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
  const outputs = positionsOf(shape).map((position) =>
    outputAt(
      problem,
      position.map((i, axis) => i + first[axis]),
    ),
  );
  const gather = (name) => Float64Array.from(outputs, (output) => output[name]);
  return {
    data: gather("value"),
    shape,
    variance: options.variance ? { data: gather("variance"), shape } : undefined,
    coverage: options.coverage ? { data: gather("coverage"), shape } : undefined,
    scale: gather("scale"),
    varianceScale: gather("varianceScale"),
  };
}

function problemOf(data, kernel, options) {
  const { fillValue = 0, nanTreatment = "interpolate", minCoverage = 0, preserveNan, normalizeKernel } = options;
  const [mask, weights, variance] = [options.mask, options.weights, options.variance].map((x) => fromLists(x)?.data);
  const samples = Array.from(data.data, (x, index) => {
    const w = weights?.[index] ?? 1;
    const isMissing = Number.isNaN(x) || !(w > 0) || (mask !== undefined && mask[index] !== 0);
    return { x, w, index, variance: variance?.[index] ?? 0, isMissing };
  });

  const axes = options.axes ?? data.shape.map((_, axis) => axis);
  const alongData = (list, other) => data.shape.map((_, axis) => list[axes.indexOf(axis)] ?? other);
  const taps = positionsOf(kernel.shape).map((position, flat) => ({
    k: kernel.data[flat],
    // Flipped, and centred at floor(n / 2).
    reach: alongData(
      position.map((j, axis) => (kernel.shape[axis] >> 1) - j),
      0,
    ),
  }));

  let boundaries = options.boundary ?? (weights ? "ignore" : "fill");
  if (!Array.isArray(boundaries)) boundaries = data.shape.map(() => boundaries);
  else if (boundaries.length !== data.shape.length) boundaries = alongData(boundaries, "fill");
  if (Number.isNaN(fillValue)) boundaries = boundaries.map((rule) => (rule === "fill" ? "ignore" : rule));

  const valid = samples.filter((sample) => !sample.isMissing);
  return {
    ...{ samples, taps, boundaries, fillValue, nanTreatment, minCoverage, preserveNan },
    shape: data.shape,
    extent: alongData(kernel.shape, 1),
    divisor: divisorOf(kernel, normalizeKernel),
    typical: medianMagnitude(valid.map(({ x }) => x)),
    typicalVariance: variance && medianMagnitude(valid.map((sample) => sample.variance)),
  };
}

function divisorOf(kernel, normalizeKernel) {
  if (normalizeKernel === true) return sum(kernel.data);
  return normalizeKernel ? normalizeKernel(kernel) : 1;
}

function medianMagnitude(values) {
  const sorted = Float64Array.from(
    values.filter((x) => x !== 0 && Number.isFinite(x)),
    Math.abs,
  ).sort();
  return sorted[sorted.length >> 1] ?? 0;
}

/** What lies at `centre + reach`: a sample, or "none", "ignore" or "fill", which beat each other in that order. */
function lookUp({ shape, boundaries, samples }, centre, reach) {
  const outside = [];
  let flat = 0;
  for (let axis = 0; axis < shape.length; axis++) {
    let i = centre[axis] + reach[axis];
    if (i < 0 || i >= shape[axis]) {
      if (boundaries[axis] in FOLD) i = FOLD[boundaries[axis]](i, shape[axis]);
      else outside.push(boundaries[axis]);
    }
    flat = flat * shape[axis] + i;
  }
  return outside.length === 0 ? samples[flat] : ["none", "ignore", "fill"].find((rule) => outside.includes(rule));
}

/** The window's non-zero taps, sorted into valid and missing; undefined if the kernel leaves a "none" boundary. */
function windowAt(problem, centre) {
  const filler = { x: problem.fillValue, w: 1, index: -1, variance: 0 };
  const window = { valid: [], missing: [], hasGap: false };
  for (const { k, reach } of problem.taps) {
    const found = lookUp(problem, centre, reach);
    if (found === "none") return undefined;
    if (k === 0) continue;
    if (found === "fill" || (found.isMissing && problem.nanTreatment === "fill"))
      window.valid.push({ k, sample: filler });
    else if (found === "ignore" || found.isMissing) window.missing.push({ k });
    else window.valid.push({ k, sample: found });
    if (found.isMissing) window.hasGap = true;
  }
  return window;
}

function outputAt(problem, centre) {
  const window = windowAt(problem, centre);
  const output = { value: 0, variance: 0, coverage: 0, scale: 0, varianceScale: 0 };
  if (window) {
    const [covered, lost] = [window.valid, window.missing].map((taps) => total(taps, ({ k }) => Math.abs(k)));
    output.coverage = lost === 0 ? 1 : covered / (covered + lost);
    const isPoisoned = window.hasGap && problem.nanTreatment === "propagate";
    if (isPoisoned || output.coverage === 0 || output.coverage < problem.minCoverage) output.value = NaN;
    else Object.assign(output, combine(problem, window));
  }
  const isInside = centre.every((i, axis) => i >= 0 && i < problem.shape[axis]);
  if (
    problem.preserveNan &&
    isInside &&
    lookUp(
      problem,
      centre,
      centre.map(() => 0),
    ).isMissing
  )
    output.value = NaN;
  if (Number.isNaN(output.value)) output.variance = NaN;
  return output;
}

/** The output's value, and its variance: each valid tap has a gain, and the value is the sum of gain · x. */
function combine({ nanTreatment, divisor, typical, typicalVariance }, { valid, missing }) {
  const all = [...valid, ...missing];
  const sumK = total(all, ({ k }) => k);
  const sumAbsK = total(all, ({ k }) => Math.abs(k));
  const sumMissingK = total(missing, ({ k }) => k);
  const sumKW = total(valid, ({ k, sample }) => k * sample.w);
  const sumAbsKW = total(valid, ({ k, sample }) => Math.abs(k) * sample.w);
  const sumKWX = total(valid, ({ k, sample }) => k * sample.w * sample.x);
  const isWeighted = valid.some(({ sample }) => sample.w !== 1);

  let value = sumKWX;
  // A tap's gain is `own` plus what it takes over from the missing taps.
  let own = ({ k }) => k;
  let takenOver = () => 0;
  if (isWeighted || (missing.length > 0 && nanTreatment === "renormalize")) {
    value = sumKW === 0 ? NaN : (sumK * sumKWX) / sumKW;
    own = ({ k, sample }) => (sumK * k * sample.w) / sumKW;
  } else if (sumMissingK !== 0) {
    value += (sumMissingK * total(valid, ({ k, sample }) => Math.abs(k) * sample.x)) / sumAbsKW;
    takenOver = ({ k }) => (sumMissingK * Math.abs(k)) / sumAbsKW;
  }
  const gain = (tap) => (own(tap) + takenOver(tap)) / divisor;
  const size = (tap) => (Math.abs(own(tap)) + Math.abs(takenOver(tap))) / Math.abs(divisor);

  const magnitude = total(valid, (tap) => size(tap) * Math.abs(tap.sample.x));
  const output = { value: value / divisor, scale: Math.max(magnitude, (typical * sumAbsK) / Math.abs(divisor)) };
  if (typicalVariance === undefined) return output;
  const typicalOutputVariance = typicalVariance * total(all, ({ k }) => (k / divisor) ** 2);
  return {
    ...output,
    variance: propagate(valid, gain),
    varianceScale: Math.max(propagate(valid, size), typicalOutputVariance),
  };
}

/** The sum of gain² · variance over samples. Taps that land on one sample are added before squaring. */
function propagate(taps, gainOf) {
  const gains = new Map();
  for (const tap of taps) gains.set(tap.sample, (gains.get(tap.sample) ?? 0) + gainOf(tap));
  return total([...gains], ([sample, gain]) => gain ** 2 * sample.variance);
}

function total(items, valueFor) {
  return items.reduce((sum, item) => sum + valueFor(item), 0);
}
