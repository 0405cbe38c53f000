// Which samples are neighbours when the user does not say.
import { smooth } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, warningsOf } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";
import { series } from "../support/smoothing.js";

const axis = (name, more = {}) => ({ name, at: steps(3, 0, 1), ...more });
const time = axis("time", { kind: "date", at: steps(3, 0, 864e5) });
const stations = axis("station", { kind: "text", labels: ["a", "b", "c"] });
const counted = (name) => axis(name, { kind: "index" });
const depth = axis("depth", { unit: "m", at: [0, 10, 20] });
const alongOf = (data, options) => /along ([^;]*)/.exec(smooth(data, options).history[0])[1];

describe("a bare number", () => {
  test("leaves stations apart unless they are named", () => {
    const table = labelled([time, stations]);
    expectClose(smooth(table, { box: 5 }), [
      [3, 4, 5],
      [3, 4, 5],
      [3, 4, 5],
    ]);
    expectClose(smooth(table, { kernel: [1, 1, 1, 1, 1] }), smooth(table, { box: 5 }));
    expect(alongOf(table, { box: 3, axes: "station" })).toBe("station");
    expect(() => smooth(table, { kernel: arrayOf([3, 3], () => 1) })).toThrow("name as many in axes");
  });

  test.each([
    [[counted("y"), counted("x")], "y, x"],
    [[axis("lat"), axis("lon")], "lat, lon"],
    [[axis("northing", { unit: "km" }), axis("easting", { unit: "m" })], "northing, easting"],
    [[{ ...time, at: [0] }, counted("eta_rho"), counted("xi_rho")], "eta_rho, xi_rho"],
  ])("means both axes of an image or a map: case %#", (axes, names) =>
    expect(alongOf(labelled(axes), { box: 3 })).toBe(names),
  );

  test.each([
    [[axis("member"), time]],
    [[counted("profile"), counted("level")]],
    [[depth, axis("distance", { unit: "km" })]],
    [[counted("y"), axis("WAVE", { unit: "nm" })]],
    [[stations]],
  ])("is refused for anything else: case %#", (axes) => {
    expect(() => smooth(labelled(axes), { box: 3 })).toThrow("say which in axes");
  });
});

describe("a length", () => {
  const distance = { name: "distance", unit: "km", kind: "number", axes: [1], data: Float64Array.of(0, 4, 100) };
  const bottom = { name: "bottom_depth", unit: "m", kind: "number", axes: [1], data: Float64Array.of(50, 90, 70) };

  test("reaches the vertical only if that is named, or alone", () => {
    const section = labelled([depth, counted("profile")], { auxCoords: [bottom] });
    expect(() => smooth(section, { box: "10 km" })).toThrow('pass axes: "depth"');
    expect(alongOf(section, { box: "30 m", axes: "depth" })).toBe("depth");
    expect(alongOf(labelled([depth, stations]), { box: "30 m" })).toBe("depth");
  });

  test.each([counted("profile"), stations])("goes by a section's distance along $name", (along) => {
    const section = labelled([depth, along], { auxCoords: [bottom, distance] });
    for (const axes of [undefined, along.name, "distance"]) {
      const result = smooth(section, { box: "20 km", step: "4 km", axes });
      expectClose(result, [
        [0.5, 0.5, 2],
        [3.5, 3.5, 5],
        [6.5, 6.5, 8],
      ]);
      expect(result.axisInfo).toEqual(section.axisInfo);
    }
    expect(smooth(section, { box: "300 km", derivative: 1 }).unit).toBe("K/km");
  });
});

