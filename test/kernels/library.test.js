import { kernels } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { expectClose, sum } from "../support/arrays.js";

const SAMPLINGS = ["center", "linear", "oversample", "integrate"];

const ROUND = [
  ["gaussian", { sigma: 1.7, ndim: 2 }],
  ["box", { width: 3.3, ndim: 2 }],
  ["tophat", { radius: 3.3 }],
  ["ring", { radius: 2, width: 1.5 }],
  ["trapezoid", { width: 3, slope: 0.7, ndim: 2 }],
  ["ricker", { sigma: 1.1, ndim: 2 }],
  ["airy", { radius: 1.9 }],
  ["moffat", { gamma: 2, alpha: 1 }],
];

function rowsOf({ data, shape: [height, width] }) {
  return Array.from({ length: height }, (_, y) => Array.from(data.subarray(y * width, (y + 1) * width)));
}

const varianceOf = ({ data }) => sum(data.map((tap, i) => tap * (i - (data.length - 1) / 2) ** 2));

describe.each(SAMPLINGS)("sampled by %s", (sampling) => {
  test.each(ROUND)("%s equals its mirror images and its transpose bit for bit", (name, options) => {
    for (const size of [undefined, 8]) {
      const rows = rowsOf(kernels[name]({ ...options, sampling, size }));
      expect(rows.toReversed()).toEqual(rows);
      expect(rows.map((row) => row.toReversed())).toEqual(rows);
      expect(rows.map((row, y) => row.map((_, x) => rows[x][y]))).toEqual(rows);
    }
  });

  test.each(ROUND.filter(([name]) => name !== "ricker"))("%s sums to 1", (name, options) => {
    expect(sum(kernels[name]({ ...options, sampling }).data)).toBeCloseTo(1, 14);
  });

  test("a tilted Gaussian, and an even function of the user's, equal their own flips bit for bit", () => {
    const tilted = kernels.gaussian({ sigma: [1, 2], theta: 0.4, sampling });
    const own = kernels.fromFunction((y, x) => 1 / (1 + x * x + 3 * y * y), { size: [5, 6], sampling });
    for (const { data } of [tilted, own]) expect(data.toReversed()).toEqual(data);
  });

  test.each([
    ["gaussian", "sigma", [0.8, 2, 1.3]],
    ["box", "width", [2.5, 3, 4]],
  ])("a 3-D %s is the outer product of its lines", (name, option, widths) => {
    const [a, b, c] = widths.map((width) => Array.from(kernels[name]({ [option]: width, sampling }).data));
    const product = a.map((p) => b.map((q) => c.map((r) => p * q * r)));
    expectClose(kernels[name]({ [option]: widths, sampling }), product, 1e-16);
  });
});

