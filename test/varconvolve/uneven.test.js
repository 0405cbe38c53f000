import { kernels, varconvolve } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { warningsOf } from "../support/arrays.js";
import { seeded } from "../support/random.js";
import { bell, expectSeries, grid } from "../support/spectra.js";

const uniform = seeded(21);
const ignore = { boundary: "ignore" };
const exactly = (x, y, kernel, width, options) =>
  varconvolve(x, y, kernel, width, { ...options, method: "exact" }).data;

function walk(count, step) {
  let position = 0;
  return grid(count).map(() => (position += step()));
}

describe("the default method does not ring", () => {
  test("between two spikes", () => {
    const { data } = varconvolve([0, 1, 2, 6, 10, 11, 12], [0, 1, 0, 0, 0, 1, 0], "gaussian", 2, ignore);
    const weight = (x, spacing) => 2 * spacing * bell(x, 6, 2);
    expect(data[3]).toBeCloseTo(weight(1, 1) / (weight(0, 1) + weight(1, 1) + weight(2, 1) + 1), 5);
  });

  test("across a long step", () => {
    const { data } = varconvolve([0, 1, 2, 3, 12, 13, 14, 15], [0, 0, 0, 0, 9, 9, 9, 9], "gaussian", 1, ignore);
    expectSeries(data, [0, 0, 0, 0, 9, 9, 9, 9], 1e-12);
  });

  test.each([
    ["random", () => -Math.log(uniform())],
    ["jittered", () => 0.6 + 0.8 * uniform()],
    ["thinned", () => (uniform() < 0.01 ? 2 + Math.floor(8 * uniform()) : 1)],
  ])("on %s x: zeros and ones stay in range, and near the exact sum", (_, step) => {
    for (let trial = 0; trial < 40; trial++) {
      const x = walk(trial % 4 === 0 ? 900 : 40, step);
      const y = x.map((_, i) => +(uniform() < (i % 60 < 30 ? 0.05 : 0.7)));
      const [kernel, width] = trial % 3 === 0 ? ["box", 6 + 20 * uniform()] : ["gaussian", 1.5 + 8 * uniform()];
      const { data } = varconvolve(x, y, kernel, width, ignore);
      expect(data.filter((value) => !(value >= 0 && value <= 1 + 1e-12))).toHaveLength(0);
      expectSeries(data, exactly(x, y, kernel, width, ignore), 0.1);
    }
  });
});

describe("a rough place costs only where it is", () => {
  const curve = (at) => 1 + Math.sin(at / 40);
  const withPairs = grid(3000).map((i) => (i === 1000 || i === 2500 ? i - 1 + 1e-7 : i > 1000 ? i - 1 : i));

  test.each([2, 30])("a sigma of %d beside close pairs is as the exact sum has it, in every mode", (sigma) => {
    const y = withPairs.map((at, i) => (i === 1700 ? NaN : curve(at) + (i === 1000 ? 0.5 : 0)));
    for (const mode of ["same", "full", "valid"]) {
      const width = (at) => sigma + 1e-5 * at;
      const { data } = varconvolve(withPairs, y, "gaussian", width, { mode, boundary: "extend" });
      expectSeries(data, exactly(withPairs, y, "gaussian", width, { mode, boundary: "extend" }), 1e-3);
    }
  });

  test.each([3, 30])("under a sigma of %d, few outputs get a kernel of their own", (sigma) => {
    let calls = 0;
    const gaussian = (width) => ++calls && kernels.gaussian({ sigma: width });
    varconvolve(withPairs, withPairs.map(curve), gaussian, (at) => sigma + 1e-4 * at);
    expect(calls).toBeLessThan(150);
  });

  test("a kernel whose sum depends on its width is not cut into pieces", () => {
    const ones = (width) => new Array(2 * Math.round(width) + 1).fill(1);
    const y = withPairs.map(curve);
    expect(varconvolve(withPairs, y, ones, 3).data).toEqual(exactly(withPairs, y, ones, 3));
  });
});

test("a width in days against dates warns, and names smooth", () => {
  const dates = grid(60, Date.UTC(1990, 0, 1), 7 * 864e5);
  const warnings = (width, method) => warningsOf(() => varconvolve(dates, grid(60), "box", width, { method }));
  for (const method of ["warp", "exact"])
    expect(warnings(365.25, method)).toEqual([
      expect.stringMatching(/6\.0e-7 of a step.*milliseconds; for a width with a unit, use smooth/),
    ]);
  expect([...warnings(365.25 * 864e5), ...warnings(0, "exact")]).toEqual([]);
});

test.each([700, 36_000])("a Lorentzian counts each of %i uneven samples by its own cell", (count) => {
  const x = walk(count, () => 0.2 + uniform());
  const y = x.map(uniform);
  const { data } = varconvolve(x, y, "lorentzian", 1.5);
  for (let i = 250; i < count - 250; i += 97) {
    let [sum, total] = [0, 0];
    for (let j = i - 249; j < i + 249; j++) {
      const widths = (x[j] - x[i]) / 1.5;
      const weight = Math.abs(widths) < 50 ? (x[j + 1] - x[j - 1]) / (1 + 4 * widths ** 2) : 0;
      sum += weight * y[j];
      total += weight;
    }
    expect(data[i]).toBeCloseTo(sum / total, 11);
  }
});
