import { smooth } from "@nanvolve/core";
import { meaningOfWidth, naturalStepOf } from "@nanvolve/core/internal";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, warningsOf } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";
import { noise, seeded } from "../support/random.js";
import { box, cellWidths, gaussian, naiveSmooth, series } from "../support/smoothing.js";

const random = seeded(3);
const C = 299792.458;
const FWHM = Math.sqrt(8 * Math.LN2);
const monthly = (day) => steps(60, 0, 1).map((month) => Date.UTC(1999, month, day));
const daily = steps(60, Date.UTC(2000, 0, 1), 864e5);

test.each(
  [
    [{ unit: "m s-1" }, steps(60, 4000, -100), "0.5 km/s", 5],
    [{ unit: "Angstroms" }, steps(60, 4000, 2), "1nm", 5],
    [{ unit: "Hz" }, steps(60, 1.1e11, 1e5), "0.3 MHz", 3],
    [{ unit: "BJD - 2454833" }, steps(60, 120.5, 1 / 48), "2.5 h", 5],
    [{ unit: "hPa" }, steps(60, 1000, -10), "70 hPa", 7],
    [{ unit: "" }, steps(60, 0, 0.5), "3.5", 7],
    [{ unit: "degrees_north" }, steps(60, -30, 1), "555.9746332 km", 5],
    [{ unit: "deg" }, [...Float32Array.from(steps(60, 300, 0.1))], "30 arcmin", 5, 2e-4],
    [{ kind: "date" }, daily, "1 week", 7],
    [{ kind: "date" }, daily, "1 month", 365.2425 / 12],
    [{ kind: "date" }, monthly(1), "13 months", 13],
    [{ kind: "date" }, monthly(0), "1 year", 12],
    [{ kind: "date" }, monthly(15).toReversed(), "2 yr", 24],
    [{ kind: "date" }, steps(60, 1950, 1).map((year) => Date.UTC(year, 6)), "11 years", 11],
    [{ unit: "yr" }, steps(60, 1990, 1 / 12), "7 months", 7],
    [{ unit: "days since 2000-01-01", calendar: "360_day" }, steps(60, 0, 10), "1 year", 36],
    [{ unit: "days since 2000-01-01", calendar: "noleap" }, steps(60, 0, 5), "0.2 years", 14.6],
    [
      { unit: "days since 2001-01-01", calendar: "noleap" },
      steps(60, 0, 1).map((m) => 365 * Math.floor(m / 12) + (Date.UTC(2001, m % 12) - Date.UTC(2001, 0)) / 864e5),
      "5 months",
      5,
    ],
    [{ name: "loglam", unit: "" }, steps(60, 3.58, 1e-4), `${5e-4 * Math.LN10 * C} km/s`, 5],
  ].map((row) => [...row, 1e-7].slice(0, 5)),
)("on %j, case %#, a width with a unit is so many samples", (info, x, width, samples, tolerance) => {
  const y = noise(random, [60], { gaps: 0.1 }).data;
  const data = series(x, y, info);
  expectClose(smooth(data, { box: width }), naiveSmooth(series(steps(60, 0, 1), y), [box(samples, 1)]), tolerance);
  expect(meaningOfWidth(data, width)[0].samples).toBeCloseTo(samples, 3);
});

test("months count as months where some are absent", () => {
  const y = noise(random, [60]).data.map((value, i) => (i % 7 === 3 ? NaN : value));
  const isKept = (_, i) => i % 7 !== 3;
  const expected = naiveSmooth(series(steps(60, 0, 1), y), [box(12, 1)]).data.filter(isKept);
  expectClose(smooth(series(monthly(15).filter(isKept), y.filter(isKept), { kind: "date" }), { box: "12 months" }), [
    ...expected,
  ]);
});

describe("on a spectrum", () => {
  const y = noise(random, [200], { gaps: 0.05 }).data;
  const atPower = (power) => (d, x) => gaussian(x / power / FWHM)(d);

  test.each([
    [{ name: "wl", unit: "nm" }, steps(200, 400, 2)],
    [{ name: "FREQ", unit: "GHz" }, steps(200, 800, -2)],
    [{ name: "wavelength", unit: "" }, steps(200, 0, 1).map((i) => 400 * 1.004 ** i)],
  ])("a velocity and a resolving power widen with x, on %j", (info, x) => {
    const data = series(x, y, info);
    const expected = naiveSmooth(data, [atPower(50)], { weights: cellWidths(x) });
    expectClose(smooth(data, { resolvingPower: 50 }), expected, 1e-10);
    expectClose(smooth(data, { fwhm: `${C / 50} km/s` }), expected, 1e-10);
  });

  test("on loglam a resolving power is a fixed width, and a length is in Ångströms", () => {
    const x = steps(200, 3.6, 1e-3);
    const data = series(x, y, { name: "loglam", unit: "" });
    expectClose(smooth(data, { resolvingPower: 100 }), naiveSmooth(data, [gaussian(1 / 100 / Math.LN10 / FWHM)]), 1e-9);
    expectClose(
      smooth(data, { sigma: "3 nm" }),
      naiveSmooth(
        series(
          x.map((log) => 10 ** log),
          y,
        ),
        [gaussian(30)],
        { weights: cellWidths(x.map((at) => 10 ** at)) },
      ),
      1e-9,
    );
  });
});

