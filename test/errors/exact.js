// The exact variance of any linear call, by the double sum over its coefficients.
import { arrayOf } from "../support/arrays.js";

/** For each output, its non-zero coefficients as [sample, c]. They are the call's answers to one impulse at a time. */
function coefficientsOf(array, run) {
  const { variance: _, ...labelled } = array;
  // Without a header to keep true, a call takes a fraction of the time.
  const { header: _header, agreed: _agreed, source: _source, ...rest } = labelled;
  const rows = [];
  for (let j = 0; j < array.data.length; j++) {
    if (Number.isNaN(array.data[j])) continue;
    const { data } = run({ ...rest, data: array.data.map((value, i) => (i === j ? 1 : 0 * value)) });
    for (let i = 0; i < data.length; i++) {
      rows[i] ??= [];
      if (Math.abs(data[i]) > 1e-7) rows[i].push([j, data[i]]);
    }
  }
  return rows;
}

/** Σ c_j c_k σ_j σ_k ρ(j, k) at every `stride`-th output that has a value, as [output, σ]. */
export function exactErrors(array, run, rho, counts, stride = 1) {
  const sigma = array.variance.data.map(Math.sqrt);
  return coefficientsOf(array, run).flatMap((row, output) => {
    if (!counts(output) || output % stride !== 0 || row.length === 0) return [];
    let sum = 0;
    for (const [j, a] of row) {
      if (!rho) sum += (a * sigma[j]) ** 2;
      else for (const [k, b] of row) sum += a * b * sigma[j] * sigma[k] * rho(j, k);
    }
    return [[output, Math.sqrt(sum)]];
  });
}

/** The greatest share by which the call's σ is off, over the outputs that `counts`. */
export function worstError(array, run, rho, { counts = () => true, stride } = {}) {
  const { variance } = run(array);
  const shares = exactErrors(array, run, rho, (output) => counts(output, variance.shape), stride).map(
    ([output, sigma]) => Math.abs(Math.sqrt(variance.data[output]) / sigma - 1),
  );
  if (shares.length === 0) throw new Error("No output was compared.");
  return Math.max(...shares);
}

export const isMiddle = (output, shape) => output === shape.reduce((at, length) => at * length + (length >> 1), 0);

/** Zeros with `varianceAt(index)`, and NaN where `isGap(index)`. */
export function measured(shape, varianceAt = () => 1, isGap = () => false) {
  return { ...arrayOf(shape, (i) => (isGap(i) ? NaN : 0)), variance: arrayOf(shape, varianceAt) };
}

/** The correlation of white noise seen through an ellipse, on pixels of 1 arcsec with north up and east left. */
export function beamCorrelation(width, [major, minor, angle = 0]) {
  const [cos, sin] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
  return (j, k) => {
    const [east, north] = [(k % width) - (j % width), Math.floor(j / width) - Math.floor(k / width)];
    return 4 ** -(((east * sin + north * cos) / major) ** 2 + ((east * cos - north * sin) / minor) ** 2);
  };
}