describe("a cycle", () => {
  const first = (x, info, options = { box: 3 }) =>
    smooth(
      series(
        x,
        x.map((_, i) => Number(i === x.length - 1)),
        info,
      ),
      options,
    ).data[0];

  test.each([
    ["dayofyear", "", steps(366, 1, 1), "3 d"],
    ["dayofyear", "", steps(365, 1, 1), "72 h"],
    ["month", "", steps(12, 1, 1), "3 months"],
    ["hour", "", steps(24, 0, 1), "3 h"],
    ["azimuth", "degrees", steps(360, 0.5, 1), "3 deg"],
    ["theta", "rad", steps(36, 0, Math.PI / 18), "30 deg"],
    ["azimuth", "", steps(36, 180, 10).map((angle) => angle % 360), "30 deg"],
  ])("wraps along %s (%s)", (name, unit, x, box) => {
    expect(first(x, { name, unit })).toBeCloseTo(1 / 3, 12);
    expect(first(x, { name, unit }, { box })).toBeCloseTo(1 / 3, 9);
    expect(first(x, { name, unit }, { box: 3, boundary: "ignore" })).toBe(0);
  });

  test("wraps though a radar's rays jitter", () => {
    const x = steps(360, 0.5, 1).map((angle) => angle + 0.1 * Math.sin(angle * angle));
    expect(first(x, { name: "azimuth", unit: "degrees" }, { box: "3 deg" })).toBeCloseTo(1 / 3, 1);
  });

  test.each([3, "30 deg"])("wraps where the last sample repeats the first, under a box of %j", (box) => {
    const x = steps(37, 0, 10);
    const { data } = smooth(
      series(
        x,
        x.map((angle) => Math.sin((angle * Math.PI) / 180)),
        { name: "azimuth", unit: "deg" },
      ),
      { box },
    );
    expect([data[0], data[36]]).toEqual([expect.closeTo(0, 12), expect.closeTo(0, 12)]);
  });

  test("is not a sector through north, whose middle is joined all the same", () => {
    const x = steps(61, 330, 1);
    const sector = series(
      x.map((angle) => angle % 360),
      x,
      { name: "azimuth", unit: "deg" },
    );
    for (const box of [3, "3 deg"]) expectClose(smooth(sector, { box }), x.with(0, 330.5).with(60, 389.5), 1e-9);
  });

  test.each([
    ["month", "", steps(11, 1, 1)],
    ["hour", "", steps(48, 0, 1)],
    ["time", "h", steps(24, 0, 1)],
    ["azimuth", "degrees", steps(90, 0, 1)],
  ])("does not wrap along part of one: %s", (name, unit, x) => expect(first(x, { name, unit })).toBe(0));
});

describe("in samples, a row that is absent is a row of NaN", () => {
  const x = steps(80, 0, 2);
  const isKept = (i) => i !== 9 && (i < 30 || i > 54);
  const kept = (list) => Array.from(list).filter((_, i) => isKept(i));
  const y = x.map((at, i) => (isKept(i) ? Math.sin(at / 9) + (i % 3) : NaN));

  test.each([
    { box: 5 },
    { fwhm: 3, variance: 2, coverage: true },
    { kernel: [1, 2, 4] },
    { box: 7, order: 2, derivative: 1 },
  ])("under %j, in any order of rows", (options) => {
    const whole = smooth(series(x, y), options);
    const shuffled = (list) => kept(list).map((_, i, all) => all[(7 * i) % all.length]);
    for (const pick of [kept, shuffled]) {
      const result = smooth(series(pick(x), pick(y)), options);
      expectClose(result, pick(whole.data), 1e-9);
      for (const name of ["variance", "coverage"])
        if (whole[name]) expectClose(result[name], pick(whole[name].data), 1e-9);
    }
  });

  test("but a market's weekends are not", () => {
    const days = steps(20, 4, 1).filter((day) => (day + 3) % 7 < 5);
    const prices = series(
      days.map((day) => day * 864e5),
      days.map((day) => day * day),
      { kind: "date", unit: "" },
    );
    expect(warningsOf(() => expectClose(smooth(prices, { box: 3 }), smooth(prices.data, { box: 3 })))).toEqual([]);
  });

  test("and readings at odd times are counted, with a warning", () => {
    const odd = series(
      x.map((at) => at + 0.9 * Math.sin(at * at)),
      x.map(Math.sin),
    );
    expect(warningsOf(() => expectClose(smooth(odd, { box: 3 }), smooth(odd.data, { box: 3 })))).toEqual([
      expect.stringMatching(/unevenly sampled/),
    ]);
  });
});
