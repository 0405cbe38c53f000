import { convolve, convolveFft, convolveModels, interpolateNans, kernels, models, nanconv } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, warningsOf } from "../support/arrays.js";

test.each([0, 0.6, 1])("a rotational kernel with epsilon %d is the light of strips of a darkened disc", (epsilon) => {
  const strips = new Float64Array(9);
  for (let i = 0; i < 1440; i++) {
    const x = (i + 0.5) / 720 - 1;
    const chord = Math.sqrt(1 - x * x);
    for (let j = 0; j < 400; j++) {
      const y = (chord * (j + 0.5)) / 400;
      strips[Math.round(4 * x) + 4] += chord * (1 - epsilon + epsilon * Math.sqrt(1 - x * x - y * y));
    }
  }
  const total = strips.reduce((sum, light) => sum + light);
  expectClose(kernels.rotational({ width: 8, epsilon }), [...strips.map((light) => light / total)], 2e-5);
});

test("a Hann kernel's width runs from zero to zero", () => {
  expectClose(kernels.hann({ width: 4 }), [0.25, 0.5, 0.25]);
  expectClose(kernels.hann({ width: 6 }), [1 / 12, 3 / 12, 4 / 12, 3 / 12, 1 / 12]);
  expectClose(kernels.hann({ width: 0.5 }), [1]);
  const edge = 0.25 - 1 / (2 * Math.PI);
  expectClose(kernels.hann({ width: 2, sampling: "integrate" }), [edge, 1 - 2 * edge, edge]);
});

test.each(["center", "integrate", "discrete"])(
  "a Gaussian of width 0 leaves its axis alone, sampled by %s",
  (sampling) => {
    const line = [...kernels.gaussian({ sigma: 1, sampling }).data];
    expect(warningsOf(() => expectClose(kernels.gaussian({ sigma: [0, 1], sampling }), [line]))).toEqual([]);
    expectClose(kernels.gaussian({ fwhm: 0, size: 3, sampling }), [0, 1, 0], 0);
  },
);

test.each([
  [() => kernels.rotational({ width: 3, epsilon: 2 }), "epsilon is 2, but must be a number from 0 to 1"],
  [() => kernels.hann({}), "width is undefined"],
  [() => kernels.gaussian({ sigma: [0, 2], theta: 1 }), "leave it out, or give both widths"],
])("refusal %#", (call, message) => expect(call).toThrow(message));

describe("normalising a kernel whose sum is nearly 0", () => {
  const data = arrayOf([60], (i) => (i > 20 && i < 45 ? NaN : +(i === 10)));

  test.each([
    ["convolve", (kernel) => convolve(data, kernel, { normalizeKernel: true })],
    ["a function", (kernel) => convolve(data, kernel, { normalizeKernel: (k) => k.data.reduce((a, b) => a + b) })],
    ["convolveFft", (kernel) => convolveFft(data, kernel, { normalizeKernel: true, interpolateNan: true })],
    ["interpolateNans", (kernel) => interpolateNans(data, kernel, { repeat: true })],
    ["nanconv", (kernel) => nanconv(data, kernel, { edge: true })],
  ])("warns once in %s, and a sharpening kernel does not", (_, call) => {
    expect(warningsOf(() => call(kernels.ricker({ sigma: 2 })))).toEqual([expect.stringContaining("nearly cancel")]);
    expect(warningsOf(() => call([-1, 3, -1]))).toEqual([]);
  });

  test("warns in convolveModels", () => {
    const warnings = (profile) => warningsOf(() => convolveModels(models.gaussian(), profile, { normalize: true }));
    expect([models.ricker(), models.box()].map((profile) => warnings(profile).length)).toEqual([1, 0]);
  });
});