describe("gaussian", () => {
  test("is 8 sigma long on each axis, and a square of the largest with theta", () => {
    expect(kernels.gaussian({ sigma: [1, 2, 3, 1] }).shape).toEqual([9, 17, 25, 9]);
    expect(kernels.gaussian({ sigma: [1, 2], theta: 0 }).shape).toEqual([17, 17]);
    expect(kernels.gaussian({ sigma: 1, size: [3, 5] }).shape).toEqual([3, 5]);
  });

  test("falls to half its peak at half the fwhm", () => {
    const { data } = kernels.gaussian({ fwhm: 4, size: 5 });
    expect(data[0] / data[2]).toBeCloseTo(0.5, 14);
  });

  test("is not separable when it is elliptical and tilted", () => {
    const rows = rowsOf(kernels.gaussian({ sigma: [1, 3], theta: Math.PI / 4, size: 3 }));
    expect(rows[0][0] * rows[2][2]).toBeGreaterThan(2 * rows[0][2] * rows[2][0]);
  });

  test.each([0.01, 0.1, 0.3, 0.45, 0.69])("keeps the variance of sigma %d by default", (sigma) => {
    expect(Math.sqrt(varianceOf(kernels.gaussian({ sigma }))) / sigma).toBeCloseTo(1, 4);
  });

  test("is narrower than asked only if sampled at centres, as in astropy", () => {
    const q = Math.exp(-0.5 / 0.09);
    expect(varianceOf(kernels.gaussian({ sigma: 0.3, sampling: "center" }))).toBeCloseTo((2 * q) / (1 + 2 * q), 12);
  });

  test.each([0.4, 2])("keeps the covariance of a narrow kernel that is turned by %d", (theta) => {
    const { data, shape } = kernels.gaussian({ sigma: [0.3, 1.2], theta });
    const along = (cos, sin) =>
      data.reduce((sum, tap, i) => {
        const [y, x] = [Math.floor(i / shape[1]) - (shape[0] >> 1), (i % shape[1]) - (shape[1] >> 1)];
        return sum + tap * (x * cos + y * sin) ** 2;
      }, 0);
    expect(Math.sqrt(along(Math.cos(theta), Math.sin(theta)))).toBeCloseTo(1.2, 2);
    expect(Math.sqrt(along(-Math.sin(theta), Math.cos(theta)))).toBeCloseTo(0.3, 2);
  });

  test.each([0.001, 0.1, 0.3, 1, 4, 300])("keeps the variance of sigma %d when discrete", (sigma) => {
    const kernel = kernels.gaussian({ sigma, sampling: "discrete" });
    expect(Math.abs(varianceOf(kernel) / sigma ** 2 - 1)).toBeLessThan(1e-9);
  });
});

describe("box", () => {
  test("gives each end pixel the share that a fractional width covers", () => {
    expectClose(kernels.box({ width: 2.5 }), [0.3, 0.4, 0.3], 0);
    expectClose(kernels.box({ width: 3.2 }), [1 / 32, 10 / 32, 10 / 32, 10 / 32, 1 / 32], 1e-16);
    expectClose(kernels.box({ width: 0.2 }), [1], 0);
  });

  test("keeps its width in a larger or an even size", () => {
    expectClose(kernels.box({ width: 3, size: 5 }), [0, 1 / 3, 1 / 3, 1 / 3, 0], 0);
    expectClose(kernels.box({ width: 4, size: 4 }), [0.25, 0.25, 0.25, 0.25], 0);
  });
});

describe("integrated kernels match closed forms", () => {
  // The area of the disc of radius r that lies beyond a line at distance d from its centre.
  const segment = (r, d) => (d < r ? r * r * Math.acos(d / r) - d * Math.sqrt(r * r - d * d) : 0);
  const strip = (r, y) => segment(r, Math.abs(y) - 0.5) - segment(r, Math.abs(y) + 0.5);
  const rowSums = (kernel) => ({ data: rowsOf(kernel).map(sum), shape: [kernel.shape[0]] });
  const offsets = [-3, -2, -1, 0, 1, 2, 3];

  test("a disc's rows hold the areas of its strips", () => {
    const expected = offsets.map((y) => strip(2.52, y) / (Math.PI * 2.52 ** 2));
    expectClose(rowSums(kernels.tophat({ radius: 2.52, sampling: "integrate" })), expected);
  });

  test("a ring far thinner than a pixel is found", () => {
    const expected = offsets.map((y) => (strip(3.01, y) - strip(3, y)) / (Math.PI * (3.01 ** 2 - 9)));
    expectClose(rowSums(kernels.ring({ radius: 3, width: 0.01, sampling: "integrate" })), expected, 1e-11);
  });

  test("a cone's central pixel holds its share of the volume", () => {
    const meanDistance = (Math.SQRT2 + Math.asinh(1)) / 6;
    const { data } = kernels.trapezoid({ width: 0, slope: 0.4, ndim: 2, sampling: "integrate" });
    expect(data[12]).toBeCloseTo((1 - 0.4 * meanDistance) / ((Math.PI * 2.5 ** 2) / 3), 12);
  });

  test("a peak far narrower than a pixel lands in the middle", () => {
    expectClose(kernels.gaussian({ sigma: 1e-4, size: 2, sampling: "integrate" }), [0.5, 0.5]);
    expect(kernels.moffat({ gamma: 1e-4, alpha: 4, size: 3, sampling: "integrate" }).data[4]).toBeCloseTo(1, 12);
  });

  test("the rim of a user's disc is found unaided", () => {
    const disc = kernels.fromFunction((y, x) => +(Math.hypot(y, x) < 2.3), { size: [7, 7], sampling: "integrate" });
    const expected = offsets.map((y) => strip(2.3, y));
    expectClose(rowSums(disc), expected, 1e-9);
  });
});

