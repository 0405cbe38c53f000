import { smooth } from "@nanvolve/core";
import { breaksOf, evenAxisOf, medianStep } from "@nanvolve/core/internal";
import { describe, expect, test } from "vitest";
import { expectClose } from "../support/arrays.js";
import { noise, seeded } from "../support/random.js";
import { series } from "../support/smoothing.js";

const axis = (length, at) => Float64Array.from({ length }, (_, i) => at(i));
const decimals = (digits) => (x) => Number(x.toFixed(digits));

describe("rounded coordinates are even", () => {
  const roundings = {
    "two decimals": decimals(2),
    "three decimals": decimals(3),
    "six significant digits": (x) => Number(x.toPrecision(6)),
    float32: Math.fround,
    "two decimals in float32": (x) => Math.fround(decimals(2)(x)),
  };
  for (const [name, round] of Object.entries(roundings))
    test.each([1 / 8, 1 / 12, -1 / 24, 0.703125, Math.PI / 10])(`${name}, with a step of %d`, (step) => {
      const even = evenAxisOf(axis(1000, (i) => round(17.3 + (i + 0.5) * step)));
      expect(1000 * Math.abs(even.step - step)).toBeLessThan(0.01);
    });

  test("so is a clock of 30 Hz in whole milliseconds", () => {
    expect(evenAxisOf(axis(900, (i) => 1.7e12 + Math.round((i * 1000) / 30))).step).toBeCloseTo(1000 / 30, 3);
  });

  test("a series with absent rows smooths as it would unrounded", () => {
    const x = axis(500, (i) => (i + (i > 200 ? 7 : 0)) / 12);
    const { data } = noise(seeded(1), [500]);
    const [exact, rounded] = [x, x.map(decimals(2))].map((own) => smooth(series(own, data), { sigma: "0.3 s" }));
    expectClose(rounded, exact, 1e-6);
  });

  test.each(["keep", "barrier"])("and so does a globe, with gaps: %s", (gaps) => {
    const [lat, lon] = [axis(9, (i) => i - 4), axis(540, (i) => ((i + 0.5) * 2) / 3)];
    const axisInfo = ["lat", "lon"].map((name) => ({ name, unit: "deg", kind: "number" }));
    const map = { ...noise(seeded(2), [9, 540], { gaps: 0.1 }), axisInfo };
    const [exact, rounded] = [lon, lon.map(decimals(2))].map((own) =>
      smooth({ ...map, coords: [lat, own] }, { sigma: "200 km", gaps }),
    );
    expectClose(rounded, exact, 1e-12);
  });
});

test.each([
  ["whole numbers", [0, 1, 3, 4, 5, 7]],
  ["alternate steps of 2 and 3", axis(100, (i) => Math.round(2.5 * i))],
  ["a few decimals", [0, 1, 2.1, 3.3]],
  ["one coordinate past the rounding", axis(1000, (i) => decimals(2)(i / 12 + (i === 400 ? 0.02 : 0)))],
  ["a slow drift", axis(1000, (i) => decimals(2)(i / 12 + 1e-7 * i * i))],
  ["NaN", [0, Number.NaN, 2]],
])("%s: uneven", (_, coords) => {
  expect(evenAxisOf(Float64Array.from(coords))).toBeUndefined();
});

test("what is remembered of an axis does not outlive an edit in place", () => {
  const x = axis(5000, (i) => decimals(2)(i / 12));
  expect(evenAxisOf(x)).toBeDefined();
  x[1234] += 0.03;
  expect(evenAxisOf(x)).toBeUndefined();
  expect(medianStep(x)).toBeCloseTo(0.08, 9);
  for (let i = 0; i < x.length; i++) x[i] *= 2;
  expect(medianStep(x)).toBeCloseTo(0.16, 9);
});

test("nor does it outlive two changes of sign", () => {
  const x = axis(300, (i) => decimals(2)(1 + i / 12));
  expect(evenAxisOf(x)).toBeDefined();
  for (const i of [10, 20]) x[i] = -x[i];
  expect(evenAxisOf(x)).toBeUndefined();
});

describe("a break", () => {
  const afters = (coords) => breaksOf(Float64Array.from(coords)).map(({ after }) => after);

  test("is one absent row among regular steps, rising or falling", () => {
    expect(breaksOf(Float64Array.of(0, 1, 2, 4, 5, 6, 7))).toEqual([{ after: 2, step: 1 }]);
    expect(afters([9, 6, 5, 4, 3])).toEqual([0]);
  });

  test("is no change of step, as between pressure levels or months", () => {
    expect(afters([1000, 925, 850, 700, 600, 500, 400, 300, 250, 200, 150, 100, 70, 50, 30, 20, 10])).toEqual([]);
    expect(afters([0, 1, 2, 3, 4, 5, 10, 15, 20, 25, 30])).toEqual([]);
    expect(afters(axis(40, (i) => Date.UTC(2000, i)))).toEqual([]);
  });

  test("must be ten times the usual step among readings at odd times", () => {
    const around = (step) => [0, 1, 4, 4.5, 7, 9].flatMap((x) => [x, x + 9 + step]).sort((a, b) => a - b);
    expect([afters(around(15)), afters(around(25))]).toEqual([[], [5]]);
  });
});
