// `clip` leaves out outliers, and nothing else.
import { smooth } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, sum, warningsOf } from "../support/arrays.js";
import { steps } from "../support/labelled.js";
import { normal, seeded } from "../support/random.js";
import { box, naiveSmooth, series } from "../support/smoothing.js";
import { naiveStatistic, onGrid, quantileOf } from "../support/windows.js";

function noisy(length, signal = () => 0, scale = 1, seed = 5) {
  const random = seeded(seed);
  return steps(length, 0, 1).map((i) => signal(i) + scale * normal(random));
}
const marksOf = ({ clipped }) => [...clipped.data.keys()].filter((i) => clipped.data[i]);
const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

test.each([600, 6000])(
  "each of %d samples is judged once against the running median, and the rest are smoothed",
  (length) => {
    const y = noisy(length, (i) => (i % 97 === 50 ? NaN : i % 100 === 9 ? 9 * (-1) ** (i >> 7) : 0));
    const medians = naiveStatistic(
      arrayOf([length], (i) => y[i]),
      "median",
      [onGrid(() => 1, 20)],
    ).data;
    const residuals = y.map((value, i) => Math.abs(value - medians[i]));
    const limit = 5 * 1.4826 * quantileOf(residuals.filter(Number.isFinite), 0.5);
    const mask = residuals.map((residual) => Number(residual > limit));
    const result = smooth(y, { box: 41, clip: 5 });
    expectClose(result.clipped, mask);
    const kept = arrayOf([length], (i) => (mask[i] ? NaN : y[i]));
    const means = naiveStatistic(kept, "mean", [onGrid(() => 1, 20)], { gaps: "fill" });
    expectClose(
      result,
      y.map((value, i) => means.data[i] + 0 * value),
    );
  },
);

describe("with no outlier, it marks under 1% and makes no gap", () => {
  test.each([
    ["noise", () => 0, 1],
    ["a slope", (i) => 0.3 * i, 1],
    ["a steep slope", (i) => 0.3 * i, 0.01],
    ["a slope with breaks", (i) => (i % 1000 > 700 ? NaN : 0.3 * i), 1],
    ["a clean wave", (i) => Math.sin(i / 150), 1e-4],
  ])("on %s", (_, signal, scale) => {
    const y = noisy(10_000, signal, scale);
    for (const kernel of [{ box: 5 }, { box: 21 }, { box: 201 }, { sigma: 20 }]) {
      const result = smooth(y, { ...kernel, clip: 3 });
      expect(marksOf(result).length, JSON.stringify(kernel)).toBeLessThan(100);
      expect([...result.data].map(Number.isNaN)).toEqual(y.map(Number.isNaN));
    }
  });

  test("at the edges of a tilted image", () => {
    const y = noisy(10_000, (i) => 0.5 * (i % 100) + 0.3 * Math.floor(i / 100));
    expect(marksOf(smooth({ data: y, shape: [100, 100] }, { box: 21, clip: 3 })).length).toBeLessThan(100);
  });
});

test.each([0, 0.3, 30])("spikes on a slope of %d are marked, and their neighbours are not", (slope) => {
  const spikes = steps(20, 2, 100);
  const y = noisy(2000, (i) => slope * i + (spikes.includes(i) ? 1e4 : 0));
  const marks = marksOf(smooth(y, { box: 51, clip: 3 }));
  expect(marks).toEqual(expect.arrayContaining(spikes));
  expect(marks.length).toBeLessThan(45);
});

test("eclipses of 20% stay out of the trend", () => {
  const y = noisy(10_000, (i) => (i % 1000 >= 400 && i % 1000 < 480 ? 0.8 : 1), 1e-4);
  const { data } = smooth(y, { box: 401, clip: 3 });
  expect(largest(data.map((level) => level - 1))).toBeLessThan(4e-5);
});

test("a window with no sample left takes its median, and clipping lowers no coverage", () => {
  const y = noisy(200, (i) => (i >= 100 && i < 105 ? 1e3 * (-1) ** i : 0));
  const result = smooth(y, { box: 3, clip: 5, minCoverage: 0.6, variance: 1 });
  expect(marksOf(result)).toEqual([100, 101, 102, 103, 104]);
  expect(result.data[102]).toBe(Math.max(y[101], y[103]));
  expect([...result.data, ...result.variance.data].every(Number.isFinite)).toBe(true);
});

test("it follows an uneven axis", () => {
  const random = seeded(2);
  const x = steps(300, 0, 1).map((i) => i + 0.3 * random() + (i > 150 ? 40 : 0));
  const data = series(
    x,
    noisy(300, (i) => x[i] + (i % 60 === 31 ? 30 : 0)),
  );
  const result = smooth(data, { box: "25 s", step: 1, clip: 5 });
  expect(marksOf(result)).toEqual(steps(5, 31, 60));
  expectClose(result, naiveSmooth(data, [box(25, 1)], { mask: result.clipped, gaps: "fill" }), 1e-9);
});

test("an infinite sample is left out", () => {
  const result = smooth(noisy(120).with(20, Infinity), { box: 15, clip: 3 });
  expect([result.clipped.data[20], Math.abs(result.data[20]) < 2]).toEqual([1, true]);
});

test("each series is judged by its own scatter", () => {
  const y = noisy(120, (i) => (i === 9 ? 9 : 0));
  const marks = marksOf(
    smooth(
      y.map((value) => [value, 1000 * value]),
      { sigma: 6, axes: 0, clip: 5 },
    ),
  );
  expect(marks).toEqual([18, 19]);
});

test.each([Float64Array, Float32Array])("where the MAD is 0 nothing is clipped, with a warning, in %o", (Type) => {
  const flat = arrayOf([200], (i) => (i === 100 ? 50 : 0.1), Type);
  let result;
  expect(warningsOf(() => (result = smooth(flat, { sigma: 2, clip: 3 })))).toEqual([
    expect.stringMatching(/MAD\) is 0/),
  ]);
  expect(sum(result.clipped.data)).toBe(0);
});

test("a derivative, a deviation and a mean of angles leave out the same spike", () => {
  const ramp = noisy(80, (i) => 2 * i + (i === 40 ? 30 : 0), 1e-3);
  expectClose(
    smooth(ramp, { box: 41, derivative: 1, clip: 6 }),
    ramp.map(() => 2),
    2e-3,
  );
  const level = noisy(80, (i) => (i === 40 ? 170 : 0));
  expect(largest(smooth(level, { box: 41, statistic: "std", clip: 5 }).data)).toBeLessThan(1.5);
  expect(
    marksOf(
      smooth(
        level.map((angle) => (angle + 360) % 360),
        { box: 21, period: 360, clip: 5 },
      ),
    ),
  ).toEqual([40]);
});

test.each([30, 300_000])("%d gaps stay gaps, and no other sample becomes one", (count) => {
  const y = Float64Array.from([...noisy(2000, (i) => (i === 1000 ? 50 : 0)), ...new Array(count).fill(NaN)]);
  const { data, clipped } = smooth(y, { box: 21, clip: 6 });
  expect([data.findIndex(Number.isNaN), data.findLastIndex(Number.isFinite), clipped.data[1000]]).toEqual([
    2000, 1999, 1,
  ]);
});