test.each(ROUND)("%s takes ndim: 2, as every 2-D kernel does", (name, options) => {
  expect(kernels[name]({ ...options, ndim: 2 })).toEqual(kernels[name](options));
});

test.each([
  [() => kernels.airy({ radius: 2, ndim: 1 }), /ndim is 1, but must be 2 for a round kernel/],
  [() => kernels.gaussian(), /options of kernels.gaussian is missing; pass an object with sigma/],
  [() => kernels.gaussian(2), /options of kernels.gaussian is 2, but must be an object/],
  [() => kernels.gaussian({}), /sigma is missing; pass sigma or fwhm/],
  [() => kernels.gaussian({ sigam: 2 }), /sigam is not an option of kernels.gaussian; did you mean sigma/],
  [() => kernels.gaussian({ sigma: 1, fwhm: 2 }), /pass only one/],
  [() => kernels.gaussian({ sigma: [1, -1] }), /sigma\[1\] is -1, but must be a finite number, 0 or more/],
  [() => kernels.gaussian({ sigma: [] }), /ndim \(the length of the list\) is 0/],
  [() => kernels.gaussian({ sigma: [1, 2], ndim: 3 }), /sigma is \[1, 2\], but the kernel is 3-D/],
  [() => kernels.gaussian({ sigma: 1, ndim: 1e9 }), /ndim is 1000000000, but must be a whole number from 1 to/],
  [() => kernels.gaussian({ sigma: 1e9 }), /shape \[8000000001\], which is past the limit/],
  [() => kernels.gaussian({ sigma: 1e9, size: 3, sampling: "discrete" }), /past the limit/],
  [() => kernels.gaussian({ sigma: 1, theta: 1 }), /only a 2-D kernel can be turned/],
  [() => kernels.gaussian({ sigma: [1, 2], theta: 1, sampling: "discrete" }), /along the axes only; leave it out/],
  [() => kernels.gaussian({ sigma: 1, size: 4, sampling: "discrete" }), /needs odd sizes/],
  [() => kernels.gaussian({ sigma: 1, sampling: "centre" }), /did you mean "center"/],
  [() => kernels.box({ width: 3, size: 2.5 }), /size is 2.5, but must be a whole number of taps/],
  [() => kernels.box({ width: 3, sampling: "discrete" }), /sampling is "discrete", but must be one of/],
  [() => kernels.tophat({ radius: NaN }), /radius is NaN/],
  [() => kernels.tophat({ radius: 2, size: [3, 3, 3] }), /the kernel is 2-D/],
  [() => kernels.ring({ radius: 1.1, width: 0.1 }), /is 0 at every point.*"integrate"/],
  [() => kernels.ricker({ sigma: 1, ndim: 3 }), /ndim is 3, but must be 1 or 2/],
  [() => kernels.moffat({ gamma: 2 }), /alpha is undefined/],
  [() => kernels.fromFunction([1, 2], { size: 3 }), /f is \[1, 2\], but must be a function/],
  [() => kernels.fromFunction(Math.cos, {}), /size is undefined/],
  [() => kernels.fromFunction((x) => 1 / x, { size: 3 }), /f gave Infinity at \(0\)/],
  [() => kernels.fromFunction((y, x) => x + y, { size: 3 }), /pass ndim: 2/],
  [() => kernels.fromFunction((x) => Math.sin(1e12 * x * x), { size: 1, sampling: "integrate" }), /coarser sampling/],
])("bad input %# is refused with its remedy", (call, message) => {
  expect(call).toThrow(message);
});
