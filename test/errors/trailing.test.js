import { smooth } from "@nanvolve/core";
import { expect, test } from "vitest";

test("a second trailing mean of an even width has the variance of their triangle", () => {
  const options = { box: 4, align: "trailing" };
  const twice = smooth(smooth(new Float64Array(40), { ...options, variance: 1 }), options);
  // The taps are 1, 2, 3, 4, 3, 2 and 1 sixteenths.
  expect(twice.variance.data[20]).toBeCloseTo(44 / 256, 5);
});
