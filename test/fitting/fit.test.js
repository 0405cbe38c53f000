// biome-ignore-all lint/suspicious/noFocusedTests: this `fit` is least squares, not a focused test
import { convolveModels, fit, models } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { readFixture } from "../support/arrays.js";
import { bell, expectValues, grid, simulate } from "../support/spectra.js";

const { cases } = readFixture("fitting/fits.json");
const onConstant = models.gaussian({ amplitude: 2 }).plus(models.constant({ amplitude: 0 }));
const starts = {
  gaussian: onConstant,
  weighted: onConstant,
  bounded: onConstant.with({ bounds: { mean_0: [null, 0.5], stddev_0: [0.5, 1.1] } }),
  tied: models
    .gaussian({ amplitude: 2, mean: -2 })
    .plus(models.gaussian({}, { fixed: { stddev: true } }))
    .with({ tied: { mean_1: (p) => p.mean_0 + 4, amplitude_1: (p) => p.amplitude_0 / 3 } }),
  lorentzian: models.lorentzian(),
  moffat: models.moffat(),
  ricker: models.ricker(),
  trapezoid: models.trapezoid({ amplitude: 1.5, width: 3 }),
  voigt: models.voigt({ amplitude: -1 }),
  convolved: convolveModels(
    models.lorentzian(),
    models.gaussian({ stddev: 0.8 }, { fixed: { mean: true, stddev: true } }),
    { normalize: true },
  ),
};
const fitCase = (name, start = starts[name]) =>
  fit(start, cases[name].x, cases[name].y, { weights: cases[name].weights ?? undefined });

describe("against astropy and SciPy", () => {
  test.each(Object.keys(cases))("the %s fit has their parameters, errors and χ²", (name) => {
    const { model, errors, reducedChiSquare, converged } = fitCase(name);
    const free = Object.keys(errors).filter((key) => !model.fixed[key] && !model.tied[key]);
    expect(converged).toBe(true);
    expect(free).toHaveLength(cases[name].best.length);
    free.forEach((key, j) => {
      expect(Math.abs(model.parameters[key] - cases[name].best[j]), key).toBeLessThan(1e-4 * errors[key]);
      expect(errors[key] / cases[name].errors[j], key).toBeCloseTo(1, 5);
    });
    expect(reducedChiSquare / cases[name].reducedChiSquare).toBeCloseTo(1, 9);
  });

  test.each([
    [6563, 1, 1e-17],
    [6563, 1e-3, 1e-17],
    [6.563e-7, 1e-10, 1e-140],
    [1.42e9, 1e3, 1e40],
    [2459000.5, 1e-3, 1e140],
    [0, 1e-12, 1],
  ])("x near %d in steps of %d, with y near %d, gives the same fit", (origin, unit, flux) => {
    const { x, y, weights, best, errors, reducedChiSquare } = cases.weighted;
    // The amplitudes start at 2 and 0, whatever the flux.
    const start = onConstant.with({ params: { mean_0: origin, stddev_0: unit } });
    const result = fit(
      start,
      x.map((at) => origin + at * unit),
      y.map((value) => value * flux),
      { weights: weights.map((weight) => weight / flux ** 2) },
    );
    const { amplitude_0, mean_0, stddev_0, amplitude_1 } = result.model.parameters;
    expect(result.converged).toBe(true);
    expectValues([amplitude_0 / flux, (mean_0 - origin) / unit, stddev_0 / unit, amplitude_1 / flux], best, 1e-5);
    expectValues(
      Object.values(result.errors).map((error, j) => error / [flux, unit, unit, flux][j]),
      errors,
      1e-4,
    );
    expect(result.reducedChiSquare / reducedChiSquare).toBeCloseTo(1, 4);
  });
});

describe("constraints", () => {
  test("a fixed parameter stays, with no error, and a tied one takes its leader's", () => {
    const { model, errors } = fitCase("tied");
    expect([model.parameters.stddev_1, errors.stddev_1]).toEqual([1, 0]);
    expect(model.parameters.mean_1).toBe(model.parameters.mean_0 + 4);
    expectValues(errors, { mean_1: errors.mean_0, amplitude_1: errors.amplitude_0 / 3 }, 1e-6);
  });

  test("a parameter ends exactly on the bound that holds it, and the model is never evaluated beyond", () => {
    const seen = [];
    const slope = (at, p) => seen.push(p.a) && p.a * at;
    const { model, converged } = fit(models.custom(slope, { a: 1 }, { bounds: { a: [0, 2] } }), [1, 2, 3], [3, 6, 9]);
    expect([model.parameters.a, converged, Math.max(...seen)]).toEqual([2, true, 2]);
  });

  test("a parameter that starts on a bound can leave it", () => {
    const start = onConstant.with({ bounds: { mean_0: [0, 5], stddev_0: [1, 9], amplitude_1: [0, null] } });
    expectValues(Object.values(fitCase("gaussian", start).model.parameters), cases.gaussian.best, 1e-6);
  });

  test("a Voigt profile fits a pure Gaussian, with its Lorentzian width at 0", () => {
    const x = grid(101, -10, 0.2);
    const { model, converged } = fit(
      models.voigt(),
      x,
      x.map((at) => 2 * bell(at, 0.3, 1)),
    );
    expect(converged).toBe(true);
    expect(model.parameters.fwhmL).toBeCloseTo(0, 8);
    expect(model.parameters.fwhmG).toBeCloseTo(2.35482, 5);
  });

  test("with nothing free, the result is the model's χ²", () => {
    const level = models.constant({}, { fixed: { amplitude: true } });
    expect(fit(level, [0, 1], [0, 4])).toMatchObject({
      reducedChiSquare: expect.closeTo(5, 12),
      converged: true,
      errors: { amplitude: 0 },
    });
  });
});

