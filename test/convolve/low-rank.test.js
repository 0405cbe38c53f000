// Long, smooth lines of taps, which are summed by interpolation. Each sum must be as good as a direct one of its own window.
import { kernels } from "@nanvolve/core";
import { traceConvolve } from "@nanvolve/core/internal";
import { describe, expect, test } from "vitest";
import { SCENES } from "../bench/convolve/scenes.js";
import { arrayOf } from "../support/arrays.js";
import { expectWithinContract } from "../support/contract.js";
import { noise, seeded } from "../support/random.js";
import { reference } from "../support/reference.js";

const wide = kernels.gaussian({ sigma: 35 }).data;
const SHORT = [0.3, 0.5, 0.2];
const across = (line) => arrayOf([line.length, 3], (i) => line[Math.floor(i / 3)] * SHORT[i % 3]);
const along = (line) => arrayOf([3, line.length], (i) => line[i % line.length] * SHORT[Math.floor(i / line.length)]);

function trace(data, kernel, options) {
  const traced = traceConvolve("wasm-simd", data, kernel, { ...options, method: "separable" }, { fewestGenerated: 0 });
  expectWithinContract(traced.result, reference(data, kernel, options));
  return traced;
}

describe.each([
  ["across rows", [701, 13], across],
  ["along rows", [15, 703], along],
])("a wide line %s", (_, shape, kernelOf) => {
  test.each(["circle", "mosaic", "counts", "galaxy", "stars", "beam", "reflectedVariance"])(
    "keeps the contract on the scene %s",
    (name) => {
      const { data, options } = SCENES[name](shape);
      expect(trace(data, kernelOf(wide), { boundary: "ignore", coverage: true, ...options }).loops).toContain(
        "low-rank",
      );
    },
  );

  test.each([
    [0.002, { mode: "full" }],
    [0.5, { mode: "valid", preserveNan: true }],
    [0.01, { boundary: "wrap", nanTreatment: "propagate" }],
    [0.99, { boundary: "extend", minCoverage: 0.01 }],
  ])("keeps it with a share of %d missing, and %o", (gaps, options) => {
    expect(trace(noise(seeded(1), shape, { gaps }), kernelOf(wide), options).loops).toContain("low-rank");
  });

  test("keeps it if the line is lopsided, and of even length", () => {
    const line = Array.from({ length: 300 }, (_, i) => Math.exp(-(((i - 120) / 60) ** 2)));
    expect(trace(noise(seeded(2), shape, { gaps: 0.1 }), kernelOf(line), {}).loops).toContain("low-rank");
  });

  test.each([1e300, 1e307, Infinity])("lets a sample of %d reach no window but its own", (huge) => {
    const data = arrayOf(shape, (i) => (i === 0 ? huge : 0));
    const { result, loops } = trace(data, kernelOf(wide), {});
    expect(loops).toContain("low-rank");
    expect(result.data.filter((value) => value > 0)).toHaveLength(2 * Math.ceil(wide.length / 2));
    expect(result.data.filter((value) => value === 0)).toHaveLength(data.data.length - 2 * Math.ceil(wide.length / 2));
  });

  test.each([
    ["one tap that is off by 1e-9", wide.map((tap, i) => (i === 100 ? tap * (1 + 1e-9) : tap))],
    ["a cusp", wide.map((_, i) => Math.exp(-Math.abs(i - 140) / 30))],
    ["taps of both signs", wide.map((tap, i) => tap * (i - 100.5))],
  ])("is summed tap by tap if it has %s", (_, line) => {
    expect(trace(noise(seeded(3), shape), kernelOf(line), {}).loops).not.toContain("low-rank");
  });
});
