// `period` and `maxGap`.
import { combine, interpolateNans, smooth } from "@nanvolve/core";
import { decode, encode } from "@nanvolve/io";
import { describe, expect, test } from "vitest";
import { expectClose } from "../support/arrays.js";
import { globe, steps } from "../support/labelled.js";
import { series } from "../support/smoothing.js";

describe("angles", () => {
  test.each([Float64Array, Float32Array])("average as unit vectors, from 0 up to the period, in %o", (Type) => {
    expectClose(smooth(Type.of(350, 10), { box: 3, period: 360 }), [0, 0]);
    expectClose(smooth(Type.of(23, NaN, 22, 0), { box: 7, period: 24 }), [23, NaN, 23, 23], 1e-6);
    expectClose(smooth(Type.of(90, 270), { box: 3, period: 360 }), [NaN, NaN]);
  });

  test("take weights and errors, and have SciPy's circular deviation", () => {
    const mean = smooth([0, 90], { box: 3, period: 360, weights: [1, Math.sqrt(3)] });
    expectClose(mean, [60, 60]);
    expectClose(smooth([359.99, 0.01], { box: 3, period: 360, variance: 4 }).variance, [2, 2], 1e-6);
    const deviation = (Math.sqrt(-2 * Math.log(Math.cos(Math.PI / 18))) * 180) / Math.PI;
    expectClose(smooth([350, 10], { box: 3, period: 360, statistic: "std" }), [deviation, deviation], 1e-9);
  });

  test("are the default for a CF direction, until its values are something else", () => {
    const made = decode(
      encode({ ...series([0, 1], [350, 10]), name: "wind", unit: "degrees_true" }, { format: "netcdf" }),
    );
    const wind = decode(
      encode({ ...made, header: { ...made.header, standard_name: "wind_from_direction" } }, { format: "netcdf" }),
    );
    expectClose(smooth(smooth(wind, { box: 3 }), { box: 3 }), [0, 0]);
    expect(smooth(wind, { box: 3 }).history.at(-1)).toContain("period 360");
    expectClose(smooth(wind, { box: 3, period: 0 }), [180, 180]);
    expectClose(
      smooth(
        combine([wind], (angle) => -angle / 10),
        { box: 3 },
      ),
      [-18, -18],
    );
    const spread = decode(encode(smooth(wind, { box: 3, statistic: "std" }), { format: "netcdf" }));
    expect([spread.header.standard_name, spread.period]).toEqual([undefined, undefined]);
    expect(() => smooth(wind, { box: 3, statistic: "median" })).toThrow(/angles with a period of 360.*pass period: 0/);
  });
});

describe("maxGap", () => {
  const filled = ({ data }) => [...data].map((value) => Number(!Number.isNaN(value))).join("");
  const holed = (pattern) => [...pattern].map((mark) => (mark === "1" ? 5 : NaN));
  const y = holed("0101001000100");
  const taps = steps(9, 1, 0);

  test.each([
    [1, "0101001000100"],
    [2, "0111001000100"],
    [3, "0111111000100"],
    [1e9, "0111111111100"],
  ])("of %d fills gaps whose neighbours are that near", (maxGap, expected) => {
    expect(filled(smooth(y, { box: 9, gaps: "fill", maxGap }))).toBe(expected);
    expect(filled(smooth(y, { box: 9, gaps: "fill", maxGap, statistic: "median", variance: 1 }).variance)).toBe(
      expected,
    );
    expect(filled(interpolateNans(y, taps, { maxGap }))).toBe(expected);
    expect(filled(interpolateNans(y, [1, 1, 1], { maxGap, repeat: true }))).toBe(expected);
  });

  test("reaches across a seam", () => {
    expect(filled(smooth(y, { box: 9, gaps: "fill", maxGap: 4, boundary: "wrap" }))).toBe("1111111111111");
  });

  test("takes a unit, and counts rows that are absent", () => {
    const data = series([0, 1, 2, 3, 10, 11, 12], holed("1010101"), { unit: "d" });
    expect(filled(smooth(data, { box: "5 d", gaps: "fill", maxGap: "48 h" }))).toBe("1110111");
    expect(filled(interpolateNans(data, taps, { maxGap: "48 h" }))).toBe("1110111");
  });

  test.each(["1011", "1101"])("fills a gap that shares its coordinate with a sample, in the order %s", (pattern) => {
    const data = series([0, 10, 10, 20], holed(pattern), { unit: "d" });
    expect(filled(smooth(data, { box: "30 d", gaps: "fill", maxGap: "2 d" }))).toBe("1111");
  });

  test("fills a long scratch that is narrow across, and leaves a wide hole", () => {
    const image = ["111111", "000011", "111111", "100011", "100011", "111111"].map(holed);
    const expected = ["111111", "111111", "111111", "100011", "100011", "111111"].join("");
    expect(filled(smooth(image, { box: 5, gaps: "fill", maxGap: 2 }))).toBe(expected);
  });

  test("is a distance on the globe, where meridians meet", () => {
    const map = globe(steps(9, 0, 10), steps(36, 0, 10), (_, lon) => (lon === 50 ? NaN : 1));
    const { data } = smooth(map, { fwhm: "2000 km", gaps: "fill", maxGap: "1200 km" });
    expect(filled({ data: steps(9, 5, 36).map((at) => data[at]) })).toBe("000000111");
  });

  test("is refused where no gap is filled", () => {
    expect(() => smooth(y, { box: 3, maxGap: 2 })).toThrow(/^maxGap .*pass gaps: "fill"/);
  });
});

test("the mean of two directions is right to its last digits, all round the circle and many turns on", () => {
  const count = 4001;
  const first = (i) => 0.7213 * (i - 2000);
  const pairs = Float64Array.from(
    { length: 3 * count },
    (_, i) => [first(Math.floor(i / 3)), NaN, first(Math.floor(i / 3)) + 50][i % 3],
  );
  const { data } = smooth({ data: pairs, shape: [count, 3] }, { box: 3, axes: [1], period: 360, gaps: "fill" });
  for (let i = 0; i < count; i++) {
    const error = (data[3 * i + 1] - first(i) - 25) / 360;
    expect(Math.abs(error - Math.round(error))).toBeLessThan(4e-15);
  }
});
