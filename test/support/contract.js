import { expect } from "vitest";
import { expectClose } from "./arrays.js";

/**
 * The accuracy contract: against `expected`, from `reference`, NaN and Infinity lie in the same places, and all else is
 * within 1e-9 (float32: 1e-5) of the larger of the window's sum(|k x|) and the data's median magnitude times sum(|k|).
 */
export function expectWithinContract(actual, expected) {
  const tolerance = actual.data instanceof Float32Array ? 1e-5 : 1e-9;
  expectClose(actual, expected, (i) => tolerance * expected.scale[i], "output");
  for (const name of ["variance", "coverage"]) {
    if (!expected[name]) expect(actual[name]).toBeUndefined();
    else
      expectClose(
        actual[name],
        expected[name],
        (i) => tolerance * (name === "variance" ? expected.varianceScale[i] : 1),
        name,
      );
  }
}
