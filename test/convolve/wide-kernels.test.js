import { convolve, explain, smooth } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, sum } from "../support/arrays.js";
import { noise, seeded } from "../support/random.js";
import { judge } from "./judge.js";
import { BOUNDARIES } from "./problems.js";

describe.each(BOUNDARIES)("a kernel many times as wide as the data, with boundary %s", (boundary) => {
  test.each([
    ["positive", 0.1],
    ["signed", -10],
  ])("gives the direct sums of its %s taps", (_, low) => {
    const random = seeded(3);
    const [rows, columns] = [noise(random, [19], { low }), noise(random, [30], { low })];
    const kernel = arrayOf([19, 30], (i) => rows.data[Math.floor(i / 30)] * columns.data[i % 30]);
    const variance = noise(random, [3, 4], { low: 0.1 });
    judge({ plain: [noise(random, [3, 4], { gaps: 0.2 }), kernel, { boundary, variance, coverage: true }] });
  });

  test("needs no more memory than one of a few times its width", () => {
    const kernel = arrayOf([1_000_001], () => 1);
    const { memory } = explain(noise(seeded(1), [192, 192]), kernel, { boundary, axes: [0] });
    expect(memory.working).toBeLessThan(40e6);
  });
});

test.each(["wrap", "reflect"])("a vast Gaussian with %s gives the mean, and the mean's variance", (boundary) => {
  const map = noise(seeded(2), [48, 40]);
  const { data, shape, variance } = smooth(map, { sigma: 1e5, boundary, variance: 3 });
  expectClose(
    { data, shape },
    arrayOf(shape, () => sum(map.data) / 1920),
    1e-8,
  );
  expectClose(
    variance,
    arrayOf(shape, () => 3 / 1920),
    1e-9,
  );
});

test("a vast Gaussian with zeros around the data gives its sum, spread over the kernel", () => {
  const expected = arrayOf([48, 40], () => 1920 / (2 * Math.PI * 1e10));
  expectClose(
    smooth(
      arrayOf([48, 40], () => 1),
      { sigma: 1e5, boundary: "fill" },
    ),
    expected,
    1e-13,
  );
});

test.each(["reflect", "mirror"])("a long Gaussian and a long box give the direct variance with %s", (boundary) => {
  const gaussian = arrayOf([301], (i) => Math.exp(-0.5 * ((i - 150) / 30) ** 2));
  const box = arrayOf([240], (i) => (i % 239 === 0 ? 0.3 : 1));
  for (const [kernel, length] of [
    [gaussian, 700],
    [box, 700],
    [gaussian, 170],
  ]) {
    const variance = noise(seeded(5), [length], { low: 0.1 });
    judge({ plain: [noise(seeded(4), [length], { gaps: 0.1 }), kernel, { boundary, variance }], methods: ["auto"] });
  }
});

test("a variance that would take hours is refused at once, with the way out", () => {
  const [series, kernel] = [new Float64Array(2e6), new Float64Array(4e6).fill(1)];
  expect(() => convolve(series, kernel, { boundary: "reflect", variance: 1 })).toThrow(/too long.*boundary: "ignore"/);
});
