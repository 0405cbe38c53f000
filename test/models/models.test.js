import { models } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { readFixture } from "../support/arrays.js";
import { expectSeries } from "../support/spectra.js";

const { x, cases } = readFixture("fitting/values.json");

describe("the built-in models", () => {
  test.each(cases)("$model $parameters has the values of astropy and SciPy", ({ model, parameters, y }) => {
    expectSeries(models[model](parameters).evaluate(x), y, 1e-13);
  });

  test("each declares its centre, width and amplitude", () => {
    const widths = {
      lorentzian: "fwhm",
      voigt: "fwhmG",
      moffat: "gamma",
      box: "width",
      trapezoid: "width",
      ricker: "sigma",
    };
    for (const [name, width] of Object.entries(widths)) {
      expect(models[name]().roles).toEqual({ center: "x0", width, amplitude: "amplitude" });
    }
    expect(models.gaussian().roles).toEqual({ center: "mean", width: "stddev", amplitude: "amplitude" });
    expect(models.constant().roles).toEqual({ amplitude: "amplitude" });
  });

  test("a number gives a number, an array a Float64Array, and a gap a gap", () => {
    expect(models.box().evaluate(0.5)).toBe(1);
    expect(models.box().evaluate([0, null, 2])).toEqual(Float64Array.of(1, NaN, 0));
    expect(models.constant().evaluate(Float32Array.of(3))).toEqual(Float64Array.of(1));
  });

  test("every peak is 0 infinitely far away", () => {
    for (const name of ["gaussian", "lorentzian", "voigt", "moffat", "box", "trapezoid", "ricker"]) {
      expect(models[name]().evaluate([-Infinity, Infinity]), name).toEqual(Float64Array.of(0, 0));
    }
  });

  test("a trapezoid of negative amplitude is the positive one upside down", () => {
    const dip = models.trapezoid({ amplitude: -2, width: 2 });
    expectSeries(dip.evaluate([0, 1, 2, 3, 4]), [-2, -2, -1, 0, 0], 0);
  });

  test("a polynomial takes its powers about the origin", () => {
    expect(models.polynomial({ coefficients: [1, 2, 3], origin: 100 }).evaluate(102)).toBe(17);
    expect(models.polynomial({ degree: 2 }).parameters).toEqual({ c0: 0, c1: 0, c2: 0 });
  });

  test("a user's function becomes a model with roles and constraints", () => {
    const model = models.custom((at, p) => p.a * (at - p.c), { a: 2, c: 1 }, { center: "c", fixed: { a: true } });
    expect(model.evaluate(4)).toBe(6);
    expect(model.roles).toEqual({ center: "c" });
    expect(model.fixed).toEqual({ a: true, c: false });
  });
});

describe("changes and constraints", () => {
  test("a model never changes", () => {
    const values = { mean: 3 };
    const model = models.gaussian(values);
    values.mean = 4;
    expect(model.with({ params: { mean: 5 } }).parameters.mean).toBe(5);
    expect(() => Object.assign(model.parameters, { mean: 6 })).toThrow(TypeError);
    expect(model.evaluate(3)).toBe(1);
  });

  test("ties may depend on ties, in any order", () => {
    const tied = { amplitude: (p) => 2 * p.mean, mean: (p) => p.stddev + 1 };
    expect(models.gaussian({ stddev: 3 }, { tied }).parameters).toEqual({ amplitude: 8, mean: 4, stddev: 3 });
  });

  test("freeing a tied parameter leaves it where the tie had put it", () => {
    const model = models.gaussian({ stddev: 3 }, { tied: { mean: (p) => p.stddev } }).with({ fixed: { mean: false } });
    expect(model.with({ params: { stddev: 9 } }).parameters.mean).toBe(3);
  });

  test("bounds move a value inside, a tied one too", () => {
    const constraints = { bounds: { stddev: [2, null], mean: [null, 5] }, tied: { mean: (p) => 10 * p.stddev } };
    expect(models.gaussian({}, constraints).parameters).toEqual({ amplitude: 1, mean: 5, stddev: 2 });
  });
});

