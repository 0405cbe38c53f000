// Float32 data on four lanes, and boxes at any width.
import { kernels } from "@nanvolve/core";
import { traceConvolve } from "@nanvolve/core/internal";
import { describe, expect, test } from "vitest";
import { denseKernel } from "../bench/convolve/workloads.js";
import { arrayOf, expectClose } from "../support/arrays.js";
import { expectWithinContract } from "../support/contract.js";
import { noise, seeded } from "../support/random.js";
import { reference } from "../support/reference.js";

function trace(data, kernel, options, fewestGenerated = 0) {
  const traced = traceConvolve("wasm-simd", data, kernel, options, { fewestGenerated });
  expectWithinContract(traced.result, reference(data, kernel, options));
  return traced;
}

const singles = (shape, options) => noise(seeded(1), shape, { ...options, Type: Float32Array });
const gaussian = (sigma, ndim) => kernels.gaussian({ sigma, ndim });

describe("float32 is summed on four lanes", () => {
  describe.each([
    ["a series", [3001], gaussian(4, 1), {}],
    ["an even line of taps", [3001], denseKernel([6]), {}],
    ["a dense 3×3", [37, 131], denseKernel([3, 3]), {}],
    ["a dense 9×9", [37, 67], denseKernel([9, 9]), { method: "direct" }],
    ["a separable image", [41, 83], gaussian(2, 2), {}],
    ["a cube", [17, 18, 35], gaussian(0.8, 3), {}],
    ["a cube's first axis", [33, 5, 35], gaussian(2, 1), { axes: [0] }],
    ["a cube's first two axes", [17, 18, 33], gaussian(0.8, 2), { axes: [0, 1] }],
    ["a cube's planes", [3, 30, 47], gaussian(1, 2), { axes: [1, 2] }],
  ])("for %s", (_, shape, kernel, usual) => {
    test.each([
      [0, {}],
      [0.005, { boundary: "reflect", preserveNan: true }],
      [0.01, { boundary: "ignore", preserveNan: true }],
      [0.01, { mode: "full", fillValue: 2.5 }],
      [0.9, { mode: "valid" }],
    ])("with a share of %d missing, and %o", (gaps, options) => {
      expect([...trace(singles(shape, { gaps }), kernel, { ...usual, ...options }).paths]).toEqual(["singles"]);
    });
  });

  describe.each([
    ["a series", [5003], gaussian(4, 1), {}],
    ["a series under two taps", [5003], arrayOf([2], () => 0.5), {}],
    ["an image", [61, 83], gaussian(2, 2), {}],
    ["an image under even sides", [61, 83], kernels.gaussian({ sigma: 2, size: [6, 10] }), {}],
    ["an odd series in several slabs", [13303], gaussian(1.5, 1), { method: "separable" }],
    ["odd rows of an odd length in several slabs", [101, 96], kernels.gaussian({ sigma: 2, size: [8, 8] }), {}],
    ["a cube", [17, 18, 35], gaussian(0.8, 3), {}],
    ["a cube's first axis", [33, 5, 35], gaussian(2, 1), { axes: [0] }],
  ])("with no generated loop, for %s", (_, shape, kernel, usual) => {
    test.each([
      [0, {}],
      [0, { boundary: "ignore" }],
      [0.005, { boundary: "wrap", mode: "full" }],
      [0.01, { boundary: "ignore", preserveNan: true, fillValue: 2 }],
      [0.5, { boundary: "ignore" }],
    ])("with a share of %d missing, and %o", (gaps, options) => {
      const { paths } = trace(singles(shape, { gaps }), kernel, { ...usual, ...options }, Infinity);
      expect([...paths]).toEqual(["singles"]);
    });
  });

  test("under a signed kernel, where there is no gap", () => {
    const kernel = noise(seeded(2), [5, 5]);
    expect(trace(singles([40, 70]), kernel, {}).paths).toContain("singles");
    expect(trace(singles([40, 70], { gaps: 0.001 }), kernel, {}).paths).not.toContain("singles");
  });

  test("when every rounding goes the same way", () => {
    // Each small product is just under half a unit in the last place of the first, and is lost.
    const kernel = arrayOf([9, 9], (i) => (i === 80 ? 1 : 0.99 * 2 ** -24));
    const data = arrayOf([30, 70], (i) => (i % 211 === 0 ? NaN : 1), Float32Array);
    expect(trace(data, kernel, { method: "direct" }).paths).toContain("singles");
  });

  test("around a hole, under a steep kernel", () => {
    const data = singles([60, 90]);
    for (let row = 10; row < 50; row++) data.data.fill(NaN, 90 * row + 20, 90 * row + 70);
    expect(trace(data, kernels.gaussian({ sigma: 1, ndim: 2, size: 15 }), {}).paths).toContain("singles");
  });
});

