// Each path through a tile, and each direct loop, is seen to run and is held to the contract.
import { kernels } from "@nanvolve/core";
import { traceConvolve } from "@nanvolve/core/internal";
import { describe, expect, test } from "vitest";
import { denseKernel } from "../bench/convolve/workloads.js";
import { expectWithinContract } from "../support/contract.js";
import { noise, seeded } from "../support/random.js";
import { reference } from "../support/reference.js";

const gaussian = kernels.gaussian({ sigma: 1.5, ndim: 2 });
const moffat = kernels.moffat({ gamma: 3, alpha: 2.5, size: 21 });

function trace(shape, gaps, kernel, options, overrides) {
  const data = noise(seeded(3), shape, { gaps });
  const traced = traceConvolve("wasm-simd", data, kernel, options, { fewestGenerated: 0, ...overrides });
  expectWithinContract(traced.result, reference(data, kernel, options));
  return traced;
}

describe("a path that is forced runs, and keeps the contract", () => {
  describe.each([0.002, 0.05, 0.6])("with a share of %d missing", (gaps) => {
    test.each([
      ["corrected", [20_000], denseKernel([7]), "direct"],
      ["joint", [45, 61], moffat, "fft"],
      ["dense", [45, 61], moffat, "fft"],
      ["dense", [60, 90], gaussian, "separable"],
      ["subtracted", [60, 90], gaussian, "separable"],
      ["subtracted", [45, 61], moffat, "fft"],
      ["mixed", [60, 90], gaussian, "separable"],
      ["sparse", [60, 90], gaussian, "separable"],
    ])("%s on %j", (path, shape, kernel, method) => {
      expect([...trace(shape, gaps, kernel, { method }, { path }).paths]).toEqual([path]);
    });
  });
});

describe("ignored padding is subtracted from the divisors of a kernel that has no factors", () => {
  test.each([
    [[45, 61], [9, 12], { boundary: "ignore" }],
    [[45, 61], [9, 12], { boundary: "ignore", mode: "full" }],
    [[45, 61], [9, 12], { boundary: ["fill", "ignore"], fillValue: 3 }],
    [[14, 15], [21, 24], { boundary: ["ignore", "reflect"], mode: "full" }],
    [[9, 14, 15], [4, 5, 3], { boundary: ["ignore", "wrap", "ignore"], coverage: true }],
    [[301, 403], [5, 4], { boundary: "ignore", preserveNan: true }],
  ])("on %j under %j, with %j", (shape, extent, options) => {
    for (const method of ["direct", "fft"]) {
      const { paths } = trace(shape, 0.01, denseKernel(extent), { ...options, method }, { path: "subtracted" });
      expect([...paths]).toEqual(["subtracted"]);
    }
  });
});

test.each(["joint", "subtracted"])(
  "a few stars stay out of the FFT on the %s path, which keeps the contract",
  (path) => {
    const data = noise(seeded(3), [45, 61], { gaps: 0.02 });
    [1e9, -3e7, 2e5].forEach((star, i) => {
      data.data[1300 * i + 7] = star;
    });
    const options = { method: "fft", boundary: "ignore" };
    const { result, paths } = traceConvolve("wasm-simd", data, moffat, options, { fewestGenerated: 0, path });
    expect([...paths]).toEqual([path]);
    expectWithinContract(result, reference(data, moffat, options));
  },
);

describe("left to itself, the planner takes", () => {
  test.each([
    ["plain", "no gaps", [60, 90], 0, gaussian, "separable"],
    ["corrected", "few gaps under a small kernel", [20_000], 0.004, denseKernel([7]), "direct"],
    ["subtracted", "few gaps under a large kernel", [45, 61], 0.001, moffat, "fft"],
    [
      "sparse",
      "some gaps under a separable kernel",
      [80, 120],
      0.01,
      kernels.gaussian({ sigma: 3, ndim: 2 }),
      "separable",
    ],
    ["dense", "many gaps", [60, 90], 0.6, gaussian, "separable"],
    ["joint", "many gaps under a large kernel", [45, 61], 0.3, moffat, "fft"],
  ])("the %s path for %s", (path, _, shape, gaps, kernel, method) => {
    expect(trace(shape, gaps, kernel, { method }).paths).toContain(path);
  });

  test.each([
    ["runs", denseKernel([2, 5]), Infinity],
    ["squares", denseKernel([3, 3]), Infinity],
    ["mirrored", { ...kernels.gaussian({ sigma: 2, size: 17 }), shape: [1, 17] }, Infinity],
    ["symmetric", { ...kernels.gaussian({ sigma: 2, size: 17 }), shape: [1, 17] }, 0],
    ["unrolled", denseKernel([5, 5]), 0],
  ])("the %s loop where it suits", (loop, kernel, fewestGenerated) => {
    expect(trace([64, 96], 0.01, kernel, { method: "direct" }, { fewestGenerated }).loops).toEqual([loop]);
  });
});
