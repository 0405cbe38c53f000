import { smooth } from "@nanvolve/core";
import { planSmooth } from "@nanvolve/core/internal";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, positionsOf, readFixture, sum } from "../support/arrays.js";
import { globe, labelled, steps } from "../support/labelled.js";
import { noise, seeded } from "../support/random.js";
import { cellsOf, degreesBetween, gaussianOf } from "../support/sphere.js";

const random = seeded(11);
const barrier = (data, options) => smooth(data, { gaps: "barrier", ...options });
const totalOf = ({ data }, cells) => sum(Array.from(data, (value, i) => (value || 0) * (cells?.[i].area ?? 1)));
const peakOf = (values) => values.reduce((most, value) => Math.max(most, value));

describe("on an even grid", () => {
  test.each([[[61]], [[61, 62]], [[45, 45, 45]]])(
    "a spike in %j becomes the Gaussian to a fiftieth of its peak",
    (shape) => {
      const distances = positionsOf(shape).map((index) =>
        Math.hypot(...index.map((i, axis) => i - (shape[axis] >> 1))),
      );
      const peak = (2 * Math.PI * 25) ** (-shape.length / 2);
      const result = barrier(
        arrayOf(shape, (i) => +(distances[i] === 0)),
        { sigma: 5 },
      );
      expectClose(
        result,
        arrayOf(shape, (i) => peak * gaussianOf(5)(distances[i])),
        0.02 * peak,
      );
    },
  );

  test.each([0.2, 1, 7])("a sigma of %d gives that variance", (sigma) => {
    const { data } = barrier(
      arrayOf([201], (i) => +(i === 100)),
      { sigma },
    );
    expect(sum(data.map((value, i) => value * (i - 100) ** 2))).toBeCloseTo(sigma ** 2, 8);
  });

  test("a cosine between walls, or a sine round a circle, decays at the rate of the closed form", () => {
    const decay = (k) => Math.exp(-9 * (1 - Math.cos(k)));
    const wave = (gain) =>
      arrayOf(
        [8, 15],
        (i) => gain * Math.cos((Math.PI / 8) * (Math.floor(i / 15) + 0.5)) * Math.sin(((2 * Math.PI) / 15) * i),
      );
    const expected = wave(decay(Math.PI / 8) * decay((2 * Math.PI) / 15));
    expectClose(barrier(wave(1), { sigma: 3, boundary: ["ignore", "wrap"] }), expected, 1e-12);
  });

  test.each([
    [Float64Array, 1e-11],
    [Float32Array, 1e-6],
  ])("the sum is kept, gaps stay, and values stay in range: case %#", (Type, tolerance) => {
    for (const [shape, boundary] of [
      [[300], "ignore"],
      [[20, 31], "wrap"],
      [[7, 6, 5, 9], "wrap"],
    ]) {
      const data = noise(random, shape, { gaps: 0.3, low: 0, high: 1, Type });
      const result = barrier(data, { sigma: 6, boundary });
      expect(Math.abs(totalOf(result) / totalOf(data) - 1)).toBeLessThan(tolerance);
      expect(result.data.map((value) => value >= 0 && value <= 1)).toEqual(data.data.map((value) => value >= 0));
      expect(result.data).toBeInstanceOf(Type);
    }
  });

  test("nothing passes a diagonal wall of masked samples", () => {
    const side = (i) => Math.sign(Math.floor(i / 20) - (i % 20));
    const data = arrayOf([20, 20], (i) => (side(i) < 0 ? 0 : 1e20 * random()));
    const result = barrier(data, { sigma: 8, mask: arrayOf([20, 20], (i) => +(side(i) === 0)) });
    expect(result.data.filter((_, i) => side(i) < 0)).toEqual(new Float64Array(190));
  });

  test("other axes are left apart, and an absent row is a barrier as a NaN is", () => {
    const series = (at, data) => labelled([{ name: "t", unit: "d", at }], { data });
    const whole = barrier(series(steps(7, 0, 1), [1, 2, 6, NaN, NaN, 0, 9]), { sigma: "2 d" });
    const sparse = barrier(series([0, 1, 2, 5, 6], [1, 2, 6, 0, 9]), { sigma: "2 d" });
    expectClose(sparse, [...whole.data.filter(Number.isFinite)]);
    const columns = barrier(
      [
        [1, 0],
        [2, 9],
        [6, NaN],
      ],
      { sigma: 2, axes: [0] },
    );
    const [a, b, c, , , d, e] = whole.data;
    expectClose(columns, [
      [a, d],
      [b, e],
      [c, NaN],
    ]);
  });

  test("a block with its halo gives the numbers of the whole", () => {
    const data = labelled([{ name: "t", at: steps(200, 0, 1) }], noise(random, [200], { gaps: 0.03 }));
    const options = { sigma: 2, gaps: "barrier", boundary: "wrap" };
    const plan = planSmooth(data, options);
    const [{ samples }] = plan.halo();
    const block = arrayOf([10 + 2 * samples], (i) => data.data.at(i - samples));
    const part = plan
      .run({ values: { ...block, stride: [1], offset: 0 } }, [-samples])
      .data.subarray(samples, -samples);
    expectClose({ data: part, shape: [10] }, [...smooth(data, options).data.subarray(0, 10)], 1e-12);
  });

  const uneven = labelled([{ name: "t", unit: "d", at: [0, 1, 2.3] }]);
  test.each([
    [[1, 2, 3], { box: 2 }, "needs a Gaussian"],
    [[1, 2, 3], { sigma: 1, weights: [1, 1, 1] }, "weights cannot go with"],
    [[1, 2, 3], { sigma: 1, coverage: true }, "coverage cannot go with"],
    [[1, 2, 3], { sigma: 1, clip: 3 }, "clip cannot go with"],
    [[1, 2, 3], { sigma: 1, boundary: "extend" }, "nothing flows past an edge"],
    [[1, 2, 3], { sigma: 1e9 }, "check the width's unit"],
    [[1, Infinity, 3], { sigma: 1 }, "holds Infinity at [1]"],
    [uneven, { sigma: "1 d" }, "needs an even grid, but t is uneven"],
  ])("refusal %#", (data, options, message) => expect(() => barrier(data, options)).toThrow(message));
});

