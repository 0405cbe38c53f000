import { convolve, models, varconvolve } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { seeded } from "../support/random.js";
import { bell, expectSeries, FWHM_PER_SIGMA, grid, simulate } from "../support/spectra.js";

const lines = (at, centers, sigma) => centers.reduce((sum, center) => sum + bell(at, center, sigma), 0);

/** Unit lines of sigma `own`, each output under a Gaussian of its own sigma. */
function expectBlurredLines(x, centers, own, sigmaAt, result) {
  const totalAt = (at) => Math.hypot(own, sigmaAt(at));
  const expected = x.map((at) => (own / totalAt(at)) * lines(at, centers, totalAt(at)));
  expectSeries(result.data, expected, (i) => (1e-4 * own) / totalAt(x[i]));
}

describe.each(["warp", "exact"])("method %s", (method) => {
  const x = grid(4000, 5000, 0.1);
  const centers = Array.from(grid(12, 5040, 29.037));
  const y = x.map((at) => lines(at, centers, 0.3));

  test.each([0.05, 0.2, 0.3, 0.45, 0.7, 1, 1.5, 2, 2.5, 3, 5, 12, 40])(
    "lines of 3 samples under a sigma from %d samples up are within 1e-4 of the closed form",
    (start) => {
      for (const slope of [1e-4, -1e-4, 3e-6, 0]) {
        const sigma = (at) => 0.1 * start + slope * (at - (slope < 0 ? 5400 : 5000));
        expectBlurredLines(x, centers, 0.3, sigma, varconvolve(x, y, "gaussian", sigma, { method }));
      }
    },
  );

  test("a resolving power gives a FWHM of x / R, on even and logarithmic grids", () => {
    const logarithmic = x.map((_, i) => 5000 * Math.exp(2e-5 * i));
    for (const axis of [x, logarithmic]) {
      const flux = axis.map((at) => lines(at, centers, 0.33));
      const result = varconvolve(axis, flux, "gaussian", { resolvingPower: 5000 }, { method });
      expectBlurredLines(axis, centers, 0.33, (at) => at / 5000 / FWHM_PER_SIGMA, result);
    }
  });

  test("a grid whose spacing swings by a factor of three is as good", () => {
    const uneven = x.map((_, i) => 5000 + 0.06 * i + 3 * Math.sin(i / 100));
    const some = centers.slice(0, 6);
    const result = varconvolve(
      uneven,
      uneven.map((at) => lines(at, some, 0.3)),
      "gaussian",
      0.4,
      { method },
    );
    expectBlurredLines(uneven, some, 0.3, () => 0.4, result);
  });

  test("a jittered grid is close", () => {
    const uniform = seeded(3);
    const jittered = x.map((at) => at + 0.05 * (uniform() - 0.5));
    const { data } = varconvolve(
      jittered,
      jittered.map((at) => lines(at, centers, 0.3)),
      "gaussian",
      0.4,
      { method },
    );
    expectSeries(
      data,
      jittered.map((at) => 0.6 * lines(at, centers, 0.5)),
      method === "warp" ? 6e-5 : 3e-3,
    );
  });

  test("a Lorentzian's width is its FWHM, and the area beyond its cut is shared among the rest", () => {
    const { data } = varconvolve(
      x,
      x.map((at) => bell(at, 5200, 0.3)),
      "lorentzian",
      (at) => 0.8 + 1e-5 * (at - 5200),
      { method },
    );
    const profile = models.voigt({ x0: 5200, fwhmG: 0.3 * FWHM_PER_SIGMA, fwhmL: 0.8 }).evaluate(x);
    const area = profile.reduce((sum, value) => sum + 0.1 * value, 0);
    const height = (0.3 * Math.sqrt(2 * Math.PI)) / area / (2 / Math.PI) / Math.atan(100);
    expectSeries(
      data,
      profile.map((value) => height * value),
      1e-3,
    );
  });

  test("a box's width is its full width, fractions included", () => {
    const spike = [0, 0, 0, 1, 0, 0, 0];
    expectSeries(varconvolve(grid(7, 0, 2), spike, "box", 5, { method }).data, [0, 0, 0.3, 0.4, 0.3, 0, 0]);
    expectSeries(varconvolve(grid(7, 0, 2), spike, "box", 1.5, { method }).data, spike);
  });

  test.each([1e-12, 1e15])("x in units of %d gives the same answer", (unit) => {
    const sigma = x.map((at) => 0.3 + 1e-4 * (at - 5000));
    const scaled = varconvolve(
      x.map((at) => at * unit),
      y.map((value) => value * 1e-17),
      "gaussian",
      sigma.map((width) => width * unit),
      { method },
    );
    expectSeries(
      scaled.data.map((value) => value * 1e17),
      varconvolve(x, y, "gaussian", sigma, { method }).data,
      1e-9,
    );
  });

  describe("a kernel function", () => {
    const uniform = seeded(5);
    const noisy = grid(60).map((i) => (i === 3 || (i > 20 && i < 32) ? NaN : i === 45 ? Infinity : uniform()));

    test.each([
      ["asymmetric and unnormalised", [1, 2, 7]],
      ["of even length", [4, 3, 2, 1]],
      ["signed, summing to zero", [1, 0, -1]],
      ["with zero taps", [1, 0, 0, 2, 0]],
    ])("%s, at one width, is convolve in every mode and at every boundary", (_, taps) => {
      for (const mode of ["same", "full", "valid"]) {
        for (const boundary of ["fill", "ignore", "extend"]) {
          const { data } = varconvolve(grid(60, 6563, 0.1), noisy, () => taps, 0.3, { method, mode, boundary });
          expectSeries(data, convolve(noisy, taps, { mode, boundary }).data, 1e-9);
        }
      }
    });

    test("is given the width in samples, clear of rounding", () => {
      const widths = new Set();
      varconvolve(grid(60, 6563, 0.1), noisy, (width) => widths.add(width) && [1], 0.3, { method });
      expect([...widths]).toEqual([3]);
    });

    test("follows a varying width", () => {
      const gaussian = (sigma) => {
        const reach = Math.ceil(6 * sigma);
        return grid(2 * reach + 1, -reach).map((offset) => bell(offset, 0, sigma) / sigma / Math.sqrt(2 * Math.PI));
      };
      const sigma = (at) => 0.2 + 1e-4 * (at - 5000);
      expectBlurredLines(x, centers, 0.3, sigma, varconvolve(x, y, gaussian, sigma, { method }));
    });

    test("keeps its direction in x when x descends", () => {
      const { data } = varconvolve([4, 3, 2, 1, 0], [0, 0, 1, 0, 0], () => [1, 2, 7], 1, { method });
      expectSeries(data, [0, 7, 2, 1, 0]);
    });
  });
});

