// Any cut into blocks must give the numbers of the whole array.
import { smooth } from "@nanvolve/core";
import {
  blockAt,
  gather,
  inputRangeOf,
  layOutBlocks,
  planSmoothing,
  smoothBlock,
  toView,
} from "@nanvolve/core/internal";
import { describe, expect, test } from "vitest";
import { expectClose, sizeOf, warningsOf } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";
import { noise, seeded } from "../support/random.js";

const random = seeded(19);
const part = (array, runs) => ({
  data: gather(toView(array, "array"), runs),
  shape: runs.map((list) => list.reduce((count, run) => count + run[1], 0)),
});

function expectSameInBlocks(data, options, blockShape, tolerance = 1e-8) {
  const whole = smooth(data, options);
  const smoothing = planSmoothing(data, options);
  const halo = smoothing.halo();
  const shape = blockShape.map((length, axis) => (halo[axis].samples === Infinity ? data.shape[axis] : length));
  const grid = shape.map((length, axis) => Math.ceil(data.shape[axis] / length));
  for (let number = 0; number < sizeOf(grid); number++) {
    const block = blockAt({ shape, grid }, data.shape, number);
    const ranges = halo.map((own, axis) => inputRangeOf(own, data.shape[axis], block.first[axis], block.shape[axis]));
    const runs = ranges.map((range) => range.runs);
    const samples = {
      values: part(data, runs),
      variance: options.variance,
      weights: options.weights && part(options.weights, runs),
    };
    const result = smoothBlock(
      smoothing,
      samples,
      ranges.map(({ first }) => first),
      block,
    );
    const own = block.first.map((first, axis) => [[first, block.shape[axis]]]);
    expectClose(result, part(whole, own), tolerance);
    for (const name of ["variance", "coverage", "clipped"])
      if (whole[name]) expectClose(result[name], part(whole[name], own), tolerance);
  }
}

const jittered = steps(31, 400, 1).map((x, i) => x + 0.8 * random() + (i > 1 ? 9 : 0) + (i > 20 ? 5 : 0));
const AXES = {
  even: steps(31, 400, 1),
  uneven: jittered,
  descending: jittered.toReversed(),
  unsorted: jittered.toSorted(() => random() - 0.5),
  "with a NaN": steps(31, 400, 1).map((x, i) => (i === 1 ? NaN : x)),
};

describe.each(Object.keys(AXES))("along an axis that is %s", (name) => {
  const data = labelled(
    [
      { name: "wave", unit: "nm", at: AXES[name] },
      { name: "x", unit: "s", at: steps(17, 0, 1) },
    ],
    noise(random, [31, 17], { gaps: 0.15 }),
  );
  const weights = noise(random, data.shape, { low: 0.1 });

  test.each(["ignore", "fill", "extend", "wrap", "reflect", "mirror", "none"])("blocks agree under %s", (boundary) => {
    const kernels = [
      { sigma: ["0.9 nm", "0.7 s"] },
      { box: "6 nm" },
      { box: [4, 3], gaps: "fill", minCoverage: 0.6 },
      {
        kernel: [
          [1, 2],
          [3, 1],
          [1, 0],
          [2, 2],
        ],
      },
      { resolvingPower: 200 },
      { box: "7 nm", order: 1, derivative: 1 },
      { box: ["5 nm", "4 s"], statistic: "std" },
      { sigma: ["0.9 nm", "0.7 s"], statistic: "std" },
      { box: "4 nm", align: "trailing" },
      { box: [3, 3], gaps: "fill", maxGap: ["5 nm", "2 s"], period: 7 },
      { box: "5 s", clip: boundary === "none" ? undefined : 2 },
    ];
    warningsOf(() => {
      for (const kernel of kernels) {
        expectSameInBlocks(data, { ...kernel, boundary, variance: 2, coverage: true }, [1, 9]);
        if (boundary !== "fill") expectSameInBlocks(data, { ...kernel, boundary, weights }, [12, 2]);
      }
      for (const statistic of ["median", "max", "sum"])
        for (const window of [
          { box: ["5 nm", "4 s"] },
          { box: "4 nm", align: "trailing" },
          {
            kernel: [
              [1, 0, 1],
              [0, 1, 1],
            ],
          },
        ])
          expectSameInBlocks(data, { ...window, statistic, boundary, variance: 2, coverage: true }, [4, 6]);
    });
  });
});

