import { convolveOn } from "@nanvolve/core/internal";
import { expect } from "vitest";
import { expectWithinContract } from "../support/contract.js";
import { reference } from "../support/reference.js";

export const BACKENDS = ["wasm-simd", "javascript"];
export const METHODS = ["auto", "direct", "separable", "fft"];
/** Only large calls have loops generated for them, unless the threshold is lowered. */
const ENGINES = [...BACKENDS.map((backend) => [backend]), ["wasm-simd", 0]];

const bytesOf = ({ data }) => Buffer.from(data.buffer);

/** Expects each method on each back end to keep the contract, to write all of its output, and to change no input. */
export function judge({ plain, laidOut = plain, methods = METHODS }) {
  const expected = reference(...plain);
  const [data, kernel, options = {}] = laidOut;
  const inputs = [data, kernel, options.mask, options.weights, options.variance].filter(Boolean);
  const before = inputs.map((input) => Buffer.from(bytesOf(input)));
  for (const [backend, fewestGenerated] of ENGINES) {
    for (const method of methods) {
      const out = new data.data.constructor(expected.data.length).fill(-12345);
      try {
        const actual = convolveOn(backend, data, kernel, { ...options, method, out }, fewestGenerated);
        expect(actual.data === out, "the result is in out").toBe(true);
        expectWithinContract(actual, expected);
      } catch (error) {
        error.message = `${method} on ${backend}${fewestGenerated === 0 ? ", generated" : ""}: ${error.message}`;
        throw error;
      }
    }
  }
  expect(
    inputs.every((input, i) => bytesOf(input).equals(before[i])),
    "the inputs are unchanged",
  ).toBe(true);
}
