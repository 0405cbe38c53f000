import { nanconv } from "@nanvolve/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { arrayOf, expectClose } from "../support/arrays.js";
import { casesOf } from "../support/cases.js";
import { noise, seeded } from "../support/random.js";
import { reference } from "../support/reference.js";

/** The definition, from plain same-size sums with zero padding. */
function byDefinition(data, kernel, { edge, nanout }) {
  const conv2 = (valueFor, taps = kernel) => reference({ ...data, data: data.data.map(valueFor) }, taps).data;
  const top = conv2((x) => x || 0);
  const bottom = conv2((x) => +!Number.isNaN(x));
  const inside = conv2(() => 1);
  const gaps = conv2((x) => +Number.isNaN(x), { ...kernel, data: kernel.data.map(Math.abs) });
  return arrayOf(data.shape, (i) => {
    if (nanout && Number.isNaN(data.data[i])) return NaN;
    if (!edge && gaps[i] === 0) return top[i];
    return bottom[i] === 0 ? NaN : (top[i] / bottom[i]) * (edge ? 1 : inside[i]);
  });
}

test.each(casesOf("nanconv"))("$name", ({ args, options, expected }) => {
  expectClose(nanconv(...args, options), expected);
});

test("it follows its definition, for signed and zero-sum kernels too", () => {
  const shape = (max) => fc.tuple(fc.integer({ min: 1, max }), fc.integer({ min: 1, max }));
  const options = fc.record({ edge: fc.boolean(), nanout: fc.boolean() });
  const taps = fc.constantFrom([1, 2, 5], [0, 1], [-1, 0, 1], [-2, 1, 3]);
  const gaps = fc.constantFrom(0, 0.2, 0.7);
  const property = fc.property(
    shape(8),
    shape(4),
    taps,
    gaps,
    options,
    fc.nat(),
    (size, extent, taps, gaps, options, seed) => {
      const random = seeded(seed);
      const data = noise(random, size, { gaps });
      const kernel = arrayOf(extent, () => taps[Math.floor(random() * taps.length)]);
      expectClose(nanconv(data, kernel, options), byDefinition(data, kernel, options), 1e-9);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("data with no gaps gives conv2's 'same' exactly, even for a zero-sum kernel", () => {
  expectClose(nanconv([1, 4, 9, 16], [1, -2, 1]), [2, 2, 2, -23], 0);
});

test("a row and a column are matrices, but with oneD two vectors in the data's orientation", () => {
  const [row, column] = [[[1, NaN, 3]], [[1], [2], [1]]];
  expectClose(nanconv(row, column), [[2, NaN, 6]]);
  expectClose(nanconv([1, NaN, 3], column), [2, NaN, 6]);
  expectClose(nanconv(row, column, { oneD: true }), [[3, 8, 9]]);
  expectClose(nanconv([[1], [NaN], [3]], [[1, 2, 1]], { oneD: true }), [[3], [8], [9]]);
});

test("float32 data gives float32, and is left unchanged", () => {
  const data = Float32Array.of(1, NaN, 3, 4);
  expect(nanconv(data, [1, 1, 1]).data).toEqual(Float32Array.of(2, 6, 10.5, 7));
  expect(data).toEqual(Float32Array.of(1, NaN, 3, 4));
});

test.each([
  [[1, 2], [1, NaN], {}, /kernel holds NaN at \[1\]/],
  [[[[1]]], [1], {}, /data has 3 axes, but nanconv takes 1 or 2; use convolve/],
  [arrayOf([2, 2], () => 1), [1], { oneD: true }, /data has shape \[2, 2\], but oneD needs a row or a column/],
  [[1], [1], { nanOut: true }, /did you mean nanout/],
  [[1], [1], "edge", /must be an object with any of: edge, nanout, oneD/],
])("bad input %# is refused with its remedy", (data, kernel, options, message) => {
  expect(() => nanconv(data, kernel, options)).toThrow(message);
});
