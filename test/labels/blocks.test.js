// rebin and collapse, on shapes whose rows and blocks are shorter and longer than what is summed at a time.
import { collapse, rebin } from "@nanvolve/core";
import { expect, test } from "vitest";
import { expectClose } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";
import { noise, seeded } from "../support/random.js";

/** `blockOf` and `weightOf` take an axis and an index along it. */
function naive({ data, shape }, variance, counts, blockOf, isMean, weightOf = () => 1) {
  const size = counts.reduce((a, b) => a * b);
  const [sums, totals, squares] = [0, 1, 2].map(() => new Float64Array(size));
  data.forEach((value, i) => {
    let [target, stride, rest, weight] = [0, 1, i, 1];
    for (let axis = shape.length - 1; axis >= 0; rest = Math.floor(rest / shape[axis--])) {
      target += stride * blockOf(axis, rest % shape[axis]);
      weight *= weightOf(axis, rest % shape[axis]);
      stride *= counts[axis];
    }
    if (Number.isNaN(value) || weight === 0) return;
    sums[target] += weight * value;
    totals[target] += weight;
    squares[target] += weight * weight * variance.data[i];
  });
  const divided = (tops, power) => Array.from(tops, (top, i) => (totals[i] ? top / totals[i] ** power : Number.NaN));
  return [divided(sums, Number(isMean)), divided(squares, 2 * Number(isMean))];
}

function expectSums(result, [values, variances]) {
  const share = result.data instanceof Float32Array ? 2e-7 : 1e-12;
  const flat = ({ data }) => ({ data, shape: [data.length] });
  expect(result.data.length).toBe(values.length);
  expectClose(flat(result), values, (i) => share * (1e3 + Math.abs(values[i])));
  expectClose(flat(result.variance), variances, (i) => share * variances[i]);
}

function simulated(shape, seed) {
  const random = seeded(seed);
  const [Type, Other] = [seed % 2, seed % 3].map((rest) => (rest ? Float64Array : Float32Array));
  const array = noise(random, shape, { gaps: [0.01, 0.6, 0][seed % 3], Type });
  for (const value of [Infinity, -Infinity]) array.data[Math.floor(random() * array.data.length)] = value;
  return [array, noise(random, shape, { low: 0.5, Type: Other })];
}

const CASES = [
  [[20_011], [2]],
  [[20_011], [2041]],
  [[9001], [9001]],
  [
    [61, 67],
    [4, 4],
  ],
  [
    [9, 4500],
    [4, 7],
  ],
  [
    [21, 4100],
    [21, 1],
  ],
  [
    [5, 4100],
    [1, 4100],
  ],
  [
    [6001, 3],
    [6001, 1],
  ],
  [
    [3001, 5],
    [1, 5],
  ],
  [
    [300, 70],
    [1, 3],
  ],
  [
    [7, 33, 45],
    [2, 3, 5],
  ],
  [
    [41, 37, 3],
    [8, 8, 1],
  ],
  [
    [40, 9, 5],
    [40, 1, 5],
  ],
  [
    [5, 31, 70],
    [1, 31, 1],
  ],
];

test.each(CASES)("shape %j in blocks of %j agrees with the naive sums", (shape, factors) => {
  const counts = shape.map((length, axis) => Math.ceil(length / factors[axis]));
  const whole = [...shape.keys()].filter((axis) => factors[axis] > 1);
  for (let seed = 0; seed < 6; seed++) {
    const [array, variance] = simulated(shape, seed);
    const statistic = seed < 3 ? "mean" : "sum";
    const expected = naive(array, variance, counts, (axis, i) => Math.floor(i / factors[axis]), seed < 3);
    expectSums(rebin(array, factors, { statistic, variance }), expected);
    if (whole.every((axis) => counts[axis] === 1))
      expectSums(collapse(array, whole, statistic, { variance }), expected);
  }
});

test("absent rows leave empty blocks, along rows and down them", () => {
  const at = [steps(12, 0, 1).map((i) => (i < 6 ? i : i + 8)), steps(900, 0, 1).map((i) => (i < 401 ? i : i + 6000))];
  const [array, variance] = simulated([12, 900], 1);
  const map = { ...labelled(at.map((own, axis) => ({ name: "ab"[axis], at: own }))), data: array.data };
  const expected = naive(array, variance, [10, 3450], (axis, i) => at[axis][i] >> 1, true);
  expectSums(rebin(map, [2, 2], { variance }), expected);
});

test("an integral weights each row by its step", () => {
  const [array, variance] = simulated([5, 2100], 3);
  const axes = [
    { name: "a", at: [0, 1, 2, 3, 4].map((i) => i / 4) },
    { name: "b", at: steps(2100, 0, 1) },
  ];
  const expected = naive(
    array,
    variance,
    [1, 2100],
    (axis, i) => axis * i,
    false,
    (axis) => (axis ? 1 : 0.25),
  );
  expectSums(collapse({ ...labelled(axes), data: array.data }, "a", "integral", { variance }), expected);
});
