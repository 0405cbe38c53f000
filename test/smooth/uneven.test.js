import { spawnSync } from "node:child_process";
import { convolve, smooth } from "@nanvolve/core";
import { medianStep } from "@nanvolve/core/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, sum, warningsOf } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";
import { noise, seeded } from "../support/random.js";
import { box, gaussian, naiveSmooth, series } from "../support/smoothing.js";

const random = seeded(15);
const times = (count, span) => Array.from({ length: count }, () => span * random()).sort((a, b) => a - b);
const companions = (shape) => ({
  weights: noise(random, shape, { low: 0.1, high: 30 }),
  variance: noise(random, shape, { low: 0, high: 4 }),
  mask: arrayOf(shape, () => Number(random() < 0.1)),
});

describe("agrees with the naive sum", () => {
  const ascending = times(300, 300).map((x) => (x > 200 ? x + 90 : x));
  const orders = {
    ascending,
    descending: ascending.toReversed(),
    unsorted: ascending.toSorted(() => random() - 0.5),
    "repeated and NaN": ascending.map((x, i) => (i % 17 === 0 ? NaN : 2.3 * Math.round(x / 2) + (x > 100 ? 0.4 : 0))),
  };
  const kernels = [
    [{ sigma: "1.3 s" }, gaussian(1.3)],
    [{ sigma: "14 s" }, gaussian(14)],
    [{ fwhm: "1 min" }, gaussian(60 / Math.sqrt(8 * Math.LN2))],
    [{ box: "21.5 s" }, box(21.5, 0.9)],
    [{ box: "0.6 s" }, box(0.6, 0.9)],
  ];
  test.each(Object.keys(orders))("on %s x", (order) => {
    const data = series(orders[order], noise(random, [300], { gaps: 0.1 }).data);
    for (const [kernel, weighting] of kernels)
      for (const more of [{}, { ...companions([300]), gaps: "fill" }]) {
        let result;
        warningsOf(() => (result = smooth(data, { ...kernel, ...more, step: "0.9 s", coverage: true })));
        const expected = naiveSmooth(data, [weighting], more);
        expectClose(result, expected, 1e-10);
        if (more.variance) expectClose(result.variance, expected.variance, 1e-10);
        const full = sum(steps(401, -180, 0.9).map(weighting));
        expectClose(result.coverage, { ...result, data: expected.valid.data.map((v) => Math.min(1, v / full)) }, 1e-10);
      }
  });

  test.each([Float64Array, Float32Array])("on a cube with two uneven axes and an even one, in %o", (Type) => {
    const axes = [times(7, 10), steps(6, 0, 2), times(9, 10)].map((at, i) => ({ name: "abc"[i], unit: "m", at }));
    const data = labelled(axes, noise(random, [7, 6, 9], { gaps: 0.3, Type }));
    const tolerance = Type === Float32Array ? 1e-5 : 1e-10;
    for (const more of [{}, { ...companions(data.shape), gaps: "fill" }]) {
      const result = smooth(data, { sigma: ["1.5 m", "2 m", "1 m"], ...more });
      const expected = naiveSmooth(data, [1.5, 2, 1].map(gaussian), more);
      expect(result.data).toBeInstanceOf(Type);
      expectClose(result, expected, tolerance);
      if (more.variance) expectClose(result.variance, expected.variance, tolerance);
      const one = smooth(data, { sigma: "1.5 m", axes: "a", ...more });
      expectClose(one, naiveSmooth(data, [gaussian(1.5), null, null], more), tolerance);
    }
  });

  test("where a wild or infinite sample spoils only the windows that hold it", () => {
    const x = times(400, 400);
    for (const wild of [1e20, Infinity]) {
      const data = series(
        x,
        x.map((_, i) => (i === 150 ? wild : random())),
      );
      for (const [kernel, weighting] of [
        [{ box: "30 s" }, box(30, 1)],
        [{ sigma: "9 s" }, gaussian(9)],
      ]) {
        const expected = naiveSmooth(data, [weighting]);
        expectClose(smooth(data, { ...kernel, step: 1 }), expected, (i) => 1e-10 * expected.data[i]);
      }
    }
  });
});

