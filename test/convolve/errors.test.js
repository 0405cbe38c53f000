// Each refusal names the argument, the value received, the rule and the remedy.
import { convolve, convolveAsync, explain } from "@nanvolve/core";
import { expect, test } from "vitest";
import { arrayOf } from "../support/arrays.js";

const SERIES = [1, 2, 3];
const BOX = [1, 1, 1];
const IMAGE = arrayOf([2, 3], () => 1);
const CUBE = arrayOf([2, 2, 2], () => 1);
const three = new Float64Array(3);

const BAD_ARRAYS = [
  ["text", "123", BOX, /^data is "123", but must be an array; pass a typed array/],
  ["no kernel", SERIES, undefined, /^kernel is undefined, but must be an array/],
  ["an empty list", [], BOX, /^data is empty \(shape \[0\]\)/],
  ["an empty axis", SERIES, [[]], /^kernel is empty \(shape \[1, 0\]\)/],
  ["ragged lists", [[1, 2], [3]], [BOX], /^data\[1\] has 1 entries, .* has 2; ragged lists are not arrays/],
  ["text in a list", [1, "2"], BOX, /^data\[1\] is "2", but must be a number; use NaN or null/],
  ["a wrong shape", { data: three, shape: [2, 2] }, [BOX], /needs 4 samples, but its data has 3/],
  ["a stride past the end", { data: three, shape: [3], stride: [2] }, BOX, /reaches from index 0 to 4/],
  ["a shape past the limit", { data: three, shape: [1e6, 1e6], stride: [0, 0] }, [BOX], /past the limit/],
  ["a kernel past the limit", SERIES, { data: three, shape: [2e7], stride: [0] }, /^kernel .* past the limit/],
  ["NaN in the kernel", SERIES, [1, NaN], /^kernel holds NaN at \[1\], but every tap must be finite; use 0/],
  ["Infinity in the kernel", SERIES, [Infinity], /^kernel holds Infinity at \[0\]/],
  [
    "a kernel of lower rank",
    CUBE,
    IMAGE,
    /^kernel has 2 axes but data has 3; pass axes: \[1, 2\] to smooth each plane$/,
  ],
  ["a 1-D kernel on an image", IMAGE, SERIES, /use a 2-D kernel \(ndim: 2\), or pass axes: \[1\]/],
  ["dates", [new Date(0)], SERIES, /^data\[0\] is a Date, but must be a number; pass its getTime/],
  ["a kernel of higher rank", SERIES, IMAGE, /^kernel has 2 axes but data has 1; use a 1-D kernel/],
];