describe("data", () => {
  test("NaN, null, masked and weightless samples are skipped, in any order of x", () => {
    const { x, y, weights, best, reducedChiSquare } = cases.weighted;
    const result = fit(
      onConstant,
      [1, 2, NaN, 3, 4, ...x.toReversed()],
      [NaN, null, 5, Infinity, 1e9, ...y.toReversed()],
      {
        weights: [1, 1, 1, 0, 1, ...weights.toReversed()],
        mask: [0, 0, 0, 0, 1, ...x.map(() => 0)],
      },
    );
    expectValues(Object.values(result.model.parameters), best, 1e-6);
    expect(result.reducedChiSquare).toBeCloseTo(reducedChiSquare, 9);
  });

  test("a cubic continuum in raw wavelengths fits as well as one about the line", () => {
    const x = grid(200, 6513, 0.5);
    const y = simulate(x, (at) => 1e-17 * (5 * bell(at, 6563, 2) + 3 + ((at - 6550) / 50) ** 3), 1e-18);
    const line = models.gaussian({ amplitude: 1e-17, mean: 6562, stddev: 3 });
    const [raw, centred] = [0, 6563].map((origin) => fit(line.plus(models.polynomial({ degree: 3, origin })), x, y));
    const { stddev_0, amplitude_0, c3_1 } = centred.model.parameters;
    expect(raw.converged).toBe(true);
    expectValues(raw.model.parameters, { stddev_0, amplitude_0, c3_1 }, 1e-4);
    expectValues(raw.errors, { stddev_0: centred.errors.stddev_0, c3_1: centred.errors.c3_1 }, 1e-2);
  });

  test("as many samples as parameters are met exactly, and leave no scatter to judge by", () => {
    const { model, reducedChiSquare } = fit(models.polynomial(), [0, 1], [3, 5]);
    expectValues(model.parameters, { c0: 3, c1: 2 }, 1e-12);
    expect(reducedChiSquare).toBeNaN();
  });
});

describe("what cannot be fitted says so", () => {
  const { x, y, errors: expected } = cases.gaussian;

  test("parameters that only act together have infinite errors, and the others keep theirs", () => {
    const { errors, converged } = fit(onConstant.plus(models.constant()), x, y);
    expect([converged, errors.amplitude_1, errors.amplitude_2]).toEqual([true, Infinity, Infinity]);
    expect(errors.mean_0).toBeCloseTo(expected[1] * Math.sqrt(77 / 76), 7);
  });

  test("a line that starts far from the data has not converged", () => {
    expect(fit(models.gaussian({ mean: 500 }), x, y)).toMatchObject({ converged: false, errors: { mean: Infinity } });
  });

  test("a Voigt profile converges on a line that has no Gaussian part", () => {
    // A second, narrower Lorentzian makes the core sharper than any Voigt's, which drives fwhmG to 0.
    const sharp = x.map((at) => 1 / (1 + at * at) + 0.1 / (1 + 9 * at * at));
    const { model, converged } = fit(models.voigt(), x, sharp);
    expect(converged).toBe(true);
    expect(model.parameters.fwhmG).toBeLessThan(1e-5);
    expect(model.parameters.fwhmL).toBeCloseTo(fit(models.lorentzian(), x, sharp).model.parameters.fwhm, 5);
  });

  test("running out of steps has not converged", () => {
    expect(fit(onConstant, x, y, { maxIterations: 1 }).converged).toBe(false);
  });

  test.each([
    [() => fit(models.gaussian, x, y), /model is a function, but must be a model; call it/],
    [() => fit(onConstant, [1, 2], [1]), /y has 1 samples but x has 2/],
    [() => fit(onConstant, [[1, 2]], [1, 2]), /x has shape \[1, 2\], but must be 1-D/],
    [() => fit(onConstant, [1, 2, 3, 4], [1, 2, NaN, 4]), /y has 3 valid samples, but the fit needs 4/],
    [() => fit(onConstant, [1, 2], [1, Infinity]), /y\[1\] is Infinity.*mask the sample/],
    [() => fit(onConstant, [1, 2], [1, 2], { weights: [1, -1] }), /weights\[1\] is -1/],
    [() => fit(onConstant, x, y, { bounds: {} }), /put it on the model, with model.with\(\{ bounds \}\)/],
    [() => fit(onConstant, x, y, { weight: y }), /did you mean weights\?/],
    [
      () =>
        fit(
          models.custom((at, p) => p.a / at, { a: 1 }),
          [1, 0],
          [1, 2],
        ),
      /model is Infinity at x\[1\] = 0/,
    ],
  ])("bad input is refused: %#", (call, message) => {
    expect(call).toThrow(message);
  });
});

test.each([
  ["a Moffat profile", models.moffat({ amplitude: 3, x0: 50, gamma: 2, alpha: 2.5 })],
  [
    "a narrow line beside a broad one",
    models.lorentzian({ x0: 20, fwhm: 30 }).plus(models.ricker({ x0: 71, sigma: 0.1 })),
  ],
  ["a user's line with no declared centre", models.custom((x) => Math.exp(-50 * (x - 71) ** 2), {})],
])("on a dense grid, a fit sees a convolution of %s as evaluate gives it", (_, line) => {
  const blurred = convolveModels(line, models.gaussian({ stddev: 0.2 }));
  const held = blurred.with({ fixed: Object.fromEntries(Object.keys(blurred.fixed).map((name) => [name, true])) });
  const x = grid(2000, 0, 0.05);
  expect(Math.sqrt(fit(held, x, held.evaluate(x)).reducedChiSquare)).toBeLessThan(1e-11);
});
