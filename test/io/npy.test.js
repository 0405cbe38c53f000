import { read } from "nanvolve";
import { expect, test } from "vitest";
import { casesFrom, expectAnswer, useFolder } from "./peers.js";

const file = useFolder();

test.each(casesFrom("npy_forms.py", file()))("$title reads as in NumPy", (entry) => expectAnswer(entry));

test("short floats stay float32, and all else becomes float64", () => {
  const types = ["f2", "f4", "f8", "i2"].map((code) => read(file(`${code}-big-fortran.npy`)).data.constructor);
  expect(types).toEqual([Float32Array, Float32Array, Float64Array, Float64Array]);
});

test.each([
  ["complex.npy", /complex numbers/],
  ["structured.npy", /structured dtype/],
  ["pickled.npy", /pickled objects/],
])("%s is refused by name", (name, message) => {
  expect(() => read(file(name))).toThrow(message);
});
