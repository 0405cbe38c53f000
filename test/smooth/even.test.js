import { convolve, smooth } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, sum, warningsOf } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";
import { noise, seeded } from "../support/random.js";
import { box, gaussian, naiveSmooth } from "../support/smoothing.js";

const random = seeded(7);
const spike = (length) => arrayOf([length], (i) => Number(i === length >> 1));
const counted = (array) => ({ ...array, coords: array.shape.map((length) => steps(length, 0, 1)) });

describe("the mean", () => {
  const cube = noise(random, [4, 9, 11], { gaps: 0.2 });

  test.each([
    [{ sigma: 1.5 }, [1.5, 1.5, 1.5].map(gaussian)],
    [{ sigma: [0, 1, 2] }, [null, gaussian(1), gaussian(2)]],
    [{ sigma: [2, 1], axes: [-1, 0] }, [gaussian(1), null, gaussian(2)]],
    [{ fwhm: 4, axes: "y", gaps: "fill" }, [null, gaussian(4 / 2.3548200450309493), null]],
    [{ box: [1, 4, 2.5] }, [null, box(4, 1), box(2.5, 1)]],
    [{ box: 0 }, [null, null, null]],
  ])("with %j is the naive sum", (options, kernels) => {
    const more = { weights: noise(random, cube.shape, { low: 0 }), variance: noise(random, cube.shape, { low: 0 }) };
    const result = smooth(cube, { ...options, ...more });
    const expected = naiveSmooth(counted(cube), kernels, { ...options, ...more });
    expectClose(result, expected, 1e-9);
    expectClose(result.variance, expected.variance, 1e-9);
  });

  test("is the same when the kernel is too large to multiply out", () => {
    const options = { weights: noise(random, cube.shape, { low: 0 }), variance: noise(random, cube.shape, { low: 0 }) };
    const result = smooth(cube, { sigma: 20, ...options, coverage: true });
    const expected = naiveSmooth(counted(cube), [20, 20, 20].map(gaussian), options);
    expectClose(result, expected, 1e-9);
    expectClose(result.variance, expected.variance, 1e-9);
    const full = sum(steps(201, -100, 1).map(gaussian(20))) ** 3;
    expectClose(result.coverage, { ...cube, data: expected.valid.data.map((valid) => valid / full) }, 1e-12);
  });

  test("is convolve's under the boundary fill, with such a kernel too", () => {
    const ones = arrayOf([2, 2, 2], () => 1);
    const share = (1 + gaussian(20)(1)) / sum(steps(201, -100, 1).map(gaussian(20)));
    expectClose(
      smooth(ones, { sigma: 20, boundary: "fill" }),
      arrayOf([2, 2, 2], () => share ** 3),
      1e-12,
    );
  });

  test.each([0.05, 0.2, 0.35, 0.5, 0.65, 0.79])("a Gaussian of sigma %d keeps its variance", (sigma) => {
    let taps;
    warningsOf(() => (taps = smooth(spike(31), { sigma }).data));
    expect(Math.min(...taps)).toBeGreaterThanOrEqual(0);
    expect(sum(taps.map((tap, i) => tap * (i - 15) ** 2))).toBeCloseTo(sigma ** 2, 12);
  });

  test("a kernel is normalised, and with negative taps its gaps are convolve's", () => {
    const [y, kernel] = [
      [1, 4, NaN, 2, 8, 5],
      [-1, 4, 6, 3],
    ];
    const options = { boundary: "ignore", normalizeKernel: true };
    expectClose(smooth(y, { kernel, gaps: "fill" }), convolve(y, kernel, options));
  });

  test("masked samples are gaps, and outputs with too little coverage are NaN", () => {
    const result = smooth([1, 2, 30, 4, 5], { box: 3, mask: [0, 0, 1, 0, 0], coverage: true });
    expectClose(result, [1.5, 1.5, NaN, 4.5, 4.5]);
    expectClose(
      result.coverage,
      [2, 2, 2, 2, 2].map((count) => count / 3),
    );
    expectClose(smooth([1, 2, 3, 4], { box: 3, minCoverage: 0.9 }), [NaN, 2, 3, NaN]);
  });

  test("a list of boundaries follows the order of axes", () => {
    const image = [
      [1, 2, 3],
      [4, 5, 6],
    ];
    expectClose(smooth(image, { box: [3, 0], axes: [1, 0], boundary: ["wrap", "ignore"] }), [
      [2, 2, 2],
      [5, 5, 5],
    ]);
  });
});

