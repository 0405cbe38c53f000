// A tile's gaps choose among several paths to its values. These arrays have many tiles, and gaps that call for each path.
import { explain, kernels } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { denseKernel } from "../bench/convolve/workloads.js";
import { arrayOf } from "../support/arrays.js";
import { noise, seeded } from "../support/random.js";
import { judge } from "./judge.js";

/** Noise whose first axis is in five bands: few gaps, a hole wider than any kernel here, none, many, and few again. */
function banded(shape, Type = Float64Array) {
  const random = seeded(11);
  const { data } = noise(random, shape, { Type });
  const width = shape.at(-1);
  for (let i = 0; i < data.length; i++) {
    const [band, within] = [Math.floor((5 * i) / data.length), ((5 * i) / data.length) % 1];
    const isInHole = band === 1 && Math.abs(within - 0.5) < 0.3 && (shape.length === 1 ? i % 4000 : i % width) < 60;
    if (isInHole || random() < [0.004, 0.004, 0, 0.3, 0.004][band]) data[i] = NaN;
  }
  data[0] = data[data.length - 1] = NaN;
  return { data, shape };
}

describe("where gaps reach few outputs", () => {
  describe.each([
    ["a series", [150_001], kernels.gaussian({ sigma: 1.5 }), ["direct"]],
    ["a series under an even kernel", [150_000], denseKernel([6]), ["direct"]],
    ["long rows", [150, 1001], denseKernel([3, 3]), ["direct"]],
    ["long rows under a whole box", [150, 1000], arrayOf([3, 4], () => 1), ["direct", "separable"]],
  ])("in %s", (_, shape, kernel, methods) => {
    test.each([
      [Float64Array, {}],
      [Float64Array, { boundary: "ignore", preserveNan: true }],
      [Float64Array, { boundary: "none", coverage: true }],
      [Float32Array, { boundary: "wrap", mode: "full" }],
    ])("%o with %o keeps the contract", (Type, options) => {
      // A tile holds twice as many floats.
      const data = banded([(shape[0] * 8) / Type.BYTES_PER_ELEMENT, ...shape.slice(1)], Type);
      expect(explain(data, kernel, options).tiles.count).toBeGreaterThan(4);
      judge({ plain: [data, kernel, options], methods });
    });
  });

  test("a kernel of zeros gives zeros", () => {
    judge({ plain: [banded([150_000]), arrayOf([3], () => 0)], methods: ["direct"] });
  });

  test("an infinity or a huge sample beside a gap goes no further than its window", () => {
    const data = banded([150_000]);
    data.data.set([Infinity, NaN, 2], 1000);
    data.data.set([1e300, NaN, NaN, -Infinity], 140_000);
    judge({ plain: [data, denseKernel([5])], methods: ["direct"] });
  });
});

describe("where a tile is one or two FFT blocks, and so is transformed with its validity", () => {
  const shape = [45, 61];

  describe.each([
    ["symmetric", kernels.moffat({ gamma: 3, alpha: 2.5, size: 21 })],
    ["steep", kernels.moffat({ gamma: 1, alpha: 8, size: 17 })],
    ["even and uneven", denseKernel([12, 18])],
  ])("under a kernel that is %s", (_, kernel) => {
    const scaled = (factor) => {
      const { data } = noise(seeded(5), shape, { gaps: 0.2 });
      return { data: data.map((x) => factor * x), shape };
    };

    test.each([1, 1e-120, 1e120, 1e-300, 0])("samples of the size %d keep the contract", (factor) => {
      judge({ plain: [scaled(factor), kernel], methods: ["fft"] });
    });

    test.each([{}, { coverage: true, boundary: "ignore" }, { minCoverage: 0.5 }])(
      "a hole and an outlier keep the contract with %o",
      (options) => {
        const image = scaled(1);
        for (let row = 5; row < 30; row++) image.data.fill(NaN, row * shape[1] + 10, row * shape[1] + 40);
        judge({ plain: [image, kernel, options], methods: ["fft"] });
        image.data[40 * shape[1] + 55] = 1e18;
        judge({ plain: [image, kernel, options], methods: ["fft"] });
      },
    );
  });
});

test.each([
  [[40, 13, 17], [0]],
  [[40, 9, 3], [0]],
  [[6, 14, 5, 7], [1]],
  [
    [9, 11, 4, 5],
    [0, 1],
  ],
])("the last axes of %j make one row under a kernel along %j, where every input allows", (shape, axes) => {
  const data = noise(seeded(1), shape, { gaps: 0.05 });
  const kernel = denseKernel(axes.map(() => 5));
  const size = shape.at(-1);
  for (const weights of [undefined, noise(seeded(2), shape, { low: 1 })])
    judge({
      plain: [data, kernel, { axes, boundary: "ignore", preserveNan: true, weights }],
      methods: ["auto", "fft"],
    });
  const mask = arrayOf([size], (i) => Number(i === 1));
  const whole = arrayOf(shape, (i) => mask.data[i % size]);
  judge({ plain: [data, kernel, { axes, mask: whole }], laidOut: [data, kernel, { axes, mask }], methods: ["auto"] });
  expect(explain(data, kernel, { axes }).tiles).toEqual({ shape, count: 1 });
});
