// biome-ignore-all lint/suspicious/noFocusedTests: this `fit` is least squares, not a focused test
import { boxConvolve, fit, models } from "@nanvolve/core";
import { expect, test } from "vitest";
import { bell, expectValues, grid, simulate } from "../support/spectra.js";

const x = grid(600, 6533, 0.1);
const line = (at) => 4e-17 * bell(at, 6563, 1.2);
const start = models.gaussian({ amplitude: 2e-17, mean: 6563.8, stddev: 0.8 });
const boxed = boxConvolve(start, models.box(), { boxWidth: ["stddev", 6] });
// A flat-topped artefact, five times as high as the line, begins just beyond 3 sigma.
const spoilt = simulate(x, (at) => line(at) + (at > 6567.2 && at < 6572 ? 2e-16 : 0), 4e-19);

test("a peak is recovered beside an artefact that spoils the unboxed fit", () => {
  const { model, errors, converged } = fit(boxed, x, spoilt);
  expect(converged).toBe(true);
  for (const [name, truth] of Object.entries({ amplitude: 4e-17, mean: 6563, stddev: 1.2 })) {
    expect(Math.abs(model.parameters[name] - truth), name).toBeLessThan(3 * errors[name]);
  }
  expect(errors.mean).toBeLessThan(0.01);
  expect(Math.abs(fit(start, x, spoilt).model.parameters.mean - 6563)).toBeGreaterThan(3);
});

test("the window follows the fit", () => {
  const { parameters, window } = fit(boxed, x, spoilt).model;
  expect(window.parameters).toEqual({ amplitude: 1, x0: parameters.mean, width: 6 * parameters.stddev });
});

test("the result is that of fitting only the samples in the final window, degrees of freedom included", () => {
  const result = fit(boxed, x, spoilt);
  const plain = fit(start, x, spoilt, { mask: result.model.window.evaluate(x).map((inside) => 1 - inside) });
  expectValues(result.model.parameters, plain.model.parameters, 1e-7);
  expectValues(result.errors, plain.errors, 1e-6);
  expect(result.reducedChiSquare / plain.reducedChiSquare).toBeCloseTo(1, 9);
});

test("a window that starts narrow and on the flank walks to the peak", () => {
  const { model, converged } = fit(boxed.with({ params: { mean: 6561.5, stddev: 0.3 } }), x, simulate(x, line, 1e-19));
  expect(converged).toBe(true);
  expectValues(model.parameters, { amplitude: 4e-17, stddev: 1.2 }, 0.01);
});

test("a user's own hard window fits as a box does", () => {
  const gate = models.custom(
    (at, p) => Number(Math.abs(at - p.c) <= p.w / 2),
    { c: 0, w: 1 },
    { center: "c", width: "w" },
  );
  const { amplitude, mean, stddev } = fit(boxed, x, spoilt).model.parameters;
  const own = fit(boxConvolve(start, gate, { boxWidth: ["stddev", 6] }), x, spoilt);
  expectValues(own.model.parameters, { amplitude, mean, stddev }, 1e-9);
});

test("a soft window is part of the fitted shape", () => {
  const tapered = boxConvolve(start, models.gaussian(), { boxWidth: 2 });
  const { model } = fit(
    tapered,
    x,
    x.map((at) => line(at) * bell(at, 6563, 2)),
  );
  expectValues(model.parameters, { amplitude: 4e-17, mean: 6563, stddev: 1.2 }, 1e-9);
});

test("a line and its continuum are boxed together", () => {
  const both = boxConvolve(start.plus(models.constant({ amplitude: 0 })), models.box(), { boxWidth: 6 });
  const { model } = fit(
    both,
    x,
    spoilt.map((value) => value + 3e-17),
  );
  expectValues(model.parameters, { amplitude_0: 4e-17, stddev_0: 1.2, amplitude_1: 3e-17 }, 0.03);
});

test("a window that an artefact throws clear of its samples has not converged", () => {
  const wide = grid(1200, 6520, 0.25);
  const scene = models
    .gaussian({ mean: 6563, stddev: 2 })
    .plus(models.trapezoid({ amplitude: 3, x0: 6577, width: 12, slope: 3 }));
  const y = simulate(wide, (at) => scene.evaluate(at), 0.05);
  const results = [2.5, 3, 3.5, 4, 4.5].map((stddev) => fit(boxed.with({ params: { mean: 6562, stddev } }), wide, y));
  expect(results[0].model.parameters.mean).toBeCloseTo(6563, 0);
  expect(results.some(({ converged }) => !converged)).toBe(true);
  for (const { model } of results.filter(({ converged }) => converged))
    expect(model.parameters.mean).toBeLessThan(6583);
});

test("a window with too few samples is refused", () => {
  expect(() => fit(boxed.with({ params: { mean: 7000 } }), x, spoilt)).toThrow(/0 valid samples in its window/);
});
