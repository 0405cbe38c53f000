// Arrays in tests: reading fixtures, and comparing results with what is expected.
import { readFileSync } from "node:fs";
import { expect } from "vitest";

/** A JSON file under test/fixtures, with "NaN" and "Infinity" turned into numbers. */
export function readFixture(name) {
  const text = readFileSync(new URL(`../fixtures/${name}`, import.meta.url), "utf8");
  return JSON.parse(text, (_, value) =>
    /^(NaN|-?Infinity)$/.test(typeof value === "string" && value) ? +value : value,
  );
}

/** Nested lists as `{ data, shape }`. Such an object is returned as it is. */
export function fromLists(lists) {
  if (!Array.isArray(lists)) return lists;
  const shape = [];
  for (let level = lists; Array.isArray(level); level = level[0]) shape.push(level.length);
  return { data: Float64Array.from(lists.flat(Infinity)), shape };
}

export const sizeOf = (shape) => shape.reduce((size, length) => size * length, 1);

/** Every position in an array of this shape, in row-major order. */
export function positionsOf(shape) {
  return shape.reduce((heads, length) => heads.flatMap((head) => Array.from({ length }, (_, i) => [...head, i])), [[]]);
}

/** An array with `valueAt(flatIndex)` in each place. */
export function arrayOf(shape, valueAt, Type = Float64Array) {
  return { data: Type.from({ length: sizeOf(shape) }, (_, i) => valueAt(i)), shape };
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);

/**
 * Expects the same shape, NaN and Infinity in the same places, and all else within `tolerance`, which is absolute:
 * one number, or a function of the flat index.
 */
export function expectClose(actual, expected, tolerance = 1e-12, label = "sample") {
  const { data, shape } = fromLists(expected);
  expect(actual.shape).toEqual(shape);
  expect(actual.data.length).toBe(data.length);
  const allowed = typeof tolerance === "function" ? tolerance : () => tolerance;
  const wrong = data.findIndex((value, i) =>
    Number.isFinite(value) ? !(Math.abs(actual.data[i] - value) <= allowed(i)) : !Object.is(actual.data[i], value),
  );
  if (wrong < 0) return;
  expect.fail(`${label} ${wrong} of [${shape}] is ${actual.data[wrong]}, not ${data[wrong]} ± ${allowed(wrong)}`);
}

/** Runs `action`, and gives what it wrote to `console.warn` in place of printing it. */
export function warningsOf(action) {
  const warnings = [];
  const original = console.warn;
  console.warn = (message) => warnings.push(message);
  try {
    action();
  } finally {
    console.warn = original;
  }
  return warnings;
}
