import { kernels } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { expectClose, readFixture } from "../support/arrays.js";

describe("kernels equal astropy's and SciPy's", () => {
  for (const { name, options, expected } of readFixture("kernels/values.json").cases) {
    // Across a crease, astropy's integral is only as good as the tolerance of SciPy's quad.
    const isRough = options.sampling === "integrate" && name === "trapezoid";
    test(`${name} ${JSON.stringify(options)}`, () => {
      expectClose(kernels[name](options), expected, isRough ? 1.5e-8 : 1e-12);
    });
  }

  test("in default size", () => {
    const { cases } = readFixture("kernels/shapes.json");
    expect(cases.map(({ name, options }) => ({ name, options, shape: kernels[name](options).shape }))).toEqual(cases);
  });

  for (const { options, expected } of readFixture("kernels/functions.json").cases) {
    test(`fromFunction ${JSON.stringify(options)}`, () => {
      const line = (x) => 3 * Math.exp(-((x - 0.4) ** 2) / 2);
      const plane = (y, x) => line(x) * Math.exp(-((y + 1) ** 2) / 8);
      expectClose(kernels.fromFunction(Array.isArray(options.size) ? plane : line, options), expected);
    });
  }
});