describe("compound models", () => {
  const line = models.gaussian({ amplitude: 2, mean: 1 });
  const level = models.constant({ amplitude: 10 });

  test("plus and times add and multiply", () => {
    expect(line.plus(level).evaluate(1)).toBe(12);
    expect(line.plus(level).times(level).evaluate(1)).toBe(120);
  });

  test("parts are numbered from the left, however they are grouped", () => {
    const names = ["amplitude_0", "amplitude_1", "mean_1", "stddev_1", "amplitude_2"];
    expect(Object.keys(level.plus(line).plus(level).parameters)).toEqual(names);
    expect(Object.keys(level.times(line.plus(level)).parameters)).toEqual(names);
  });

  test("the first part with a centre gives the roles", () => {
    expect(level.plus(line).plus(line).roles).toEqual({
      center: "mean_1",
      width: "stddev_1",
      amplitude: "amplitude_1",
    });
  });

  test("a part's constraints come with it, and its ties stay within it", () => {
    const part = models.gaussian({}, { tied: { amplitude: (p) => 1 / p.stddev }, fixed: { mean: true } });
    const sum = part.plus(part).with({ params: { stddev_1: 4 } });
    expect(sum.parameters).toMatchObject({ amplitude_0: 1, amplitude_1: 0.25 });
    expect(sum.fixed).toMatchObject({ mean_0: true, mean_1: true, stddev_1: false });
  });
});

test.each([
  [() => models.gaussian({ stddev: -1 }), /stddev is -1, but must be a finite number above 0/],
  [() => models.gaussian({ mean: NaN }), /mean is NaN/],
  [() => models.lorentzian({ x_0: 1 }), /did you mean x0\?/],
  [() => models.gaussian({ fixed: { mean: true } }), /pass it in the second argument/],
  [() => models.gaussian({}, { fixed: { sigma: true } }), /"sigma", but the parameters are amplitude, mean, stddev/],
  [() => models.gaussian({}, { fixed: ["mean"] }), /must be an object keyed by parameter name/],
  [() => models.gaussian({}, { bounds: { mean: [2, 1] } }), /bounds.mean is \[2, 1\].*low below high/],
  [() => models.gaussian({}, { bounds: { stddev: [-2, 0] } }), /raise the upper bound/],
  [() => models.gaussian({}, { bounds: { mean: [1, 2] }, fixed: { mean: true } }), /fixed at 0, outside its bounds/],
  [() => models.gaussian({}, { tied: { mean: (p) => p.sdev } }), /tied.mean names "sdev"/],
  [
    () => models.gaussian({}, { tied: { mean: (p) => p.stddev, stddev: (p) => p.mean } }),
    /mean needs stddev needs mean/,
  ],
  [() => models.gaussian({}, { tied: { mean: () => NaN } }), /tied.mean returned NaN/],
  [() => models.gaussian({}, { tied: { mean: () => 1 }, fixed: { mean: true } }), /both fixed and tied/],
  [() => models.gaussian().plus(3), /other is 3, but must be a model/],
  [() => models.polynomial({ degree: 1e9 }), /degree is 1000000000, but must be a whole number from 0 to 30/],
  [() => models.polynomial({ degree: 3, coefficients: [1] }), /give only one of the two/],
  [() => models.custom(() => 1, { a: 1 }, { center: "b" }), /center names "b", but the parameters are a/],
  [() => models.custom(() => {}, { a: 1 }).evaluate(2), /f returned undefined at x = 2/],
])("bad input is refused: %#", (call, message) => {
  expect(call).toThrow(message);
});

test("evaluate can be passed on as a function", () => {
  const { evaluate } = models.polynomial({ coefficients: [1, 2] });
  expect([0, 1, 2].map(evaluate)).toEqual([1, 3, 5]);
});
