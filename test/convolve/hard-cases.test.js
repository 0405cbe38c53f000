// Data on which a plain FFT, or a plain ratio of two convolutions, goes wrong.
import { convolve, explain, kernels } from "@nanvolve/core";
import { convolveOn } from "@nanvolve/core/internal";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose } from "../support/arrays.js";
import { expectWithinContract } from "../support/contract.js";
import { noise, seeded } from "../support/random.js";
import { reference } from "../support/reference.js";
import { BACKENDS, judge, METHODS } from "./judge.js";

describe.each([Float64Array, Float32Array])("in %o", (Type) => {
  const tolerance = Type === Float32Array ? 1e-5 : 1e-9;

  describe("a constant image with a hole wider than the kernel gives the constant or NaN, nothing else", () => {
    const [side, from, to, reach] = [200, 50, 140, 20];
    const isWithin = (i, inset) => [i % side, Math.floor(i / side)].every((x) => x >= from + inset && x < to - inset);
    const image = arrayOf([side, side], (i) => (isWithin(i, 0) ? NaN : 7.3), Type);
    const expected = arrayOf([side, side], (i) => (isWithin(i, reach) ? NaN : 7.3));

    test.each([
      // Its corner taps are 1e-43 of its peak.
      ["Gaussian", kernels.gaussian({ sigma: 2, ndim: 2, size: 2 * reach + 1 }), METHODS],
      ["Moffat", kernels.moffat({ gamma: 2, alpha: 6, size: 2 * reach + 1 }), ["auto", "direct", "fft"]],
    ])("under a %s", (_, kernel, methods) => {
      for (const backend of BACKENDS) {
        for (const method of methods) {
          const result = convolveOn(backend, image, kernel, { boundary: "ignore", method });
          expectClose(result, expected, 7.3 * tolerance, `${method} on ${backend}: output`);
        }
      }
    });
  });

  test.each([
    ["Moffat", kernels.moffat({ gamma: 4, alpha: 3, size: 25 })],
    ["Ricker", kernels.ricker({ sigma: 3, ndim: 2 })],
  ])("one pixel of 1e20 spoils nothing that a %s does not reach", (_, kernel) => {
    const image = noise(seeded(3), [40, 64], { gaps: 0.01, Type });
    image.data[20 * 64 + 41] = 1e20;
    const options = { coverage: true, variance: { ...image, data: image.data.map(Math.abs) } };
    expect(explain(image, kernel, options).method).toBe("fft");
    expectWithinContract(convolve(image, kernel, options), reference(image, kernel, options));
  });

  test("sums of whole numbers are exact, up to the last bit of the mantissa", () => {
    const random = seeded(4);
    const line = [3, -1, 4, 1, -5, 9, 2, -6, 5, 3, 5];
    const kernel = arrayOf([11, 11], (i) => line[i % 11] * line[Math.floor(i / 11)]);
    // sum(|k|) is 44², which is below 2¹¹.
    for (const bits of [4, (Type === Float32Array ? 24 : 53) - 11]) {
      const image = arrayOf([40, 50], () => Math.round((2 * random() - 1) * 2 ** bits), Type);
      const options = { mode: "full", fillValue: 3 };
      const expected = reference(image, kernel, options);
      for (const backend of BACKENDS) {
        for (const method of METHODS) {
          const result = convolveOn(backend, image, kernel, { ...options, method });
          expectClose(result, expected, 0, `${method} on ${backend}, ${bits} bits: output`);
        }
      }
    }
  });
});

test.each([1e-200, 1e-17, 1e150])("data of magnitude %d is as accurate as any", (scale) => {
  const data = noise(seeded(5), [30, 30], { low: -scale, high: 2 * scale, gaps: 0.3 });
  judge({ plain: [data, kernels.gaussian({ sigma: 1, ndim: 2 })] });
});

test("samples near the largest double do not overflow under a symmetric kernel", () => {
  const data = noise(seeded(5), [20, 40], { low: 1e308, high: 1.7e308 });
  const line = arrayOf([9], () => 1 / 16);
  judge({ plain: [data, line, { axes: [1] }] });
  judge({ plain: [data, arrayOf([9, 9], () => 1 / 128)] });
});

test("samples in the last digits of the smallest doubles are not taken for zeros", () => {
  const data = new Float64Array(40).fill(Number.MIN_VALUE);
  expect(convolve(data, [1, 2, 1], { boundary: "wrap" }).data).toEqual(data.map((x) => 4 * x));
});

test.each([[[9]], [[3, 3]]])("negative taps of shape %j sum zeros to +0", (shape) => {
  const data = arrayOf(
    shape.map(() => 16),
    (i) => (i === 0 ? 1 : 0),
  );
  expect(
    convolve(
      data,
      arrayOf(shape, () => -1),
    ).data.at(-1),
  ).toBe(0);
});

