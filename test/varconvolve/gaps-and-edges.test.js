import { varconvolve } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { seeded } from "../support/random.js";
import { bell, expectSeries, grid } from "../support/spectra.js";

const uniform = seeded(4);
const x = grid(300);
const sigma = (at) => 2 + at / 200;
const wave = x.map((at) => 2 + Math.sin(at / 9));
const grids = {
  even: x,
  descending: x.toReversed(),
  logarithmic: x.map((i) => 30 * (Math.exp(i / 125) - 1)),
  jittered: x.map((i) => i + 0.9 * uniform()),
  random: x.map(() => 300 * uniform()).sort(),
};
const tent = (width) => {
  const reach = Math.ceil(width);
  const taps = grid(2 * reach + 1, -reach).map((offset) => reach + 1 - Math.abs(offset));
  return taps.map((tap) => tap / (reach + 1) ** 2);
};
const indicesWhere = (values, holds) => Array.from(values.keys()).filter((i) => holds(values[i]));

describe.each(["warp", "exact"])("method %s", (method) => {
  test.each(Object.keys(grids))("flat data with gaps stays flat to 1e-9 on the %s grid", (name) => {
    const flat = x.map((i) => (i % 37 === 5 ? NaN : 7));
    for (const kernel of ["gaussian", "box", "lorentzian", tent]) {
      for (const [boundary, mode] of [
        ["ignore", "same"],
        ["ignore", "full"],
        ["extend", "full"],
        ["fill", "valid"],
      ]) {
        if (kernel === "lorentzian" && mode !== "same") continue;
        const { data } = varconvolve(grids[name], flat, kernel, (at) => 4 * sigma(at), { method, boundary, mode });
        expectSeries(
          data,
          data.map(() => 7),
          1e-9,
        );
      }
    }
  });

  test("one NaN is left out of each mean, and spreads to none", () => {
    const { data } = varconvolve(x, wave.with(150, NaN), "gaussian", sigma, { method });
    const sumOver = (i, term) =>
      x.reduce(
        (sum, j) => (j === 150 || Math.abs(j - i) > 5 * sigma(i) ? sum : sum + bell(j, i, sigma(i)) * term(j)),
        0,
      );
    const expected = x.map((i) => sumOver(i, (j) => wave[j]) / sumOver(i, () => 1));
    // The warp's kernel is skewed by the width's slope, which here is 0.005.
    expectSeries(data.subarray(20, 280), expected.subarray(20, 280), method === "warp" ? 2e-3 : 1e-12);
  });

  test("a wide hole is NaN only where the kernel reaches no sample, and has no overshoot", () => {
    const holed = wave.map((value, i) => (i > 100 && i < 200 ? NaN : value));
    const { data } = varconvolve(x, holed, "gaussian", sigma, { method, boundary: "ignore" });
    const missing = indicesWhere(data, Number.isNaN);
    const unreached = indicesWhere(x, (at) => at - 5 * sigma(at) > 100 && at + 5 * sigma(at) < 200);
    expect(Math.abs(missing[0] - unreached[0])).toBeLessThanOrEqual(method === "warp" ? 2 : 0);
    expect(Math.abs(missing.at(-1) - unreached.at(-1))).toBeLessThanOrEqual(method === "warp" ? 2 : 0);
    expect(missing).toHaveLength(missing.at(-1) - missing[0] + 1);
    expect(indicesWhere(data, (value) => value < 1 || value > 3)).toEqual([]);
  });

  test("data that is all gap stays so", () => {
    const { data } = varconvolve(
      x,
      x.map(() => NaN),
      "gaussian",
      sigma,
      { method, boundary: "ignore" },
    );
    expect(data.every(Number.isNaN)).toBe(true);
  });

  test("a break in x is a gap, not two very wide samples", () => {
    const isKept = (_, i) => i <= 100 || i >= 200;
    const noisy = wave.map((value, i) => value + (i % 2));
    const holed = noisy.map((value, i) => (isKept(value, i) ? value : NaN));
    const broken = varconvolve(x.filter(isKept), noisy.filter(isKept), "gaussian", 3, { method });
    expect(broken.x).toEqual(x.filter(isKept));
    expectSeries(broken.data, varconvolve(x, holed, "gaussian", 3, { method }).data.filter(isKept), 1e-9);
  });

  test("a few samples between two breaks stay apart from the rest", () => {
    const islands = [0, 1, 2, 3, 4, 5, 50, 51, 100, 101, 102, 103, 104, 105];
    const levels = islands.map((at) => Math.floor(at / 50));
    expectSeries(varconvolve(islands, levels, "gaussian", 1, { method, boundary: "ignore" }).data, levels);
  });

  test.each([0.1, 0.4, 0.55, 0.6, 0.9])(
    "a Gaussian of %d samples keeps its variance, and has no negative tap",
    (width) => {
      const { x: offsets, data } = varconvolve([-1, 0, 1], [0, 1, 0], "gaussian", width, { method, mode: "full" });
      const variance = data.reduce((sum, tap, i) => sum + tap * offsets[i] ** 2, 0);
      expect(Math.min(...data)).toBe(0);
      expect(Math.abs(variance / width ** 2 - 1)).toBeLessThan(0.03);
    },
  );

  test("Infinity reaches only the outputs near it, with its sign", () => {
    const { data } = varconvolve(x, wave.with(150, Infinity), "gaussian", sigma, { method });
    const reached = indicesWhere(data, (value) => !Number.isFinite(value));
    expect(reached.every((i) => data[i] === Infinity && Math.abs(i - 150) <= 5 * sigma(i) + 2)).toBe(true);
    expect(reached.length).toBeGreaterThanOrEqual(27);
  });

  test("one sample of 1e20 leaves distant outputs untouched", () => {
    const { data } = varconvolve(x, wave.with(150, 1e20), "gaussian", sigma, { method });
    expectSeries(
      data.subarray(0, 125),
      varconvolve(x, wave, "gaussian", sigma, { method }).data.subarray(0, 125),
      1e-9,
    );
  });

  test("fill dims each end by the share of the kernel that is outside", () => {
    const { data } = varconvolve(
      x,
      x.map(() => 1),
      "gaussian",
      (at) => 4 + at / 1000,
      { method, boundary: "fill" },
    );
    for (const i of [0, 299]) expect(data[i]).toBeCloseTo(0.5 + 0.5 / (4 + i / 1000) / Math.sqrt(2 * Math.PI), 2);
  });

  test("full continues x as far as the end kernels reach, and keeps the flux", () => {
    const line = x.map((at) => bell(at, 3, 1.5));
    const full = varconvolve(x, line, "gaussian", (at) => 2 + at / 1e4, { method, mode: "full" });
    const sum = (values) => values.reduce((total, value) => total + value);
    expect(full.x).toEqual(grid(320, -10));
    expect(full.shape).toEqual([320]);
    expect(sum(full.data) / sum(line)).toBeCloseTo(1, 2);
  });

  test("valid keeps the outputs whose kernel lies within the data", () => {
    const valid = varconvolve(x, wave, "gaussian", sigma, { method, mode: "valid" });
    expect(valid.x).toEqual(grid(273, 10));
    expectSeries(valid.data, varconvolve(x, wave, "gaussian", sigma, { method }).data.subarray(10, 283), 1e-4);
    expect(() => varconvolve(x, wave, "gaussian", 40, { method, mode: "valid" })).toThrow(/leaves the data at every x/);
  });

  test.each(["same", "full", "valid"])("descending x gives the same %s result, reversed", (mode) => {
    const widths = x.map(sigma);
    const up = varconvolve(x, wave, "gaussian", widths, { method, mode });
    const down = varconvolve(x.toReversed(), wave.toReversed(), "gaussian", widths.toReversed(), { method, mode });
    expect(down).toEqual({ data: up.data.toReversed(), shape: up.shape, x: up.x.toReversed() });
  });

  test("two samples are enough, under a kernel far wider than the data", () => {
    expectSeries(varconvolve([0, 1], [1, 3], "box", 100, { method, boundary: "ignore" }).data, [2, 2]);
  });
});

test("the two methods agree around gaps and at the ends", () => {
  const holed = wave.map((value, i) => (i % 50 > 46 ? NaN : value));
  for (const boundary of ["fill", "ignore", "extend"]) {
    const [warp, exact] = ["warp", "exact"].map((method) =>
      varconvolve(x, holed, "gaussian", sigma, { method, boundary }),
    );
    expectSeries(warp.data, exact.data, 0.02);
  }
});

test("valid looks past a narrow sample at the end to the wide ones within", () => {
  const { x: kept } = varconvolve(grid(9), grid(9), "box", [0, 0, 7, 3, 3, 3, 3, 3, 0], {
    method: "exact",
    mode: "valid",
  });
  expect(kept).toEqual(grid(6, 3));
});

test("a named kernel does not dim the ends, and gaps stay if asked to", () => {
  const flat = [2, 2, NaN, 2, 2, 2];
  expectSeries(varconvolve(grid(6), flat, "gaussian", 2).data, [2, 2, 2, 2, 2, 2]);
  expectSeries(varconvolve(grid(6).reverse(), flat, "gaussian", 2, { gaps: "keep" }).data, flat);
});
