import { smooth, varconvolve } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { expectClose } from "../support/arrays.js";
import { cellWidths, gaussian, naiveSmooth, series } from "../support/smoothing.js";

const counting = (length) => Array.from({ length }, (_, i) => i);
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe("a narrow Gaussian keeps its variance", () => {
  /** The root of the mean squared distance from sample i, under that output's weights. */
  const sigmaAt = (x, i, smoothed) => Math.sqrt(smoothed(x.map((at) => (at - x[i]) ** 2)).data[i]);

  test.each([0.1, 0.3, 0.5, 0.79, 1.2])("of %d steps, when a distant coordinate has moved", (sigma) => {
    const x = counting(41).with(39, 39.01);
    expect(sigmaAt(x, 15, (y) => smooth(series(x, y), { sigma: `${sigma} s` }))).toBeCloseTo(sigma, 4);
  });

  test.each([10, 50, 90])("at sample %d of a spectrum whose step grows sevenfold", (i) => {
    const x = counting(100).map((k) => 400 + 50 * 1.02 ** k);
    const spectrum = (y) => series(x, y, { name: "wavelength", unit: "nm" });
    expect(sigmaAt(x, i, (y) => smooth(spectrum(y), { sigma: "0.8 nm" })) / 0.8).toBeCloseTo(1, 2);
    expect(sigmaAt(x, i, (y) => varconvolve(x, y, "gaussian", 0.8, { method: "exact" })) / 0.8).toBeCloseTo(1, 1.7);
  });
});

describe("a sample counts by its cell", () => {
  const depths = [0, 2, 4, 6, 8, 10, 15, 20, 30, 50, 75, 100, 150, 200, 300, 500, 1000];
  const temperatures = depths.map((depth) => 4 + 21 * Math.exp(-depth / 80));
  const profile = series(depths, temperatures, { name: "depth", unit: "m" });

  test("on uneven levels, in either order, with its variance", () => {
    const variance = { data: depths.map((depth) => 1 + depth), shape: [depths.length] };
    const expected = naiveSmooth(profile, [gaussian(450)], { weights: cellWidths(depths), variance });
    const result = smooth(profile, { sigma: "450 m", variance });
    expectClose(result, expected, 1e-12);
    expectClose(result.variance, expected.variance, 1e-9);
    const upwards = series(depths.toReversed(), temperatures.toReversed(), { name: "p", unit: "dbar" });
    expectClose({ ...expected, data: smooth(upwards, { sigma: "45 bar" }).data.reverse() }, expected, 1e-12);
  });

  test.each(["z", "depth_m", "HGHT"])("along an axis that is called %s", (name) => {
    const { data } = smooth(series(depths, temperatures, { name, unit: "m" }), { sigma: "450 m" });
    expect(data).toEqual(smooth(profile, { sigma: "450 m" }).data);
  });

  test("and in a box by the part of it that is inside", () => {
    // Around 50 m, the box from 20 to 80 holds 5 m of the level at 20, 15 of 30, 22.5 of 50 and 17.5 of 75.
    const inside = [5, 15, 22.5, 17.5].map((metres, k) => metres * temperatures[7 + k]);
    const { data, coverage } = smooth(profile, { box: "60 m", coverage: true });
    expect(data[9]).toBeCloseTo(sum(inside) / 60, 12);
    expect([coverage.data[0], coverage.data[9]]).toEqual([expect.closeTo(31 / 60, 12), expect.closeTo(1, 12)]);
  });

  test("under a wide Gaussian on a long spectrum", () => {
    const x = counting(900).map((k) => 400 * 1.001 ** k);
    const spectrum = series(x, x.map(Math.sin), { name: "wavelength", unit: "nm" });
    const expected = naiveSmooth(spectrum, [gaussian(15)], { weights: cellWidths(x) });
    expectClose(smooth(spectrum, { sigma: "15 nm" }), expected, 1e-10);
  });

  test("but for a break, which is no part of one", () => {
    const x = [...counting(20), ...counting(20).map((k) => 60.5 + k)];
    const spectrum = series(x, x, { name: "wavelength", unit: "nm" });
    expectClose(smooth(spectrum, { sigma: "20 nm" }), naiveSmooth(spectrum, [gaussian(20)]), 1e-12);
  });

  test("wherever there are bounds: a month by its days", () => {
    const starts = counting(37).map((month) => Date.UTC(2001, month, 1));
    const days = counting(36).map((month) => (starts[month + 1] - starts[month]) / 864e5);
    const isFebruary = counting(36).map((month) => Number(month % 12 === 1));
    const months = series(starts.slice(0, 36), isFebruary, { kind: "date", unit: "" });
    const bounds = [Float64Array.from(counting(36).flatMap((month) => [starts[month], starts[month + 1]]))];
    expect(smooth(months, { box: "3 months" }).data[13]).toBeCloseTo(1 / 3, 12);
    expect(smooth({ ...months, bounds }, { box: "3 months" }).data[13]).toBeCloseTo(28 / sum(days.slice(12, 15)), 12);
  });

  test("but readings in time count alike, and so do samples of a given step", () => {
    const readings = series(depths, temperatures);
    const expected = naiveSmooth(readings, [gaussian(450)]);
    expectClose(smooth(readings, { sigma: "450 s" }), expected, 1e-12);
    expectClose(smooth(profile, { sigma: "450 m", step: "2 m" }), expected, 1e-12);
  });
});