test.each([1e-30, 1e30])("weights of magnitude %d count only relative to each other", (scale) => {
  const random = seeded(6);
  const weights = arrayOf([300], () => scale * 1e12 ** random());
  const variance = { ...weights, data: weights.data.map((weight) => 1 / weight) };
  judge({ plain: [noise(random, [300], { gaps: 0.1 }), kernels.gaussian({ sigma: 3 }), { weights, variance }] });
});

test.each(METHODS)("by %s, where the valid taps cancel, interpolation stays bounded and the ratio is NaN", (method) => {
  const middle = (nanTreatment) => convolve([2, NaN, 4], [1, 1, -1], { nanTreatment, method }).data[1];
  expect(middle("interpolate")).toBeCloseTo(4 + 3 - 2, 12);
  expect(middle("renormalize")).toBeNaN();
});

test.each(METHODS)("by %s, a coverage equal to minCoverage is enough", (method) => {
  const options = { boundary: "wrap", minCoverage: 0.5, normalizeKernel: true, method };
  for (const taps of [6, 10, 14, 98]) {
    expectClose(convolve([4, NaN], new Array(taps).fill(1), options), [4, 4]);
  }
});

test.each(METHODS)("by %s, a variance of NaN or Infinity reaches only the outputs that use its sample", (method) => {
  const variance = [1, Infinity, 1, 1, NaN, 1, 1, NaN, 1, 1];
  const result = convolve([1, 1, 1, 1, NaN, 1, 1, 1, 1, 1], [1, 0, 1], { variance, method });
  expectClose(result.variance, [Infinity, 2, Infinity, 4, 2, 4, NaN, 2, NaN, 1]);
});

test("a kernel that is changed in place does not meet its old spectrum", () => {
  const data = arrayOf([300], (i) => Math.sin(i));
  const kernel = arrayOf([40], (i) => 1 / (1 + i));
  for (const last of [0.5, 0.5, 7]) {
    kernel.data[39] = last;
    expectWithinContract(convolve(data, kernel, { method: "fft" }), reference(data, kernel));
  }
});

test("regions of either Infinity reach just the outputs under non-zero taps of a signed kernel", () => {
  const image = arrayOf([40, 50], (i) => (i % 50 < 9 ? Infinity : i % 50 > 14 && i > 1500 ? -Infinity : Math.cos(i)));
  const line = [1, 0, 0, 2, -1, 0, 3];
  judge({ plain: [image, arrayOf([7, 7], (i) => line[i % 7] * line[Math.floor(i / 7)])] });
});

test("a kernel that is separable only to float32's digits leaves a small hole NaN", () => {
  const data = noise(seeded(8), [160, 160], { low: 1, Type: Float32Array });
  for (let row = 70; row < 90; row++) data.data.fill(NaN, 160 * row + 70, 160 * row + 90);
  const { data: taps, shape } = kernels.gaussian({ sigma: 2, ndim: 2 });
  const isOffCentre = (i) => i % 17 !== 8 && Math.floor(i / 17) !== 8;
  const kernel = { data: taps.map((tap, i) => (isOffCentre(i) ? tap * (1 + 5e-7) : tap)), shape };
  judge({ plain: [data, kernel], methods: ["separable"] });
});

test("a separable kernel whose far taps underflow puts NaN where the direct sum does", () => {
  const kernel = arrayOf([41, 41], (i) => Math.exp(-2 * (((i % 41) - 20) ** 2 + (Math.floor(i / 41) - 20) ** 2)));
  const image = arrayOf([45, 45], (i) => (i === 0 ? 1 : NaN));
  const expected = reference(image, kernel, { boundary: "ignore" }).data.map(Number.isNaN);
  for (const method of METHODS) {
    expect(convolve(image, kernel, { boundary: "ignore", method }).data.map(Number.isNaN)).toEqual(expected);
  }
});

describe.each([-560, 600])("taps scaled by 2^%d scale the result", (exponent) => {
  const taps = [0.3, 0.5, 0.7, 0.2, 0.1];
  const expectScaled = (data, options) => {
    const expected = reference(data, { data: Float64Array.from(taps), shape: [5] }, options);
    const scaled = taps.map((tap) => tap * 2 ** exponent);
    for (const method of METHODS) {
      const result = convolve(data, scaled, { ...options, method });
      expectWithinContract({ ...result, data: result.data.map((sum) => sum / 2 ** exponent) }, expected);
    }
  };

  test("around a hole", () => {
    expectScaled(
      arrayOf([24], (i) => (i % 10 < 7 ? NaN : 1 + Math.sin(i) / 3)),
      { boundary: "ignore" },
    );
  });

  test("far from an outlier", () => {
    expectScaled(arrayOf([300], (i) => (i === 150 ? 1e20 : i % 37 === 0 ? NaN : 2 + Math.sin(i))));
  });
});
