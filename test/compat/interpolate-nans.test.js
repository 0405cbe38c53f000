import { convolve, interpolateNans, kernels } from "@nanvolve/core";
import { expect, test } from "vitest";
import { arrayOf, expectClose } from "../support/arrays.js";
import { casesOf } from "../support/cases.js";
import { noise, seeded } from "../support/random.js";
import { reference } from "../support/reference.js";

test.each(casesOf("interpolateNans"))("$name", ({ args, options, expected }) => {
  expectClose(interpolateNans(...args, options), expected);
});

test.each([Float64Array, Float32Array])("valid samples stay bit for bit, and gaps take the local mean: %o", (Type) => {
  const data = noise(seeded(1), [20, 30], { gaps: 0.2, Type });
  data.data[0] = -0;
  const before = data.data.slice();
  const kernel = noise(seeded(2), [5, 4], { low: 1 });
  const filled = interpolateNans(data, kernel, { method: "fft" });
  const mean = reference(data, kernel, { boundary: "ignore", normalizeKernel: true }).data;
  const expected = arrayOf(data.shape, (i) => (Number.isNaN(before[i]) ? mean[i] : before[i]));
  expectClose(filled, expected, (i) => (Number.isNaN(before[i]) ? (Type === Float32Array ? 1e-5 : 1e-12) : 0));
  expect(filled.data[0]).toBe(-0);
  expect(filled.data).toBeInstanceOf(Type);
  expect(data.data).toEqual(before);
});

test("data with no gaps comes back as a copy", () => {
  const data = Float64Array.of(1, Infinity, 3);
  const filled = interpolateNans(data, [1, 1, 1]);
  expect(filled).toEqual({ data, shape: [3] });
  expect(filled.data).not.toBe(data);
});

test("masked and weightless samples are gaps", () => {
  expectClose(interpolateNans([1, 99, 3], [1, 1, 1], { mask: [0, 1, 0] }), [1, 2, 3]);
  expectClose(interpolateNans([1, 99, 3], [1, 1, 1], { weights: [1, 0, 3] }), [1, 2.5, 3]);
});

test("a hole wider than the kernel closes only with repeat", () => {
  const data = [2, NaN, NaN, NaN, NaN, NaN, 8];
  expectClose(interpolateNans(data, [1, 1, 1]), [2, 2, NaN, NaN, NaN, 8, 8]);
  expectClose(interpolateNans(data, [1, 1, 1], { repeat: true }), [2, 2, 2, 5, 8, 8, 8]);
  expectClose(interpolateNans([2, 0, 0, 0], [1, 1, 1], { repeat: true, mask: [0, 1, 1, 1] }), [2, 2, 2, 2]);
  const island = arrayOf([40, 40], (i) => (i === 0 ? 7 : NaN));
  const flooded = interpolateNans(island, kernels.gaussian({ sigma: 1, ndim: 2 }), { repeat: true });
  expectClose(
    flooded,
    arrayOf([40, 40], () => 7),
    1e-9,
  );
});

test.each(["ignore", "fill", "extend", "wrap", "reflect", "mirror", "none"])(
  "repeat gives the numbers of single rounds over the whole array, under boundary %s",
  (boundary) => {
    const inHole = (i, ...holes) => holes.some(([from, to]) => i >= from && i < to);
    const series = (...holes) => arrayOf([120], (i) => (inHole(i, ...holes) ? NaN : Math.sin(i)));
    const map = arrayOf([30, 40], (i) =>
      inHole(Math.floor(i / 40), [0, 9], [15, 24]) && inHole(i % 40, [4, 16], [29, 40]) ? NaN : Math.sin(i),
    );
    for (const [data, kernel, axes] of [
      [series([0, 20], [50, 81]), [1, 2, 3, 4]],
      [series([1, 30], [100, 120]), [1, 0, 2, 5, 3]],
      [map, noise(seeded(3), [2, 5], { low: 1 })],
      [map, noise(seeded(4), [5, 3], { low: 1 }), [1, 0]],
      [map, [3, 1, 2], [0]],
    ]) {
      const options = { boundary, axes, method: "direct" };
      let expected = data;
      for (let round = 0; round < 31; round++) expected = interpolateNans(expected, kernel, options);
      expectClose(interpolateNans(data, kernel, { ...options, repeat: true }), expected, 1e-14);
    }
  },
);

test("repeat stops at gaps that nothing can reach", () => {
  const filled = interpolateNans(
    [
      [NaN, NaN, NaN],
      [1, NaN, NaN],
    ],
    [1, 1, 1],
    { axes: [1], repeat: true },
  );
  expectClose(filled, [
    [NaN, NaN, NaN],
    [1, 1, 1],
  ]);
});

test("filling and then convolving is the fill-first convolution", () => {
  const kernel = [0.25, 0.5, 0.25];
  expectClose(convolve(interpolateNans([4, NaN, 8, 0], kernel), kernel), [3.5, 6, 5.5, 2]);
});

test.each([
  [[1, -2, 1], {}, /kernel sums to zero, so it gives no mean/],
  [[1, 1], { repeat: true, weights: [1, 1] }, /repeat is true, but filled gaps have no weights/],
  [[1, 1], { mode: "full" }, /mode is not an option of interpolateNans/],
  [[1, 1], { nanTreatment: "propagate" }, /must be one of "interpolate", "renormalize"/],
])("the kernel %o with %o is refused", (kernel, options, message) => {
  expect(() => interpolateNans([1, NaN], kernel, options)).toThrow(message);
});

test("fills a gap in directions with the mean of unit vectors", () => {
  const winds = (data) => ({
    data,
    shape: [data.length],
    axisInfo: [{ name: "time", unit: "", kind: "index" }],
    unit: "degree",
    period: 360,
  });
  const rounded = ({ data }) => Array.from(data, (angle) => Number(angle.toFixed(9)));
  const filled = interpolateNans(winds([350, NaN, 20]), [1, 1, 1], { variance: 1 });
  expect(rounded(filled)).toEqual([350, 5, 20]);
  expect(filled.variance.data[1]).toBeCloseTo(0.5 / Math.cos(Math.PI / 12) ** 2, 9);
  expect(filled.variance.period).toBeUndefined();
  const wide = interpolateNans(winds([350, NaN, NaN, NaN, 20]), [1, 1, 1], { repeat: true });
  expect(rounded(wide)).toEqual([350, 350, 5, 20, 20]);
});
