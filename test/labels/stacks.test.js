import { collapse, rebin } from "@nanvolve/core";
import { expect, test } from "vitest";
import { arrayOf, expectClose, sum } from "../support/arrays.js";
import { noise, seeded } from "../support/random.js";

/** The mean of the valid samples in each block of `size` along the middle axis. */
function naive({ data, shape: [planes, rows, width] }, size) {
  return arrayOf([planes, rows / size, width], (i) => {
    const first = Math.floor(i / width) * size * width + (i % width);
    const valid = Array.from({ length: size }, (_, k) => data[first + k * width]).filter((y) => !Number.isNaN(y));
    return sum(valid) / valid.length;
  });
}

test.each([
  [[2, 21, 4101], Float64Array, 1e-12],
  [[3, 4500, 5], Float64Array, 1e-12],
  [[2, 63, 333], Float32Array, 1e-6],
])("many rows of %j are binned and collapsed past their gaps", (shape, Type, tolerance) => {
  const array = noise(seeded(6), shape, { gaps: 0.3, Type });
  array.data[7] = Infinity;
  expectClose(rebin(array, 3, { axes: [1] }), naive(array, 3), tolerance);
  const collapsed = collapse(array, 1);
  expect(collapsed.shape).toEqual([shape[0], shape[2]]);
  expectClose(collapsed, { ...naive(array, shape[1]), shape: collapsed.shape }, tolerance);
});

test("a large picture is collapsed to the means of its colours", () => {
  const shape = [1100, 1000, 3];
  const data = new Float32Array(1100 * 1000 * 3).map((_, i) => (i < 3000 ? Number.NaN : (i % 3) + (i % 6 < 3 ? 0 : 1)));
  expectClose(collapse({ data, shape }, [0, 1]), [0.5, 1.5, 2.5], 1e-7);
});