const BAD_OPTIONS = [
  ["reflect", /^options of convolve is "reflect", but must be an object/],
  [{ fill_value: 1 }, /^fill_value is not an option of convolve; did you mean fillValue\?/],
  [{ boundry: "wrap" }, /did you mean boundary\?/],
  [{ colour: "red" }, /^colour is not an option of convolve; it takes boundary, /],
  [{ boundary: "warp" }, /^boundary is "warp", but must be one of "fill", "ignore"/],
  [
    { boundary: ["wrap", "wrap"] },
    /^boundary is \["wrap", "wrap"\], but must be one rule, or a list with one for each/,
  ],
  [{ boundary: "nearest" }, /^boundary is "nearest", which is called "extend" here/],
  [{ mode: "reflect" }, /pass boundary: "reflect"/],
  [{ mode: "ful" }, /did you mean "full"\?/],
  [{ nanTreatment: "renormalise" }, /did you mean "renormalize"\?/],
  [{ method: "fast" }, /^method is "fast", but must be one of "auto"/],
  [{ fillValue: "0" }, /^fillValue is "0", but must be a number/],
  [{ preserveNan: 1 }, /^preserveNan is 1, but must be true or false/],
  [{ coverage: 0.5 }, /^coverage is 0.5, but must be true or false/],
  [{ minCoverage: 50 }, /^minCoverage is 50, but must be a share from 0 to 1/],
  [{ normalizeKernel: "sum" }, /^normalizeKernel is "sum", but must be true, false or a function/],
  [{ normalizeKernel: () => 0 }, /^normalizeKernel returned 0, but the divisor must be/],
  [{ threads: 1.5 }, /^threads is 1.5, but must be a whole number/],
  [{ onProgress: true }, /^onProgress is true, but must be a function/],
  [{ axes: [1] }, /^axes is \[1\], but must list a different axis of the data, from 0 to 0/],
  [{ mask: [0, 1] }, /^mask has shape \[2\], but must have the data's shape, \[3\]/],
  [{ weights: [1, -1, 1] }, /^weights holds -1 at \[1\], but must be finite and not negative; use 0/],
  [{ weights: [1, 1, Infinity] }, /^weights holds Infinity at \[2\]/],
  [{ variance: [1, 1, -2] }, /^variance holds -2 at \[2\], but must be 0 or more/],
  [{ out: new Float32Array(3) }, /^out is stored in a Float32Array, but this result needs a Float64Array/],
  [{ out: new Float64Array(4) }, /^out has shape \[4\], but the result has shape \[3\]/],
];

const CONTRADICTIONS = [
  [[1, 1, 1, 1], { mode: "valid" }, /^mode is "valid", but the kernel, \[4\], is larger than the data, \[3\]; use/],
  [[1, -1], { normalizeKernel: true }, /^normalizeKernel is true, but the kernel sums to zero/],
  [[0.1, 0.2, -0.3], { normalizeKernel: true }, /the kernel sums to zero/],
  [
    [1, -1],
    { nanTreatment: "renormalize" },
    /needs a kernel that does not sum to zero; use nanTreatment: "interpolate"/,
  ],
  [BOX, { nanTreatment: "fill", fillValue: NaN }, /^fillValue is NaN, but nanTreatment: "fill" needs a number/],
  [[2, -1], { weights: BOX }, /^weights need a kernel with no negative tap; use mask/],
  [BOX, { weights: BOX, boundary: "fill" }, /^boundary is "fill", but padding has no weights/],
  [BOX, { weights: BOX, nanTreatment: "fill" }, /^nanTreatment is "fill", but filled gaps have no weights/],
];

test.each(BAD_ARRAYS)("it refuses %s", (_, data, kernel, message) => {
  expect(() => convolve(data, kernel)).toThrow(message);
});

test.each(BAD_OPTIONS)("the options %o are refused", (options, message) => {
  expect(() => convolve(SERIES, BOX, options)).toThrow(message);
});

test.each(CONTRADICTIONS)("the kernel %o is refused with %o", (kernel, options, message) => {
  expect(() => convolve(SERIES, kernel, options)).toThrow(message);
});

test("an axis cannot be named twice", () => {
  expect(() => convolve(CUBE, IMAGE, { axes: [1, 1] })).toThrow(/^axes is \[1, 1\], but must list a different axis/);
});

test("out may not overlap the data, and a refused call leaves it untouched", () => {
  const storage = Float64Array.of(1, 2, 3, 4);
  expect(() => convolve(storage.subarray(0, 3), BOX, { out: storage.subarray(1) })).toThrow(/^out shares memory/);
  expect(() => convolve([1, 2, 3, 4], BOX, { out: storage, minCoverage: 2 })).toThrow(/^minCoverage/);
  expect([...storage]).toEqual([1, 2, 3, 4]);
});

test("a negative variance is no fault where the sample is missing", () => {
  expect([...convolve([1, NaN], [1], { variance: [2, -999] }).variance.data]).toEqual([2, NaN]);
});

test("an error carries the argument's name and value, from explain and convolveAsync too", async () => {
  const fields = { name: "ArgumentError", argument: "minCoverage", received: 2 };
  await expect(convolveAsync(SERIES, BOX, { minCoverage: 2 })).rejects.toMatchObject(fields);
  expect(() => explain(SERIES, BOX, { minCoverage: 2 })).toThrow(expect.objectContaining(fields));
});
