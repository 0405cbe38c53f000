// Float32 data under the FFT is transformed in float32 where each tile's bound allows it.
import { kernels } from "@nanvolve/core";
import { traceConvolve } from "@nanvolve/core/internal";
import { expect, test } from "vitest";
import { arrayOf } from "../support/arrays.js";
import { expectWithinContract } from "../support/contract.js";
import { noise, seeded } from "../support/random.js";
import { reference } from "../support/reference.js";

const SHAPE = [71, 90];
const random = seeded(32);
const moffat = kernels.moffat({ gamma: 3, alpha: 2.5, size: 13 });
const offset = (gaps = 0) => noise(random, SHAPE, { low: 5, high: 6, gaps, Type: Float32Array });

function trace(data, kernel, options) {
  const { result, paths } = traceConvolve(
    "wasm-simd",
    data,
    kernel,
    { ...options, method: "fft" },
    { fewestGenerated: 0 },
  );
  expectWithinContract(result, reference(data, kernel, options));
  return { result, paths: [...paths] };
}

test.each([
  ["a symmetric kernel", offset(), moffat, { boundary: "wrap" }],
  ["gaps and ignored edges", offset(0.05), moffat, { boundary: "ignore", preserveNan: true }],
  [
    "an even, signed kernel",
    noise(random, SHAPE, { Type: Float32Array }),
    noise(random, [8, 11], { low: -1 }),
    { mode: "full" },
  ],
  ["a series", noise(random, [9001], { gaps: 0.01, Type: Float32Array }), noise(random, [40], { low: 0.1 }), {}],
  ["a cube", noise(random, [9, 20, 40], { low: 1, Type: Float32Array }), noise(random, [3, 4, 5], { low: 0.1 }), {}],
])("it keeps the contract in float32 with %s", (_, data, kernel, options) => {
  expect(trace(data, kernel, options).paths).toEqual(["singles"]);
});

test.each([false, true])(
  "a few outputs with a small divisor are summed directly, with preserveNan %s",
  (preserveNan) => {
    const data = noise(random, [150, 160], { low: -1, high: 3, gaps: 0.01, Type: Float32Array });
    // The middle of this hole sees no sample at all.
    for (let row = 60; row < 67; row++) data.data.fill(NaN, 160 * row + 70, 160 * row + 77);
    const kernel = noise(random, [7, 6], { low: 0.1 });
    const { result, paths } = trace(data, kernel, { boundary: "ignore", preserveNan });
    expect(paths).toEqual(["singles"]);
    expect(result.data[160 * 63 + 73]).toBeNaN();
  },
);

test("a window of zeros gives 0", () => {
  const data = arrayOf(SHAPE, (i) => (i > 3000 ? 0 : 1 + random()), Float32Array);
  const { result, paths } = trace(data, moffat, {});
  expect(paths).toEqual(["singles"]);
  expect(new Set(result.data.subarray(3700))).toEqual(new Set([0]));
});

test.each([
  ["a bright star", (samples) => samples.fill(3e4, 4000, 4001)],
  ["a wide hole", (samples) => samples.fill(NaN, 2000, 2900)],
])("%s sends its tile to float64", (_, spoil) => {
  const data = offset();
  spoil(data.data);
  expect(trace(data, moffat, {}).paths).not.toEqual(["singles"]);
});

test("rows of an odd length take in nothing that an earlier call left after the tile", () => {
  // Each half of this double is a bright float. The padded tile has 64 rows, so no samples are added to round it up.
  const [bright] = new Float64Array(Float32Array.of(1e7, 1e7).buffer);
  const data = noise(random, [56, 40], { low: 5, high: 6, Type: Float32Array });
  traceConvolve("wasm-simd", new Float64Array(20_000).fill(bright), [1], {});
  expect(trace(data, noise(random, [9, 8], { low: 0.1 }), { boundary: "extend" }).paths).toEqual(["singles"]);
});