test("January's rows and March's are not neighbours", () => {
  const dates = [
    [0, 1],
    [0, 2],
    [2, 1],
    [2, 2],
  ].map(([month, day]) => Date.UTC(2020, month, day));
  const table = series(dates, [1, 3, 10, 30], { kind: "date" });
  expect([...smooth(table, { box: "3 d" }).data]).toEqual([2, 2, 20, 20]);
  expect([...smooth(table, { box: 3 }).data]).toEqual([2, 2, 20, 20].map((mean) => expect.closeTo(mean, 12)));
});

test("a sample with no coordinate takes no part, even when the width counts samples", () => {
  const data = series([0, 1, NaN, 3, 4], [1, 3, 100, 5, 7]);
  for (const kernel of [{ box: 3 }, { kernel: [1, 1, 1] }, { box: "3 s" }])
    warningsOf(() => expectClose(smooth(data, { ...kernel, gaps: "fill" }), [2, 2, NaN, 6, 6]));
});

test("a kernel far wider than the data gives its mean", () => {
  expectClose(smooth([1, 2, NaN, 6], { sigma: 1e9 }), [3, 3, NaN, 3]);
  expectClose(
    smooth(
      [
        [1, 2],
        [3, 6],
      ],
      { box: 1e12 },
    ),
    [
      [3, 3],
      [3, 3],
    ],
  );
  expect(() => smooth([1, 2], { sigma: 1e9, boundary: "wrap" })).toThrow(/many times the data/);
});

test.each(["fill", "extend", "wrap", "reflect", "mirror", "none"])(
  "the boundary %s is convolve's, with rows absent",
  (boundary) => {
    for (const length of [9, 40]) {
      const y = noise(random, [length]).data.map((value, i) => (i === 3 || i === 5 ? NaN : value));
      const isKept = (_, i) => i !== 3 && i !== 5;
      const taps = steps(21, -10, 1).map(gaussian(2));
      const full = convolve(y, taps, { boundary, normalizeKernel: true, variance: 2, coverage: true });
      const table = series(steps(length, 0, 1).filter(isKept), y.filter(isKept));
      const result = smooth(table, { sigma: "2 s", boundary, variance: 2, coverage: true });
      for (const part of [(r) => r, (r) => r.variance, (r) => r.coverage])
        expectClose(part(result), [...part(full).data.filter(isKept)]);
    }
  },
);

describe("for any series", () => {
  const kernel = fc
    .tuple(fc.constantFrom("sigma", "fwhm", "box"), fc.integer({ min: 1, max: 400 }))
    .map(([name, size]) => ({ [name]: `${size / 20} d` }));
  const value = fc.double({ min: -1e3, max: 1e3, noNaN: true });
  const quietly = (...parts) => warningsOf(() => fc.assert(fc.property(...parts), { seed: 15, numRuns: 200 }));

  test("an absent row counts as a NaN row", () => {
    const rows = fc.array(fc.option(value, { freq: 3 }), { minLength: 2, maxLength: 80 });
    const more = fc.record({
      order: fc.constantFrom(0, 0, 1),
      minCoverage: fc.constantFrom(0, 0.5),
      clip: fc.constantFrom(undefined, 3.1),
    });
    quietly(rows, kernel, more, fc.constantFrom(1, -1), (y, width, options, direction) => {
      const isKept = (_, i) => y[i] !== null;
      fc.pre(y.some(isKept));
      // Noise keeps residuals from tying with the threshold of clip.
      const values = y.map((entry, i) => (entry ?? NaN) + 50 * Math.sin(i * i));
      const x = steps(y.length, 58000.1, direction * 0.7);
      const all = { ...width, ...options, step: "0.7 d", variance: 1, coverage: true };
      const whole = smooth(series(x, values, { unit: "MJD" }), all);
      const sparse = smooth(series(x.filter(isKept), values.filter(isKept), { unit: "MJD" }), all);
      for (const part of [(r) => r, (r) => r.variance, (r) => r.coverage])
        expectClose(part(sparse), [...part(whole).data.filter(isKept)], 1e-6);
    });
  });

  const points = fc.array(fc.tuple(fc.double({ min: 0, max: 50, noNaN: true }), value), {
    minLength: 1,
    maxLength: 150,
  });

  test("a mean stays within the range of the data", () => {
    quietly(points, kernel, (rows, width) => {
      const y = rows.map((row) => row[1]);
      const { data } = smooth(
        series(
          rows.map((row) => row[0]),
          y,
          { unit: "d" },
        ),
        width,
      );
      expect(Math.min(...data)).toBeGreaterThanOrEqual(Math.min(...y) - 1e-10);
      expect(Math.max(...data)).toBeLessThanOrEqual(Math.max(...y) + 1e-10);
    });
  });

  test("flat stays flat", () => {
    quietly(points, kernel, fc.constantFrom("ignore", "reflect"), (rows, width, boundary) => {
      const data = series(
        rows.map((row) => row[0]),
        rows.map(() => 7.3),
        { unit: "d" },
      );
      const weights = rows.map((row) => 1 + Math.abs(row[1]));
      expectClose(smooth(data, { ...width, weights, boundary, step: "0.3 d" }), data, 1e-12);
    });
  });
});