describe("method exact", () => {
  const uniform = seeded(9);
  const x = grid(80).map((i) => i + 0.8 * uniform());
  const y = simulate(x, () => 0, 1);
  const spacing = (j) => (x[j + 1] - x[j - 1]) / 2;
  const inner = Array.from(grid(30, 25));
  const sumOver = (term) => grid(78, 1).reduce((sum, j) => sum + term(j) * spacing(j), 0);

  test("weights samples by their spacing, under widths that jump", () => {
    const widths = x.map(() => 1.5 + 2 * uniform());
    const { data } = varconvolve(x, y, "gaussian", widths, { method: "exact" });
    const expected = inner.map(
      (i) => sumOver((j) => bell(x[j], x[i], widths[i]) * y[j]) / sumOver((j) => bell(x[j], x[i], widths[i])),
    );
    expectSeries(data.subarray(25, 55), expected, 1e-5);
  });

  test("on uneven x, calls a function with width / spacing and interpolates its taps", () => {
    const widths = [];
    const { data } = varconvolve(x, y, (width) => widths.push(width) && [1, 2, 3, 2, 1], 3, { method: "exact" });
    const tent = (i, j) => Math.max(3 - Math.abs(x[j] - x[i]) / spacing(i), 0);
    expectSeries(
      widths.slice(25, 55),
      inner.map((i) => 3 / spacing(i)),
      1e-7,
    );
    expectSeries(
      data.subarray(25, 55),
      inner.map((i) => (9 * sumOver((j) => tent(i, j) * y[j])) / sumOver((j) => tent(i, j))),
      1e-9,
    );
  });

  test("leaves samples of width 0 as they are", () => {
    const { data } = varconvolve(grid(5), [3, 6, NaN, 9, 0], "box", [0, 3, 0, 0, 3], { method: "exact" });
    expectSeries(data, [3, 4.5, NaN, 9, 4.5]);
  });
});

describe("method warp", () => {
  test("oversample refines the axis, and brings white noise nearer to the exact sum", () => {
    const x = grid(20_000);
    const y = simulate(x, () => 0, 1);
    const sigma = (at) => 3 + 1e-4 * at;
    const exact = varconvolve(x, y, "gaussian", sigma, { method: "exact" }).data;
    const [plain, fine] = [1, 4.5].map((oversample) => {
      const { data } = varconvolve(x, y, "gaussian", sigma, { oversample });
      return Math.hypot(...data.map((value, i) => value - exact[i]).subarray(30, -30));
    });
    expect(fine).toBeLessThan(plain / 5);
  });

  test("a long spectrum has no seams", () => {
    const x = grid(100_000);
    const sigma = (at) => 2 + 4e-5 * at;
    const { data } = varconvolve(
      x,
      x.map((at) => Math.sin(at / 7)),
      "gaussian",
      sigma,
    );
    const expected = x.map((at) => Math.sin(at / 7) * bell(sigma(at), 0, 7));
    expectSeries(data.subarray(50, -50), expected.subarray(50, -50), 1e-4);
  });

  test.each([
    ["a stretch of tiny widths", grid(400), (at) => (at > 100 && at < 200 ? 1e-12 : 3)],
    ["two samples almost on top of each other", grid(400).map((i) => (i === 201 ? 200 + 1e-9 : i)), 3],
    ["a kernel narrower than a sample throughout", grid(400), (at) => 0.01 + at / 1000],
  ])("with %s, the exact sum takes over", (_, x, width) => {
    const y = x.map(Math.sin);
    expect(varconvolve(x, y, "gaussian", width)).toEqual(varconvolve(x, y, "gaussian", width, { method: "exact" }));
  });

  test("a width far below a sample changes nothing", () => {
    const y = grid(50).map(Math.sin);
    expectSeries(varconvolve(grid(50), y, "gaussian", 1e-300).data, y, 0);
  });
});