test("blocks agree on the sphere, and between barriers", () => {
  const axes = [
    { name: "time", unit: "d", at: steps(14, 0, 1) },
    { name: "lat", unit: "degrees_north", at: steps(9, -80, 20) },
    { name: "lon", unit: "degrees_east", at: steps(18, 0, 20) },
  ];
  const data = labelled(axes, noise(random, [14, 9, 18], { gaps: 0.2 }));
  for (const options of [
    { fwhm: "4000 km" },
    { sigma: ["0.9 d", "20 deg", "20 deg"] },
    { sigma: [0, 0, 1] },
    { sigma: [0.5, 0.5, 0.5], gaps: "barrier" },
  ])
    expectSameInBlocks(data, options, [3, 4, 5]);
  const southward = labelled(
    [{ ...axes[1], at: steps(40, 89, -4).map((lat) => lat - random()) }, axes[2]],
    noise(random, [40, 18], { gaps: 0.2 }),
  );
  for (const kernel of [{ sigma: "4 deg" }, { box: "30 deg" }]) {
    expect(planSmoothing(southward, kernel).halo()[0].samples).toBeLessThan(8);
    expectSameInBlocks(southward, { ...kernel, variance: 1, coverage: true }, [3, 5]);
  }
});

test.each([
  { sigma: "0.4 deg", gaps: "fill", variance: 1, coverage: true },
  { sigma: { major: "0.5 deg", minor: "0.25 deg", angle: 30 }, boundary: "fill" },
  { sigma: "0.1 deg", boundary: "reflect" },
  { box: "1 deg", statistic: "median" },
  { sigma: "0.4 deg", gaps: "barrier" },
])("blocks of a wide sky image agree to 1e-5 under %j", (options) => {
  const matrix = [
    [-0.2, 0],
    [0, 0.2],
  ];
  const sky = { names: ["RA", "DEC"], projection: "TAN", reference: [0, 50], referencePixel: [40, 70], matrix };
  const axes = [130, 100].map((length, own) => ({
    name: "yx"[own],
    kind: "index",
    role: "sky",
    at: steps(length, 0, 1),
  }));
  const image = { ...labelled(axes, noise(random, [130, 100], { gaps: 0.1 })), sky };
  expect(planSmoothing(image, options).halo()[0].samples).toBeLessThan(40);
  expectSameInBlocks(image, options, [45, 50], 1e-5);
});

describe("a layout", () => {
  const haloOf = (...samples) => samples.map((count) => ({ samples: count, wraps: false }));
  const layoutOf = (request) => layOutBlocks({ memory: 1e8, bytesOf: (padded) => 16 * sizeOf(padded), ...request });
  const survey = [4855, 840, 840];

  test.each([haloOf(12, 0, 0), haloOf(0, 20, 20), haloOf(5, 5, 5), haloOf(Infinity, 0, 0)].map((halo) => [halo]))(
    "of a survey cube fits, and reads little twice: case %#",
    (halo) => {
      const { shape, padded, grid, bytes } = layoutOf({ shape: survey, halo });
      expect(bytes).toBeLessThanOrEqual(1e8);
      expect((sizeOf(grid) * sizeOf(padded)) / sizeOf(survey)).toBeLessThan(1.5);
      expect(shape[2]).toBe(840);
    },
  );

  test("follows the input's chunks, and never splits the output's", () => {
    const { shape } = layoutOf({
      shape: [8000, 720, 1440],
      halo: haloOf(0, 0, 0),
      readChunks: [100, 90, 90],
      writeChunks: [4, 1, 30],
    });
    expect(shape.map((length, axis) => length % [100, 90, 90][axis])).toEqual([0, 0, 0]);
  });

  test("that cannot fit gives the least memory that would do", () => {
    expect(layoutOf({ shape: [1e4, 1e4, 5], halo: haloOf(Infinity, Infinity, 0) }).bytes).toBe(16e8);
  });

  test("keeps each block within the limit of an array, whatever the memory", () => {
    expect(sizeOf(layoutOf({ shape: [2 ** 40], halo: haloOf(9), memory: Infinity }).padded)).toBeLessThan(2 ** 31);
  });
});
