// The definition of `smooth` as naive sums, and series to try it on.
import { positionsOf } from "./arrays.js";
import { labelled } from "./labelled.js";

export const series = (x, y, info = { unit: "s" }) =>
  labelled([{ name: "x", ...info, at: x }], { data: Float64Array.from(y) });

export const gaussian = (sigma) => (d) => (Math.abs(d) <= 5.000000001 * sigma ? Math.exp(-0.5 * (d / sigma) ** 2) : 0);

/** The overlap of a sample's step with the box, as a share of the step. */
export const box = (width, step) => (d) =>
  Math.max(0, Math.min(d + step / 2, width / 2) - Math.max(d - step / 2, -width / 2)) / step;

/** The distance between the midpoints on either side of each coordinate, as NumPy's `gradient` gives it. */
export const cellWidths = (x) => ({
  data: Array.from(x, (at, i) => Math.abs((x[i + 1] ?? at) - (x[i - 1] ?? at)) / (i > 0 && i < x.length - 1 ? 2 : 1)),
  shape: [x.length],
});

/** `kernels` has a function of (distance, the output's coordinate) for each axis, or null to leave it alone. */
export function naiveSmooth({ data, shape, coords }, kernels, { weights, variance, mask, gaps } = {}) {
  const places = positionsOf(shape);
  const weightOf = (j) => (Number.isNaN(data[j]) || mask?.data[j] ? 0 : (weights?.data[j] ?? 1));
  const rows = places.map((at, i) => {
    let [sum, total, spread, valid] = [0, 0, 0, 0];
    places.forEach((from, j) => {
      const tap = kernels.reduce((product, kernel, axis) => {
        const [x, centre] = [coords[axis][from[axis]], coords[axis][at[axis]]];
        return product * (kernel ? kernel(x - centre, centre) : Number(from[axis] === at[axis]));
      }, 1);
      if (!(tap * weightOf(j) > 0)) return;
      sum += tap * weightOf(j) * data[j];
      total += tap * weightOf(j);
      spread += (tap * weightOf(j)) ** 2 * variance?.data[j];
      valid += tap;
    });
    return gaps !== "fill" && !weightOf(i) ? [NaN, NaN, valid] : [sum / total, spread / total ** 2, valid];
  });
  const part = (k) => ({ data: Float64Array.from(rows, (row) => row[k]), shape });
  return { ...part(0), variance: part(1), valid: part(2) };
}
