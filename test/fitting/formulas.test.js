// biome-ignore-all lint/suspicious/noFocusedTests: this `fit` is least squares, not a focused test
// A fit has its own loops for the library's curves and their derivatives. A custom model with the same formula has none.
import { spawnSync } from "node:child_process";
import { fit, models, smooth } from "@nanvolve/core";
import { expect, test } from "vitest";
import { seeded } from "../support/random.js";
import { bell, expectValues, grid, simulate } from "../support/spectra.js";

test.each([2, 3, 8, 9, 63, 64, 65, 1001])(
  "a fit of %i samples sees a Gaussian to its last digits, far out too",
  (count) => {
    const x = grid(count, -10, 20.3 / count);
    const y = x.map((at) => -3 * bell(at, 0.1, 1));
    const held = models.gaussian(
      { amplitude: -3, mean: 0.1 },
      { fixed: { amplitude: true, mean: true, stddev: true } },
    );
    expect(Math.sqrt(fit(held, x, y, { weights: y.map((value) => value ** -2) }).reducedChiSquare)).toBeLessThan(5e-16);
  },
);

const FORMULAS = {
  gaussian: [{ mean: 0.3, stddev: 1.2 }, (x, p) => bell(x, p.mean, p.stddev)],
  lorentzian: [{ x0: 0.3, fwhm: 2 }, (x, p) => 1 / (1 + ((2 * (x - p.x0)) / p.fwhm) ** 2)],
  moffat: [{ x0: 0.3, gamma: 1.5, alpha: 2 }, (x, p) => (1 + ((x - p.x0) / p.gamma) ** 2) ** -p.alpha],
};

test.each(Object.keys(FORMULAS))("%s on a polynomial is fitted as its formula is", (name) => {
  const [truth, shape] = FORMULAS[name];
  const parabola = models.custom((x, p) => p.c0 + p.c1 * x + p.c2 * x * x, { c0: 0, c1: 0, c2: 0 });
  for (let seed = 1; seed <= 12; seed++) {
    const random = seeded(seed);
    const unit = (seed % 2 ? -1 : 1) * 10 ** (40 * random() - 20);
    const x = grid(300 + Math.floor(200 * random())).map(() => 40 * random() - 20);
    const y = simulate(x, (at) => unit * (5 * shape(at, truth) + 1 + at / 30 + at ** 2 / 400), 0.05 * unit, seed);
    for (let i = seed; i < y.length; i += 37) y[i] = Number.NaN;
    const options = seed % 3 ? { weights: x.map(() => (0.5 + random()) / unit ** 2) } : {};
    const start = { ...truth, amplitude: [0, 1, unit, -unit][seed % 4] };
    // Half the fits end on a bound of the amplitude.
    const constraints = seed > 6 ? { bounds: { amplitude: [-4.7 * Math.abs(unit), 4.7 * Math.abs(unit)] } } : {};
    const own = fit(models[name](start, constraints).plus(models.polynomial({ degree: 2 })), x, y, options);
    const line = models.custom((at, p) => p.amplitude * shape(at, p), start, constraints);
    const expected = fit(line.plus(parabola), x, y, options);
    expect([own.converged, expected.converged]).toEqual([true, true]);
    expectValues(own.model.parameters, expected.model.parameters, 1e-5);
    expectValues(own.errors, expected.errors, 1e-5);
    expectValues(own.covariance.amplitude_0, { c0_1: expected.covariance.amplitude_0.c0_1 }, 1e-4);
  }
});

test("a custom model may itself smooth and fit", () => {
  const x = grid(50);
  const level = (a) =>
    fit(models.constant(), x, smooth(new Float64Array(50).fill(a), { box: 5 }).data).model.evaluate(0);
  const nested = models.custom((at, p) => level(p.a) * at, { a: 1 });
  expectValues(fit(nested, x.subarray(0, 9), grid(9, 0, 3)).model.parameters, { a: 3 }, 1e-9);
});

test("a fit without WebAssembly finds the same line", () => {
  const script = `
    delete globalThis.WebAssembly;
    const { fit, models } = await import("@nanvolve/core");
    const x = Array.from({ length: 201 }, (_, i) => i / 10 - 10);
    const y = x.map((at) => 3 * Math.exp(-0.5 * ((at + 2) / 0.7) ** 2) - 2 / (1 + (at - 3) ** 2));
    const start = models.gaussian({ mean: -1.7 }).plus(models.lorentzian({ x0: 3.3 }));
    console.log(JSON.stringify(fit(start, x, y).model.parameters));`;
  const { stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" });
  const truth = { amplitude_0: 3, mean_0: -2, stddev_0: 0.7, amplitude_1: -2, x0_1: 3, fwhm_1: 2 };
  expectValues(JSON.parse(stdout), truth, 1e-9);
});
