import { convolveModels, models } from "@nanvolve/core";
import { expect, test } from "vitest";
import { readFixture } from "../support/arrays.js";
import { bell, expectSeries, FWHM_PER_SIGMA, grid } from "../support/spectra.js";

/** The same curve as a user's own model, for which no closed form is known, so that it is integrated. */
const opaque = (model) => {
  const { center, width } = model.roles;
  return models.custom((x) => model.evaluate(x), model.parameters, { center, width });
};

/** The convolution made both ways: in closed form, and by integration. */
const bothWays = (a, b, options) => [convolveModels(a, b, options), convolveModels(opaque(a), b, options)];

test.each([
  [6563, 2, 0.7],
  [6563, 1e-3, 40],
  [6563, 40, 1e-3],
  [5e-7, 2e-11, 1e-11],
  [1.42e9, 3e3, 5e4],
])("a Gaussian at %d of sigma %d with one of %d is their closed form, off centre", (mean, first, second) => {
  const total = Math.hypot(first, second);
  const ways = bothWays(
    models.gaussian({ amplitude: 3, mean, stddev: first }),
    models.gaussian({ amplitude: 2, mean: second, stddev: second }),
  );
  const x = grid(40, mean - 1.3 * total, 0.23 * total);
  const height = (6 * Math.sqrt(2 * Math.PI) * first * second) / total;
  const expected = x.map((at) => height * bell(at, mean + second, total));
  for (const model of ways) expectSeries(model.evaluate(x), expected, 1e-9 * height);
});

const { x, cases } = readFixture("fitting/values.json");
const voigts = cases.filter(({ model, parameters }) => model === "voigt" && parameters.fwhmL > 0);

test.each(voigts)("a Gaussian with a Lorentzian is SciPy's Voigt profile: $parameters", ({ parameters, y }) => {
  const { amplitude, x0, fwhmG, fwhmL } = parameters;
  const ways = bothWays(models.lorentzian({ x0, fwhm: fwhmL }), models.gaussian({ stddev: fwhmG / FWHM_PER_SIGMA }));
  for (const model of ways) {
    const scaled = model.evaluate(x).map((value) => (amplitude * value) / model.evaluate(x0));
    expectSeries(scaled, y, (i) => 1e-7 * y[i]);
  }
});

test("two Lorentzians add their widths, far wings included", () => {
  const ways = bothWays(models.lorentzian({ fwhm: 2 }), models.lorentzian({ fwhm: 6 }), { normalize: true });
  const at = [0, 3, -50, 1e5];
  const expected = at.map((offset) => 0.25 / (1 + (offset / 4) ** 2));
  for (const model of ways) expectSeries(model.evaluate(at), expected, (i) => 1e-9 * expected[i]);
});

test("closed forms of Voigt profiles, nested ones too, have the integral's height and shape", () => {
  const line = models.voigt({ amplitude: -2, x0: 5, fwhmG: 1.5, fwhmL: 0.4 });
  const nested = convolveModels(models.gaussian({ amplitude: 3, mean: 1 }), models.lorentzian({ fwhm: 0.3 }));
  const at = grid(15, -20, 3.7);
  for (const normalize of [false, true]) {
    const [closed, integral] = bothWays(line, nested, { normalize }).map((model) => model.evaluate(at));
    expectSeries(closed, integral, (i) => 1e-9 * Math.abs(integral[i]));
  }
});

test("two boxes make a trapezoid", () => {
  const model = convolveModels(models.box({ x0: 10, width: 4 }), models.box({ width: 2 }));
  expectSeries(model.evaluate([6, 7, 7.5, 9, 10, 12.25, 14]), [0, 0, 0.5, 2, 2, 0.75, 0], 1e-13);
});

test("a value does not depend on the grid it is asked for in", () => {
  const model = convolveModels(models.moffat({ x0: 3 }), models.trapezoid());
  expect(model.evaluate([100, 2.5, -7])[1]).toBe(model.evaluate(2.5));
  expect(model.evaluate(grid(9, 0.5, 0.5))[4]).toBe(model.evaluate(2.5));
});

test("a normalised profile leaves a sloping continuum as it is, and its amplitude is fixed", () => {
  for (const profile of [models.gaussian({ amplitude: 7 }), models.lorentzian(), models.box()]) {
    const model = convolveModels(models.polynomial({ coefficients: [2, 0.5] }), profile, { normalize: true });
    expectSeries(model.evaluate([-4, 30]), [0, 17], 1e-8);
    expect(model.fixed.amplitude_1).toBe(true);
  }
});

test("an integral that diverges gives NaN", () => {
  expect(convolveModels(models.polynomial({ coefficients: [0, 0, 1] }), models.lorentzian()).evaluate(1)).toBeNaN();
});

test("models with nothing to integrate around are refused", () => {
  expect(() => convolveModels(models.constant(), models.polynomial())).toThrow(/b has no centre and width/);
});
