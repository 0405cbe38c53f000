import { convolve, kernels, varconvolve } from "@nanvolve/core";
import { expect, test } from "vitest";
import { expectSeries, grid } from "../support/spectra.js";

const x = grid(40, 100);
const y = x.map(Math.sin);

test("a width may be a number, a function, a list or an array", () => {
  const expected = varconvolve(x, y, "gaussian", 2);
  for (const width of [
    () => 2,
    Array(40).fill(2),
    new Uint8Array(40).fill(2),
    { data: Array(40).fill(2), shape: [40] },
  ]) {
    expect(varconvolve(x, y, "gaussian", width)).toEqual(expected);
  }
});

test("a resolving power sets a box's full width, and what a function is given, to x / R", () => {
  for (const kernel of ["box", "lorentzian", (width) => [width]]) {
    const expected = varconvolve(x, y, kernel, (at) => at / 30);
    expect(varconvolve(x, y, kernel, { resolvingPower: 30 })).toEqual(expected);
  }
});

test("float32 data gives float32, and anything else float64", () => {
  const single = varconvolve(Float32Array.from(x), Float32Array.from(y), "gaussian", (at) => at / 50);
  expect(single.data).toBeInstanceOf(Float32Array);
  expectSeries(single.data, varconvolve(x, y, "gaussian", (at) => at / 50).data, 1e-6);
  expect(varconvolve([0, 1, 2], [1, null, 3], "box", 3, { boundary: "ignore" }).data).toEqual(Float64Array.of(1, 2, 3));
});

test("the arguments are neither changed nor shared with the result", () => {
  for (const given of [x, x.toReversed()]) {
    const [ownX, ownY, widths] = [given.slice(), y.slice(), given.map((at) => at / 50)];
    const result = varconvolve(ownX, ownY, "gaussian", widths);
    result.x.fill(0);
    result.data.fill(0);
    expect([ownX, ownY, widths]).toEqual([given, y, given.map((at) => at / 50)]);
  }
});

test.each([
  ["unsorted x", [x.with(7, 50), y, "box", 1], /x\[7\] is 50, but x\[6\] is 106 and x is otherwise ascending; sort/],
  ["repeated x", [x.with(7, 106), y, "box", 1], /x\[7\] is 106, the same as x\[6\]/],
  ["NaN in x", [x.with(0, NaN), y, "box", 1], /x\[0\] is NaN, but must be finite/],
  ["Infinity at the end of x", [x.with(39, Infinity), y, "box", 1], /x\[39\] is Infinity, but must be finite/],
  ["one sample", [[1], [1], "box", 1], /x has 1 sample/],
  ["unequal lengths", [x, [1, 2], "box", 1], /y has 2 samples but x has 40/],
  ["a negative width", [x, y, "box", x.with(12, -1)], /width is -1 at index 12 \(x = 112\)/],
  ["a negative width on descending x", [x.toReversed(), y, "box", x.with(12, -1)], /at index 12 \(x = 127\)/],
  ["a slightly negative last width", [x, y, "box", x.with(39, -1e-9)], /width is -1e-9 at index 39/],
  ["an infinite width", [x, y, "box", x.with(20, Infinity)], /width is Infinity at index 20/],
  ["a NaN width", [x, y, "box", () => NaN], /width is NaN at index 0/],
  ["a width of 0 under warp", [x, y, "box", x.with(3, 0)], /width is 0 at index 3.*method: "exact"/],
  ["too few widths", [x, y, "box", [1, 2]], /width has 2 samples but x has 40/],
  ["no width", [x, y, "box"], /width is undefined, but must be a number, a function of x/],
  ["a misspelt resolving power", [x, y, "box", { resolving_power: 3 }], /did you mean resolvingPower\?/],
  ["a huge width", [x, y, "gaussian", 1e9], /past the limit.*x's units/],
  ["a huge width under exact", [x, y, "gaussian", 1e9, { method: "exact" }], /past the limit/],
  ["a huge width for a function", [x, y, () => [1], 1e9], /past the limit/],
  ["a misspelt kernel", [x, y, "gausian", 1], /did you mean "gaussian"\?/],
  ["an array for a kernel", [x, y, [1, 2, 1], 1], /or a function from a width in samples/],
  ["a kernel maker of the library", [x, y, kernels.gaussian, 1], /kernel is kernels.gaussian.*or wrap it/],
  ["a kernel holding NaN", [x, y, () => [1, NaN], 2], /kernel\(2\) has NaN at index 1/],
  ["a 2-D kernel", [x, y, () => [[1]], 2], /kernel\(2\) has shape \[1, 1\], but must be 1-D/],
  ["oversample below 1", [x, y, "box", 1, { oversample: 0.5 }], /oversample is 0.5/],
  ["oversample under exact", [x, y, "box", 1, { oversample: 2, method: "exact" }], /no warped axis/],
  ["another function's boundary", [x, y, "box", 1, { boundary: "wrap" }], /must be one of "fill", "ignore", "extend"/],
])("%s is refused", (_, args, message) => {
  expect(() => varconvolve(...args)).toThrow(message);
});

test("a result does not depend on what earlier calls left in memory", () => {
  const flat = new Float64Array(50).fill(1);
  for (let step = 150; step < 200; step++) {
    const x = flat.map((_, i) => (step / 1024) * (i + 0.005 * i * (i - 1)));
    convolve(new Float64Array(20_000).fill(1e20), [1]);
    for (const value of varconvolve(x, flat, "box", 1, { mode: "valid" }).data) expect(value).toBeCloseTo(1, 9);
  }
});