describe.each([
  [
    "convolve",
    (data, options) =>
      convolve(
        data,
        [
          [1, 2],
          [3, 4],
        ],
        { axes: [0, 2], ...options },
      ),
  ],
  ["smooth", (data, options) => smooth(data, { sigma: 1, ...options })],
])("in %s", (_, run) => {
  const cube = noise(random, [3, 4, 20], { gaps: 0.1 });
  const repeated = ({ data }) => arrayOf(cube.shape, (i) => data[i % data.length]);

  test("one variance, and arrays of the trailing axes, serve every plane", () => {
    const [weights, mask] = [noise(random, [4, 20], { low: 0 }), arrayOf([20], (i) => Number(i % 7 === 0))];
    const result = run(cube, { weights, mask, variance: 3 });
    const expected = run(cube, { weights: repeated(weights), mask: repeated(mask), variance: repeated({ data: [3] }) });
    expectClose(result, expected);
    expectClose(result.variance, expected.variance);
  });

  test("a bad entry is refused unless every plane has a gap there", () => {
    const weights = arrayOf([4, 20], (i) => (i === 5 ? -999 : 1));
    const gapsAt = (planes) => arrayOf(cube.shape, (i) => (i % 80 === 5 && i < 80 * planes ? NaN : 1));
    expect(run(gapsAt(3), { weights }).shape).toEqual(cube.shape);
    expect(() => run(gapsAt(2), { weights })).toThrow(/holds -999 at \[2, 0, 5\]/);
    expect(() => run(cube, { variance: -1 })).toThrow(/variance is -1/);
    expect(() => run(cube, { weights: arrayOf([3, 4], () => 1) })).toThrow(/trailing axes/);
  });
});

describe("a result", () => {
  const map = labelled(
    [
      { name: "y", unit: "km", at: steps(3, 0, 2) },
      { name: "x", unit: "km", at: steps(4, 0, 2) },
    ],
    { history: ["made"] },
  );

  test("of plain data is plain", () => {
    expect(Object.keys(smooth([1, 2], { box: 2 }))).toEqual(["data", "shape"]);
  });

  test("of labelled data keeps the labels, says what was done, and can be cloned", () => {
    const result = smooth(
      { ...map, unit: "m s-1" },
      { fwhm: "6 km", variance: 1, coverage: true, boundary: ["wrap", "extend"] },
    );
    expect(structuredClone(result)).toEqual(result);
    expect(result).toMatchObject({ coords: map.coords, axisInfo: map.axisInfo, name: "t", unit: "m s-1" });
    expect(result.history).toEqual([
      "made",
      "smooth: Gaussian of FWHM 6 km along y, x; boundary wrap, extend; gaps keep; variance for independent noise",
    ]);
    expect(result.variance).toMatchObject({ coords: map.coords, name: "t_variance", unit: "m2 s-2" });
    expect(result.coverage.unit).toBe("");
    expect(smooth(result, { box: 2 })).not.toHaveProperty("coverage");
    expect(map.history).toEqual(["made"]);
  });

  test.each([{ sigma: 1 }, { sigma: "3 km", step: "1 km" }, { box: 3, clip: 1 }])(
    "of %j reports progress up to 1",
    (options) => {
      const shares = [];
      smooth({ ...map, ...noise(random, map.shape) }, { ...options, onProgress: (done) => shares.push(done) });
      expect(shares).toEqual(shares.toSorted((a, b) => a - b));
      expect(shares.filter((done) => done >= 1)).toEqual([1]);
    },
  );
});

test.each([
  [undefined, /exactly one of fwhm, sigma, box, resolvingPower, kernel, but have none/],
  [{ fwhm: 1, box: 1 }, /have fwhm and box/],
  [{ FWHM: 1 }, /did you mean fwhm/],
  [{ fwhm: -1 }, /not negative/],
  [{ fwhm: NaN }, /must be a number of samples/],
  [{ fwhm: [1, 2, 3] }, /has 3 widths/],
  [{ fwhm: 1, axes: [0, 0] }, /once/],
  [{ fwhm: 1, step: 2 }, /step goes only with a width that has a unit/],
  [{ kernel: [[1, -2, 1.01]] }, /under 1%/],
  [{ kernel: [1, 1] }, /name as many in axes/],
  [{ kernel: [[-1, 3]], weights: [1, 1] }, /negative taps/],
  [{ box: 3, order: 1 }, /along one axis/],
  [{ box: 3, axes: 0, order: 1, derivative: 2 }, /pass order: 2/],
  [{ box: 3, axes: 0, order: 1.5 }, /whole number/],
  [{ box: 3, clip: 0 }, /positive/],
  [{ box: 3, gaps: "interpolate" }, /"keep", "fill", "barrier"/],
  [{ box: 3, boundary: "nearest" }, /called "extend"/],
  [{ box: 3, boundary: "fill", weights: [1, 1] }, /padding has no weights/],
])("%j is refused", (options, message) => {
  expect(() =>
    smooth(
      [
        [1, 2],
        [3, 4],
      ],
      options,
    ),
  ).toThrow(message);
});
