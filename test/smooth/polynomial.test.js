import { smooth } from "@nanvolve/core";
import { expect, test } from "vitest";
import { expectClose, warningsOf } from "../support/arrays.js";
import { steps } from "../support/labelled.js";
import { noise, seeded } from "../support/random.js";
import { series } from "../support/smoothing.js";

const random = seeded(11);

test("the slope of a ramp is 1 beside a gap and at the ends", () => {
  const ramp = steps(30, 0, 1).map((y) => (y > 10 && y < 14 ? NaN : y));
  expectClose(
    smooth(ramp, { box: 7, order: 2, derivative: 1 }),
    ramp.map((y) => 1 + 0 * y),
    1e-12,
  );
  expectClose(smooth(ramp, { kernel: [1, 2, 3, 2, 1, 1], order: 1, gaps: "fill" }), steps(30, 0, 1), 1e-12);
});

test.each([{ box: "25 s" }, { sigma: "3 s" }, { box: 25 }])(
  "with %j a cubic and its derivatives come back on any x",
  (kernel) => {
    const cubic = [(x) => 1 - 2 * x + 0.01 * x ** 3, (x) => -2 + 0.03 * x ** 2, (x) => 0.06 * x, () => 0.06];
    for (const x of [steps(80, 60, -0.75), steps(80, 0, 0.75).map((at) => at + 0.7 * random())])
      cubic.forEach((expected, derivative) => {
        const weights = noise(random, [80], { low: 0.1 });
        warningsOf(() =>
          expectClose(
            smooth(series(x, x.map(cubic[0])), { ...kernel, weights, order: 3, derivative }),
            x.map(expected),
            1e-8,
          ),
        );
      });
  },
);

test("a derivative is per day for dates, and says so", () => {
  const dates = steps(20, Date.UTC(2020, 0), 216e5);
  const rising = { ...series(dates, steps(20, 0, 1), { kind: "date" }), unit: "ppm" };
  const slope = smooth(rising, { box: "2 d", derivative: 1, variance: 1 });
  expectClose(
    slope,
    dates.map(() => 4),
    1e-9,
  );
  expect([slope.unit, slope.variance.unit]).toEqual(["ppm/d", "ppm2/d2"]);
  expect(smooth({ ...rising, unit: "m/s" }, { box: 5, derivative: 2 }).unit).toBe("m s-1 d-2");
  const months = series(
    steps(20, 0, 1).map((month) => Date.UTC(2020, month)),
    steps(20, 0, 1),
    { kind: "date" },
  );
  expectClose(
    smooth(months, { box: "5 months", derivative: 1 }),
    dates.map(() => 12 / 365.2425),
    1e-12,
  );
});

test("too few different places lower the order, but give no slope from one place", () => {
  const data = series([0, 0, 1, 1, 10, 11, 12], [1, 3, 2, 4, 1, 4, 9]);
  expectClose(smooth(data, { box: "5 s", order: 2 }), [2, 2, 3, 3, 1, 4, 9]);
  expectClose(smooth([5, NaN, NaN, 1, 3], { box: 3, order: 2 }), [5, NaN, NaN, 1, 3]);
  expectClose(smooth([5, NaN, NaN, 1, 3], { box: 3, order: 2, derivative: 1 }), [NaN, NaN, NaN, 2, 2]);
  expectClose(smooth(data, { box: "5 s", order: 1 }), [2, 2, 3, 3, 2 / 3, 14 / 3, 26 / 3]);
});

test.each(["ignore", "reflect", "wrap"])("the variance under %s is that of the samples' coefficients", (boundary) => {
  const x = steps(25, 0, 1).map((at) => at + 0.5 * random());
  const [weights, variance] = [noise(random, [25], { low: 0.5 }), noise(random, [25], { low: 0 })];
  const options = { sigma: "2 s", order: 2, derivative: 1, weights, boundary };
  const responses = x.map(
    (_, j) =>
      smooth(
        series(
          x,
          x.map((_, i) => Number(i === j)),
        ),
        options,
      ).data,
  );
  const expected = x.map((_, i) =>
    responses.reduce((sum, response, j) => sum + response[i] ** 2 * variance.data[j], 0),
  );
  expectClose(smooth(series(x, x), { ...options, variance }).variance, expected, 1e-10);
});