describe("the axes", () => {
  const axis = (name, unit, step = 1, more = {}) => ({ name, unit, at: steps(5, 10, step), ...more });
  const ocean = [{ name: "time", kind: "date", at: daily }, axis("depth", "m")];
  const projected = labelled([...ocean, axis("y", "m", -30), axis("x", "km", 0.06)]);
  const scene = labelled([axis("wavelength", "nm", 10), axis("y", "m", 30), axis("x", "m", 30)]);
  const picture = labelled([
    axis("y", "", 1, { kind: "index" }),
    axis("x", "", 1, { kind: "index" }),
    axis("colour", "", 1, { kind: "channel" }),
  ]);
  const samplesOf = (...call) =>
    Object.fromEntries(meaningOfWidth(...call).map(({ name, samples }) => [name, Number(samples.toPrecision(6))]));

  test.each([
    [projected, "120 m", {}, { y: 4, x: 2 }],
    [projected, "3 m", { axes: "depth" }, { depth: 3 }],
    [projected, "48 h", {}, { time: 2 }],
    [projected, ["2 d", 0, 3, "120 m"], {}, { time: 2, y: 3, x: 2 }],
    [projected, ["60 m", "60 m"], {}, { y: 2, x: 1 }],
    [labelled(ocean.slice(1)), "3 m", {}, { depth: 3 }],
    [
      labelled([...ocean, axis("lat", "degrees_north"), axis("lon", "degrees_east", 2)]),
      "222.38985 km",
      {},
      { lat: 2, lon: 1 },
    ],
    [scene, "30 nm", {}, { wavelength: 3 }],
    [scene, "90 m", {}, { y: 3, x: 3 }],
    [picture, 2, {}, { y: 2, x: 2 }],
  ])("are those that the unit fits: case %#", (data, width, options, expected) => {
    expect(samplesOf(data, width, options)).toEqual(expected);
  });

  test.each([
    [
      projected,
      { fwhm: 3 },
      /in samples, but the data has the axes time \(dates\), depth \(m\), y \(m\), x \(km\); say which in axes/,
    ],
    [projected, { fwhm: "3 arcsec" }, /arcsec fits none of the axes time \(dates\), depth \(m\)/],
    [projected, { fwhm: "3 km/s" }, /fits none/],
    [projected, { fwhm: "3 furlongs" }, /"furlongs" is not a known unit/],
    [projected, { fwhm: "3 d", axes: "x" }, /d does not fit x/],
    [projected, { fwhm: "3 d", step: 1 }, /text such as "1 d"/],
    [projected, { fwhm: "3" }, /text with no unit fits none/],
    [projected, { resolvingPower: 100 }, /needs one axis of wavelengths/],
    [projected, { fwhm: { major: "1 deg", minor: "1 deg" } }, /needs a sky image/],
    [[1, 2, 3], { fwhm: "3 km" }, /x \(samples\)/],
  ])("are listed when a width fits none: case %#", (data, options, message) => {
    expect(() => smooth(data, options)).toThrow(message);
  });

  test("a width that is a tiny share of a step on every axis warns", () => {
    expect(warningsOf(() => smooth(projected, { fwhm: "1 m" }))).toEqual([
      expect.stringMatching(/only 0.033 of a step/),
    ]);
    expect(warningsOf(() => smooth(projected, { fwhm: ["1 m", "100 m"] }))).toEqual([]);
    expect(warningsOf(() => smooth(projected, { fwhm: 0, axes: 0 }))).toEqual([]);
  });

  test("a longitude that goes all the way round wraps", () => {
    const ring = (count) =>
      series(steps(count, 0, 90), [3, 0, 0, 0].slice(0, count), { name: "lon", unit: "degrees_east" });
    expectClose(smooth(ring(4), { box: "270 deg" }), [1, 1, 0, 1]);
    expectClose(smooth(ring(3), { box: 3 }), [1.5, 1, 0]);
  });

  test("a longitude that crosses the date line runs on", () => {
    const across = series([170, 175, -180, -175, -170], [0, 0, 3, 0, 0], { name: "lon", unit: "degrees_east" });
    expect(
      warningsOf(() => {
        for (const box of ["15 deg", 3]) expectClose(smooth(across, { box }), [0, 1, 1, 1, 0]);
      }),
    ).toEqual([]);
  });

  test.each([
    [series(monthly(1), monthly(1), { kind: "date" }), 1, "months"],
    [series(steps(9, 0, 1 / 24), steps(9, 0, 1), { unit: "MJD" }), 1, "h"],
    [series(steps(9, 0, 66), steps(9, 0, 1), { unit: "m s-1" }), 0.066, "km/s"],
    [series(steps(9, 0, 0.002), steps(9, 0, 1), { unit: "deg" }), 7.2, "arcsec"],
  ])("each has a natural unit: case %#", (data, value, unit) => {
    expect(naturalStepOf(data, 0)).toEqual({ value: expect.closeTo(value, 9), unit });
  });
});

test.each([
  ["turned", [24, -24, 5e5, 18, 32, 4e6]],
  ["skewed", [30, 14, 5e5, 0, -25, 4e6]],
])("on a %s map a length is a distance on the ground", (_, transform) => {
  const [a, b, , d, e] = transform;
  const crs = { isGeographic: false, unit: "m", axes: [0, 1], transform };
  const axes = ["y", "x"].map((name) => ({ name, kind: "index", at: steps(81, 0, 1) }));
  const spike = labelled(axes, { ...arrayOf([81, 81], (i) => Number(i === 40 * 81 + 40)), crs });
  const expected = arrayOf([81, 81], (i) => {
    const [row, column] = [Math.floor(i / 81) - 40, (i % 81) - 40];
    const square = (a * column + b * row) ** 2 + (d * column + e * row) ** 2;
    return (Math.exp(-square / 2 / 90 ** 2) * Math.abs(a * e - b * d)) / (2 * Math.PI * 90 ** 2);
  });
  expectClose(smooth(spike, { sigma: "0.09 km" }), expected, 1e-6);
});
