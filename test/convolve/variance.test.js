import { convolve } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, fromLists } from "../support/arrays.js";
import { noise, normal, seeded } from "../support/random.js";
import { BOUNDARIES } from "./problems.js";

const TRIALS = 20_000;
const SHAPE = [4, 6];
const SMOOTH = fromLists([
  [1, 2, 1, 1, 3],
  [2, 5, 3, 1, 1],
  [1, 2, 1, 4, 1],
]);
const SIGNED = fromLists([
  [1, -2, 1, 0, 2],
  [-3, 6, -1, 1, 1],
  [1, 2, -4, 1, -1],
]);

const random = seeded(7);
const truth = noise(random, SHAPE);
for (const gap of [0, 8, 15, 23]) truth.data[gap] = NaN;
const variance = noise(random, SHAPE, { low: 0.2, high: 4 });
const size = truth.data.length;
const stacked = (valueAt) => arrayOf([TRIALS, ...SHAPE], (i) => valueAt(i % size));
const trials = stacked((i) => truth.data[i] + Math.sqrt(variance.data[i]) * normal(random));

/** The variance of each output over the trials. */
function scatterOf({ data, shape }) {
  const outputs = data.length / TRIALS;
  return arrayOf(shape.slice(1), (i) => {
    let [sum, squares] = [0, 0];
    for (let at = i; at < data.length; at += outputs) {
      sum += data[at];
      squares += data[at] ** 2;
    }
    return (squares - sum ** 2 / TRIALS) / (TRIALS - 1);
  });
}

function expectScatterAsPredicted(kernel, { weights, ...options }) {
  const predicted = convolve(truth, kernel, { ...options, weights, variance }).variance;
  const many = { ...options, axes: [1, 2], weights: weights && stacked((i) => weights.data[i]) };
  // A sample variance has a relative error of √(2 / trials), here 1%. Five of those are allowed.
  const allowed = (i) => 5 * Math.sqrt(2 / TRIALS) * predicted.data[i] + 1e-9;
  expectClose(scatterOf(convolve(trials, kernel, many)), predicted, allowed);
  expect(predicted.data.some((value) => value > 1)).toBe(true);
}

describe.each(BOUNDARIES)("with gaps and boundary %s, the variance is the scatter of a Monte Carlo run", (boundary) => {
  test.each([
    ["a smoothing kernel", SMOOTH, {}],
    ["a signed kernel", SIGNED, {}],
    ["a signed kernel, renormalised", SIGNED, { nanTreatment: "renormalize" }],
    ["filled gaps, in full", SIGNED, { nanTreatment: "fill", fillValue: 2, mode: "full" }],
  ])("for %s", (_, kernel, options) => {
    expectScatterAsPredicted(kernel, { ...options, boundary });
  });

  if (boundary === "fill") return;
  test("for inverse-variance weights", () => {
    expectScatterAsPredicted(SMOOTH, { boundary, weights: arrayOf(SHAPE, (i) => 1 / variance.data[i]) });
  });
});

test("an axis's only sample, extended, counts once with the whole kernel's sum", () => {
  expect(convolve([7], [1, 2, 3, 4, 5], { boundary: "extend", variance: [2] }).variance.data[0]).toBeCloseTo(450, 9);
});
