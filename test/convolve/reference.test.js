// The naive loop judges the engine, so it is itself judged against known answers.
import { expect, test } from "vitest";
import { expectClose } from "../support/arrays.js";
import { casesOf } from "../support/cases.js";
import { expectWithinContract } from "../support/contract.js";
import { reference } from "../support/reference.js";

test.each(casesOf("convolve"))("the naive loop agrees: $name", ({ args, options, expected }) => {
  expectClose(reference(...args, options), expected, 1e-10);
});

test("the naive loop adds taps that land on one sample before squaring", () => {
  const { variance } = reference([1, 2, 3], [1, 1, 1], { boundary: "extend", variance: [1, 10, 100] });
  expectClose(variance, [4 + 10, 111, 10 + 400], 0);
});

test("the contract refuses an error of 1e-8, and a misplaced NaN", () => {
  const expected = reference([1, 2, 3], [1]);
  const check = (...values) => expectWithinContract({ data: Float64Array.from(values), shape: [3] }, expected);
  check(1, 2, 3 + 1e-9);
  expect(() => check(1, 2, 3 + 1e-8)).toThrow(/output 2/);
  expect(() => check(1, NaN, 3)).toThrow(/output 1/);
});
