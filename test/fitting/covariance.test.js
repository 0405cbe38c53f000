// biome-ignore-all lint/suspicious/noFocusedTests: this `fit` is least squares, not a focused test
import { fit, fitPeaks1d, models } from "@nanvolve/core";
import { expect, test } from "vitest";
import { sum } from "../support/arrays.js";
import { bell, expectValues, grid, simulate } from "../support/spectra.js";

const x = grid(40, 3, 0.5);
const y = simulate(x, (at) => 2 + 3 * at, 0.5);

test("a straight line's covariance is the inverse of its normal matrix, scaled by the scatter if it has no weights", () => {
  const [n, first, second] = [0, 1, 2].map((power) => sum(x.map((at) => at ** power)));
  for (const weights of [x.map(() => 4), undefined]) {
    const { covariance, reducedChiSquare } = fit(models.polynomial({ degree: 1 }), x, y, { weights });
    const scale = (weights ? 1 / 4 : reducedChiSquare) / (n * second - first ** 2);
    expectValues(covariance.c0, { c0: scale * second, c1: -scale * first }, 1e-6);
    expectValues(covariance.c1, { c0: -scale * first, c1: scale * n }, 1e-6);
  }
});

test("a tie is propagated, a fixed parameter has none, and an undetermined one has no number", () => {
  const tied = models.polynomial({ degree: 2 }, { fixed: { c2: true }, tied: { c0: (p) => -2 * p.c1 } });
  const { covariance, errors } = fit(tied, x, y);
  expectValues(covariance.c0, { c0: 4 * errors.c1 ** 2, c1: -2 * errors.c1 ** 2 }, 1e-5);
  expect(covariance.c2).toEqual({ c0: 0, c1: 0, c2: 0 });
  const twice = fit(models.polynomial({ degree: 1 }).plus(models.constant()), x, y).covariance;
  expect(twice.c0_0).toEqual({ c0_0: Infinity, c1_0: NaN, amplitude_1: NaN });
});

test("a Gaussian's height and width are correlated by -1 / sqrt(3)", () => {
  const at = grid(400, -10, 0.05);
  const line = simulate(at, (offset) => bell(offset, 0, 1), 1e-4);
  const { covariance, errors } = fitPeaks1d(at, line, { background: null });
  const [height, , width] = Object.keys(errors);
  expect(covariance[height][width] / errors[height] / errors[width]).toBeCloseTo(-1 / Math.sqrt(3), 3);
});
