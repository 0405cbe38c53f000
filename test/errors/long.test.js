// Long inputs take quicker loops for their variance than short ones do.
import { collapse, rebin, smooth, varconvolve } from "nanvolve";
import { expect, test } from "vitest";
import { arrayOf, expectClose, sum } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";
import { seeded } from "../support/random.js";
import { measured, worstError } from "./exact.js";

const random = seeded(3);
const isGap = () => random() < 0.1;
const typed = ({ data, shape }, Type) => ({ data: Type.from(data), shape });

test.each([
  [Float32Array, Float32Array],
  [Float32Array, Float64Array],
  [Float64Array, Float64Array],
])("stacked rows of %o with variances of %o have the variance of their means", (Values, Squares) => {
  const [rows, width] = [12, 2101];
  const given = measured([rows, width], () => 1 + random(), isGap);
  // The variance of a gap counts for nothing.
  given.variance.data[given.data.findIndex(Number.isNaN)] = NaN;
  const array = { ...typed(given, Values), variance: typed(given.variance, Squares) };
  const ofMean = (samples) => {
    const valid = samples.filter((i) => !Number.isNaN(given.data[i]));
    return sum(valid.map((i) => given.variance.data[i])) / valid.length ** 2;
  };
  expectClose(
    collapse(array, 0).variance,
    arrayOf([width], (i) => ofMean([...steps(rows, i, width)])),
    1e-6,
  );
  expectClose(
    rebin(array, 11, { axes: [1] }).variance,
    arrayOf([rows, 191], (i) => ofMean([...steps(11, 11 * i, 1)])),
    1e-6,
  );
});

test.each(["1.5 m", "4 m", "31 m"])("a box of %s on an uneven axis has the exact error", (box) => {
  const at = steps(200, 0, 1).map((i) => i + 0.9 * random());
  const series = { ...labelled([{ name: "x", unit: "m", at }]), ...measured([200], () => 1 + 9 * random(), isGap) };
  for (const gaps of ["keep", "fill"])
    expect(worstError(series, (own) => smooth(own, { box, gaps }))).toBeLessThan(1e-6);
  series.data[100] = 0;
  series.variance.data[100] = NaN;
  const { variance } = smooth(series, { box, gaps: "fill" });
  expect([70, 100, 130].map((i) => Number.isNaN(variance.data[i]) && !Number.isNaN(series.data[i]))).toEqual([
    false,
    true,
    false,
  ]);
});

test.each([
  [1.8, 30],
  [5, 900],
  [5, 1e6],
])("varconvolve's warp has the exact error for a sigma from %d steps, beside variances of %d", (sigma, spike) => {
  const x = steps(600, 0, 1).map((i) => i - i ** 2 / 4000);
  const series = measured(
    [600],
    (i) => (i % 150 === 70 ? spike : 1 + (i % 3)),
    (i) => isGap() || (i > 300 && i < 320),
  );
  const widths = x.map((at) => sigma * (1 + at / 2000));
  // Each sample counts by its Gaussian, and by the length of x that it stands for.
  const exact = (i) => {
    const taps = x.map(
      (at, j) => (1 + series.data[j]) * (1 - j / 2000) * Math.exp(-0.5 * ((at - x[i]) / widths[i]) ** 2) || 0,
    );
    return sum(taps.map((tap, j) => tap * tap * series.variance.data[j])) / sum(taps) ** 2;
  };
  const { variance } = varconvolve(x, series, "gaussian", widths, { gaps: "keep" });
  const shares = [...x.keys()]
    .filter((i) => !Number.isNaN(series.data[i]))
    .map((i) => Math.abs(Math.sqrt(variance.data[i] / exact(i)) - 1));
  expect(Math.max(...shares)).toBeLessThan(0.03);
});
