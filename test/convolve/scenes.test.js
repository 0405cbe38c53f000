// The benchmark's scenes, small: data on which an FFT leaves many outputs in doubt.
import { convolve, explain, kernels } from "@nanvolve/core";
import { convolveOn } from "@nanvolve/core/internal";
import { describe, expect, test } from "vitest";
import { SCENES, tiltedGaussian, zeroedCube } from "../bench/convolve/scenes.js";
import { arrayOf, expectClose } from "../support/arrays.js";
import { expectWithinContract } from "../support/contract.js";
import { noise, seeded } from "../support/random.js";
import { reference } from "../support/reference.js";
import { BACKENDS, judge, METHODS } from "./judge.js";

const SHAPE = [101, 139];
const KERNELS = [
  ["a Moffat", kernels.moffat({ gamma: 2, alpha: 2.5, size: 29 })],
  ["a tilted Gaussian", tiltedGaussian(25, 3, 1.5)],
  ["a separable Gaussian", kernels.gaussian({ sigma: 2, ndim: 2, size: 31 })],
];

describe.each(KERNELS)("under %s", (_, kernel) => {
  test.each(Object.keys(SCENES))("the scene %s keeps the contract", (name) => {
    const { data, options } = SCENES[name](SHAPE);
    judge({ plain: [data, kernel, { boundary: "ignore", ...options }], methods: ["fft"] });
  });

  test.each([
    ["no gaps", 0, "fill"],
    ["scattered gaps", 0.05, "ignore"],
  ])("rain with %s gives exactly 0 in a dry window, and nothing negative", (_, gaps, boundary) => {
    const random = seeded(1);
    const rain = SCENES.rain(SHAPE).data;
    const data = { ...rain, data: rain.data.map((x) => (random() < gaps ? NaN : x)) };
    const dry = reference(data, kernel, { boundary }).data.map((x) => x === 0);
    expect(dry.filter(Boolean).length).toBeGreaterThan(100);
    for (const backend of BACKENDS) {
      const result = convolveOn(backend, data, kernel, { boundary, method: "fft" }, 0).data;
      expect(result.findIndex((x, i) => x < 0 || (dry[i] && !Object.is(x, 0)))).toBe(-1);
    }
  });
});

test.each([
  [
    [30, 36],
    [41, 45],
    ["reflect", "extend"],
  ],
  [
    [30, 36],
    [41, 45],
    ["wrap", "mirror"],
  ],
  [
    [9, 10, 13],
    [11, 11, 11],
    ["extend", "reflect", "ignore"],
  ],
])("the variance on %j folds under a wide separable kernel of %j, with %j", (shape, size, boundary) => {
  const kernel = kernels.gaussian({ sigma: size.map((length) => length / 5), size });
  const lopsided = arrayOf(size, (i) => kernel.data[i] * (1 + (i % size.at(-1))));
  const [data, variance] = [noise(seeded(1), shape, { gaps: 0.05 }), noise(seeded(2), shape, { low: 1 })];
  judge({ plain: [data, lopsided, { boundary, variance }], methods: ["separable", "fft"] });
});

test("hot pixels among zeros do not pass for the typical magnitude of a faint patch", () => {
  const random = seeded(5);
  const data = arrayOf([300_000], (i) => (i < 6000 ? 1e-3 * (1 + random()) : random() < 0.01 ? 1e9 : 0));
  judge({ plain: [data, noise(random, [5], { low: 1 })], methods: ["fft"] });
});

test("a cube with zeroed regions keeps the contract along axis 0", () => {
  judge({ plain: [zeroedCube([90, 7, 19]).data, kernels.gaussian({ sigma: 4 }), { axes: [0], boundary: "ignore" }] });
});

test("a source that falls through 60 decades is right in each, and so is its variance", () => {
  const data = arrayOf(SHAPE, (i) => 10 ** (-0.35 * Math.hypot(i % SHAPE[1], i / SHAPE[1])));
  const [[, kernel]] = KERNELS;
  const expected = reference(data, kernel, { variance: data });
  const actual = convolve(data, kernel, { variance: data, method: "fft" });
  expectWithinContract(actual, expected);
  expectClose(actual.variance, expected.variance, (i) => 1e-9 * expected.variance.data[i]);
});

test.each([
  [[230, 250], 8, 81],
  [[40, 42, 44], 1, 15],
])("a large hole in %j gives the same by the FFT and by separable passes", (shape, sigma, size) => {
  const data = noise(seeded(2), shape, { low: 1, high: 2 });
  data.data.forEach((_, i) => {
    if (Math.hypot(i / data.data.length - 0.7, (i % shape.at(-1)) / shape.at(-1) - 0.7) < 0.45) data.data[i] = NaN;
  });
  const kernel = kernels.gaussian({ sigma, size, ndim: shape.length });
  const [fft, separable] = ["fft", "separable"].map((method) => convolve(data, kernel, { boundary: "ignore", method }));
  expectClose(fft, separable, 1e-9);
});

describe("the variance does not underflow", () => {
  test.each(METHODS)("under a tiny tap, by %s", (method) => {
    const options = { boundary: "ignore", variance: [1, 1, 1], method };
    expectClose(convolve([5, NaN, NaN], [1e-170, 1, 1e-170], options).variance, [1, 1, NaN]);
    expectClose(convolve([5, NaN, NaN], [-1e-170, 1, 1e-170], options).variance, [1, 1, NaN]);
  });

  test.each(["ignore", "reflect"])("deep in a hole, with the boundary %s", (boundary) => {
    const shape = [40, 45];
    const data = arrayOf(shape, (i) => (Math.hypot(i % 45, i / 45) > 6 ? NaN : 5));
    const kernel = kernels.gaussian({ sigma: 0.8, ndim: 2, size: 39 });
    judge({ plain: [data, kernel, { boundary, variance: noise(seeded(3), shape, { low: 1 }) }] });
  });

  test.each([1e-310, 1e-200, 1e160, 1e307])("with uniform weights of %d", (weight) => {
    const options = { weights: [weight, weight, weight], variance: [9, 9, 9], normalizeKernel: true };
    const result = convolve([30, 60, 90], [1, 1, 1], options);
    expectClose(result, [45, 60, 75]);
    expectClose(result.variance, [4.5, 3, 4.5]);
  });

  test("with weights that span 400 decades", () => {
    const weights = arrayOf([41], (i) => 10 ** (10 * i - 200));
    judge({ plain: [noise(seeded(4), [41]), arrayOf([3], () => 1), { weights, variance: arrayOf([41], () => 2) }] });
  });

  test.each([
    [1e-170, 1e300, 2e-40],
    [1e170, 1e-300, 2e40],
  ])("or overflow under taps of %d", (tap, variance, expected) => {
    const result = convolve([1, 2], [tap, tap], { mode: "valid", variance: [variance, variance] });
    expectClose(result.variance, [expected], 1e-12 * expected);
  });
});

test.each([
  ["noise", "fft"],
  ["rain", "fft"],
  ["mosaic", "separable"],
  ["stars", "separable"],
])("under a wide Gaussian, %s is left to the method %s", (name, method) => {
  const { data } = SCENES[name]([1003, 1069]);
  expect(explain(data, kernels.gaussian({ sigma: 32, ndim: 2 }), { boundary: "ignore" }).method).toBe(method);
});