describe("on the sphere", () => {
  const GRIDS = { centred: [steps(90, -89, 2), steps(180, 1, 2)], polar: [steps(91, 90, -2), steps(180, 1, 2)] };

  test.each([...[1, 45, 61, 81, 89].map((lat) => ["centred", lat]), ...[-60, -86, -90].map((lat) => ["polar", lat])])(
    "on the %s grid, a spike at latitude %d by the seam becomes the Gaussian to a fiftieth of its peak",
    (name, latitude) => {
      const spike = globe(...GRIDS[name], (lat, lon) => +(lat === latitude && lon === 3));
      const cells = cellsOf(spike);
      const centre = cells[spike.data.indexOf(1)];
      const bell = { data: cells.map((cell) => gaussianOf(10)(degreesBetween(cell, centre))), shape: spike.shape };
      const scale = centre.area / totalOf(bell, cells);
      const expected = { ...bell, data: bell.data.map((value) => scale * value) };
      expectClose(barrier(spike, { sigma: "10 deg" }), expected, 0.02 * peakOf(expected.data));
    },
  );

  test.each([
    [steps(37, 90, -5), steps(45, 0, 8)],
    [[-89, -85, -70, -50, -45, 0, 20, 60, 75, 88], steps(72, 0, 5)],
    [steps(20, 50, 2), steps(31, 170, 2)],
  ])("the area-weighted sum is kept, and values stay in range: case %#", (latitudes, longitudes) => {
    const map = globe(latitudes, longitudes, (lat) => (lat < 70 && random() < 0.3 ? NaN : random()));
    const result = barrier(map, { fwhm: "2500 km" });
    const cells = cellsOf(map);
    expect(Math.abs(totalOf(result, cells) / totalOf(map, cells) - 1)).toBeLessThan(1e-11);
    expect(result.data.map((value) => value > 0 && value < 1)).toEqual(map.data.map((value) => value > 0));
  });

  test("two oceans that run from pole to pole exchange nothing", () => {
    const map = globe(steps(37, 90, -5), steps(73, 0, 5), (_, lon) =>
      lon % 180 === 60 ? NaN : lon > 60 && lon < 240 ? random() : 0,
    );
    const result = barrier(map, { fwhm: "3000 km" });
    expect(result.data.filter((_, i) => map.data[i] === 0).every((value) => value === 0)).toBe(true);
  });
});

test.each(readFixture("smooth/gcm-filters.json").cases)("$name agrees with gcm-filters", (given) => {
  const { latitudes, longitudes, data, options, expected, tolerance } = given;
  const map = latitudes ? { ...globe(latitudes, longitudes, () => 0), data: Float64Array.from(data.flat()) } : data;
  expectClose(barrier(map, options), expected, tolerance);
});