test.each([
  [{ box: "40 s" }, box(40, 0.5), 21],
  [{ sigma: "9 s", boundary: "ignore" }, gaussian(9), 46],
])("a long series under %j has no seams", (kernel, weighting, reach) => {
  const x = times(40_000, 40_000).reverse();
  const data = series(x, noise(random, [x.length], { gaps: 0.05 }).data);
  const expected = x.map((centre, i) => {
    let [total, weight] = [0, 0];
    for (let j = Math.max(0, i - 3 * reach); j < Math.min(x.length, i + 3 * reach); j++) {
      if (Number.isNaN(data.data[j])) continue;
      total += weighting(x[j] - centre) * data.data[j];
      weight += weighting(x[j] - centre);
    }
    return total / weight;
  });
  const options = { ...kernel, step: 0.5, gaps: "fill" };
  expectClose(smooth(data, options), expected, 1e-10);
  expectClose(smooth(series(x.toReversed(), data.data.toReversed()), options), expected.toReversed(), 1e-10);
});

test.each([
  ["random", () => -Math.log(random())],
  ["mostly equal", () => (random() < 0.9 ? 2 : 3)],
  ["of two sizes, and zero", () => Math.floor(3 * random())],
])("the median step of a long axis is exact where steps are %s", (_, draw) => {
  const coords = new Float64Array(60_001);
  for (let i = 1; i < coords.length; i++) coords[i] = coords[i - 1] - draw();
  const sorted = coords
    .map((x, i) => coords[i - 1] - x)
    .filter((step) => step > 0)
    .sort();
  expect(medianStep(coords)).toBe((sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2);
});

test("without WebAssembly a box gives the same numbers", () => {
  const x = times(300, 100);
  const data = series(x, noise(random, [300], { gaps: 0.1 }).data);
  const script = `
    delete globalThis.WebAssembly;
    const { smooth } = await import("@nanvolve/core");
    const results = ["0.2 s", "17 s"].map((box) => smooth(JSON.parse(process.argv[1]), { box, step: 0.5, variance: 2 }));
    console.log(JSON.stringify(results.map(({ data, variance }) => [[...data], [...variance.data]])));`;
  const input = JSON.stringify(data, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value));
  const { stdout, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", script, input], {
    encoding: "utf8",
  });
  expect(stderr).toMatch(/JavaScript back end/);
  const results = JSON.parse(stdout, (_, value) => value ?? NaN);
  [0.2, 17].forEach((width, index) => {
    const expected = naiveSmooth(data, [box(width, 0.5)], { variance: arrayOf([300], () => 2) });
    expectClose(expected, results[index][0]);
    expectClose(expected.variance, results[index][1]);
  });
});

test.each([Float64Array, Float32Array])("a box over a plain series keeps its gaps, in %o", (Type) => {
  const data = { ...series(times(200, 100), []), ...noise(random, [200], { gaps: 0.3, Type }) };
  const expected = naiveSmooth(data, [box(9, 0.5)]);
  expectClose(smooth(data, { box: "9 s", step: 0.5 }), expected, Type === Float32Array ? 1e-5 : 1e-12);
});