describe("float32 is summed in float64", () => {
  const scaled = (factor) => ({ data: singles([40, 70], { gaps: 0.01 }).data.map((x) => x * factor), shape: [40, 70] });
  const withInfinity = scaled(1);
  withInfinity.data[777] = Infinity;

  test.each([
    ["with samples near overflow", scaled(3e37), gaussian(1, 2)],
    ["with samples near underflow", scaled(1e-36), gaussian(1, 2)],
    ["with an infinity", withInfinity, gaussian(1, 2)],
    ["with taps near underflow", scaled(1), kernels.gaussian({ sigma: 0.8, ndim: 2, size: 21 })],
    ["with too many taps", scaled(1), denseKernel([15, 15])],
  ])("%s", (_, data, kernel) => {
    expect(trace(data, kernel, { method: kernel.shape[0] === 15 ? "direct" : "separable" }).paths).not.toContain(
      "singles",
    );
  });
});

test.each([Float32Array, Float64Array])("float32 takes its variance along on four lanes, from a %o", (Type) => {
  for (const [shape, kernel] of [
    [[3001], gaussian(4, 1)],
    [[41, 67], gaussian(1.5, 2)],
  ])
    for (const [gaps, boundary] of [
      [0, "fill"],
      [0.002, "fill"],
      [0.3, "ignore"],
    ]) {
      const variance = noise(seeded(2), shape, { low: 0.1, Type });
      const { paths } = trace(singles(shape, { gaps }), kernel, { variance, boundary, preserveNan: true });
      expect([...paths]).toEqual(["singles"]);
    }
});

describe("a box", () => {
  const lineOf = (length, first = 1, last = 1) =>
    arrayOf([length], (i) => (i === 0 ? first : i === length - 1 ? last : 1));

  test.each([
    [[1003], lineOf(101), {}],
    [[1000], lineOf(64, 0.25, 0.5), { boundary: "ignore" }],
    [[77], lineOf(301, 0), { boundary: "wrap", mode: "full" }],
    [[150, 13], lineOf(41, 0.25, 0.5), { axes: [0], boundary: "reflect" }],
    [[3, 90, 21], lineOf(50), { axes: [1] }],
    [[45, 51], arrayOf([31, 40], () => 0.1), { boundary: "ignore" }],
  ])("on %j is summed in blocks", (shape, kernel, options) => {
    for (const gaps of [0, 0.002, 0.3]) {
      const all = { ...options, method: "separable", coverage: true };
      const { loops } = trace(noise(seeded(3), shape, { gaps }), kernel, all);
      expect(new Set(loops)).toEqual(new Set(["boxes"]));
    }
  });

  const product = (a, b) =>
    arrayOf([...a.shape, ...b.shape], (i) => a.data[Math.floor(i / b.shape[0])] * b.data[i % b.shape[0]]);

  test.each([
    [[17_001], lineOf(30, 0.25, 0.5), {}],
    [[141, 23], product(lineOf(13, 0.5, 0.75), lineOf(9, 0.25, 0.25)), {}],
    [[3, 61, 19], product(lineOf(14), lineOf(11)), { axes: [1, 2] }],
    [[7, 4131], product(lineOf(5), lineOf(13, 0.5, 0.5)), {}],
    [[130, 5, 17], lineOf(59, 0.5, 0.5), { axes: [0] }],
  ])("on %j takes one sweep, with its gaps and any boundary", (shape, kernel, options) => {
    ["ignore", "fill", "reflect", "wrap"].forEach((boundary, index) => {
      const data = noise(seeded(index), shape, { gaps: 0.2, Type: index % 2 ? Float32Array : Float64Array });
      data.data[99] = Infinity;
      const mode = ["same", "full", "same", "valid"][index];
      const Type = shape.length % 2 ? Float32Array : Float64Array;
      const variance =
        index < 2 && shape[1] !== 4131 ? noise(seeded(9), shape, { low: 0.1, gaps: 0.0003, Type }) : undefined;
      const { paths } = trace(data, kernel, {
        ...options,
        boundary,
        fillValue: 2,
        mode,
        variance,
        preserveNan: index !== 1,
      });
      expect([...paths]).toEqual(["box"]);
    });
  });

  test.each([false, true])("does not drift after a huge sample, with coverage %s", (coverage) => {
    const data = arrayOf([20_000], (i) => (i === 5000 ? 1e30 : i > 10_000 ? 0 : 3));
    const { result, loops } = traceConvolve("wasm-simd", data, lineOf(101), { mode: "valid", coverage });
    expect(loops).toEqual(coverage ? ["boxes"] : []);
    const after = { data: result.data.subarray(5001), shape: [14_899] };
    expectClose(
      after,
      arrayOf(after.shape, (i) => 3 * Math.max(0, Math.min(101, 5000 - i))),
      0,
    );
  });
});
