import { boxConvolve, models } from "@nanvolve/core";
import { expect, test } from "vitest";
import { bell, expectSeries, grid } from "../support/spectra.js";

const line = models.gaussian({ amplitude: 2, mean: 10, stddev: 0.5 });
const boxed = (options) => boxConvolve(line, models.box(), { boxWidth: ["stddev", 6], ...options });
const moved = (model) => model.with({ params: { mean: 20, stddev: 2 } }).parameters;

test("the model is multiplied by a window on its centre", () => {
  const x = grid(41, 8, 0.1001);
  const expected = x.map((at) => (Math.abs(at - 10) <= 1.5 ? 2 * bell(at, 10, 0.5) : 0));
  expectSeries(boxed().evaluate(x), expected, 1e-15);
  expect(boxed().window.parameters).toEqual({ amplitude: 1, x0: 10, width: 3 });
  expect(line.window).toBeUndefined();
});

test("the window's centre is tied, and its other parameters are fixed", () => {
  const model = boxConvolve(line, models.trapezoid({ width: 4 }));
  expect(Object.keys(model.tied).filter((name) => model.tied[name])).toEqual(["box.x0"]);
  expect(Object.keys(model.fixed).filter((name) => model.fixed[name])).toEqual([
    "box.amplitude",
    "box.width",
    "box.slope",
  ]);
  expect(moved(model)).toMatchObject({ "box.x0": 20, "box.width": 4, "box.amplitude": 1 });
});

test("boxWidth is a number, or follows a parameter", () => {
  expect(moved(boxed({ boxWidth: 5 }))["box.width"]).toBe(5);
  expect(moved(boxed())["box.width"]).toBe(12);
});

test("any model can be the window, and both can be compound", () => {
  const model = boxConvolve(models.constant().plus(line), models.gaussian().times(models.box({ width: 100 })), {
    boxWidth: ["stddev_1", 2],
  });
  expect(model.parameters).toMatchObject({ "box.mean_0": 10, "box.stddev_0": 1 });
  expect(model.evaluate(11)).toBeCloseTo((1 + 2 * Math.exp(-2)) * Math.exp(-0.5), 14);
});

test("boxX, modelX and boxVar name what is not declared", () => {
  const tent = models.custom((x, p) => Math.max(1 - Math.abs(x - p.at) / p.reach, 0), { at: 0, reach: 1 });
  const pair = line.plus(models.lorentzian({ x0: 30 }));
  const model = boxConvolve(pair, tent, { boxX: "at", modelX: "x0_1", boxVar: "reach", boxWidth: 4 });
  expect(model.window.evaluate([26, 28, 30])).toEqual(Float64Array.of(0, 0.5, 1));
  expect(() => boxConvolve(line, tent)).toThrow(/boxX is needed.*name one of at, reach/);
  expect(() => boxConvolve(line, tent, { boxX: "at", boxWidth: 2 })).toThrow(/boxVar is needed/);
  expect(() => boxConvolve(models.polynomial(), models.box())).toThrow(/modelX is needed.*c0, c1/);
});

test("boxParams sets window parameters, which stay fixed", () => {
  const model = boxed({ boxParams: { amplitude: 0.5, width: 7 } });
  expect(moved(model)).toMatchObject({ "box.amplitude": 0.5, "box.width": 7 });
  expect(model.fixed).toMatchObject({ "box.amplitude": true, "box.width": true });
});

test("params, fixed, bounds and tied override all else", () => {
  expect(moved(boxed({ boxParams: { width: 7 }, params: { "box.width": 9 } }))["box.width"]).toBe(9);
  expect(moved(boxed({ params: { "box.width": 9 } }))["box.width"]).toBe(9);
  expect(moved(boxed({ fixed: { "box.x0": true } }))["box.x0"]).toBe(10);
  expect(moved(boxed({ params: { mean: 11 }, fixed: { "box.x0": true } }))["box.x0"]).toBe(11);
  expect(boxed({ fixed: { "box.amplitude": false } }).fixed["box.amplitude"]).toBe(false);
  expect(moved(boxed({ bounds: { "box.width": [0, 8] } }))["box.width"]).toBe(8);
  expect(moved(boxed({ tied: { "box.x0": (p) => p.mean + p["box.width"] } }))["box.x0"]).toBe(32);
});

test("a sum has a window only if both its parts do, and a product if either does", () => {
  const other = boxed({ params: { mean: 20 } });
  expect(boxed().plus(other).window.evaluate([10, 15, 20])).toEqual(Float64Array.of(1, 0, 1));
  expect(boxed().plus(models.constant()).window).toBeUndefined();
  expect(models.constant().times(other).window.evaluate([10, 20])).toEqual(Float64Array.of(0, 1));
});

test.each([
  [
    { params: { width: 1 } },
    /params names "width", but the parameters are amplitude, mean, stddev, box.amplitude, box.x0, box.width/,
  ],
  [{ fixed: { "box.x_0": true } }, /did you mean box.x0\?/],
  [{ bounds: { sigma: [0, 1] } }, /bounds names "sigma"/],
  [{ tied: { sigma: () => 1 } }, /tied names "sigma"/],
  [{ boxParams: { slope: 1 } }, /boxParams names "slope", but the parameters are amplitude, x0, width/],
  [{ boxWidth: ["fwhm", 2] }, /boxWidth names "fwhm", but the parameters are amplitude, mean, stddev/],
  [{ boxWidth: ["stddev", -2] }, /boxWidth\[1\] is -2/],
  [{ boxWidth: "stddev" }, /must be a number or \[parameter, factor\]/],
  [{ boxWidth: 0 }, /boxWidth is 0/],
  [{ box_width: 2 }, /did you mean boxWidth\?/],
])("%j is refused", (options, message) => {
  expect(() => boxed(options)).toThrow(message);
});

test("a model can have only one window", () => {
  expect(() => boxConvolve(boxed(), models.box())).toThrow(/already has a window/);
});
