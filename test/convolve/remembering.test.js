// Plans and workspaces are kept between calls. Nothing that a caller edits meanwhile may be missed.
import { convolve, smooth } from "@nanvolve/core";
import { expect, test } from "vitest";
import { expectClose, warningsOf } from "../support/arrays.js";
import { series } from "../support/smoothing.js";

test("a kernel and options that are edited in place count afresh", () => {
  const [kernel, options] = [Float64Array.of(1, 1, 1), { boundary: ["fill"] }];
  expectClose(convolve([1, 2, 3], kernel, options), [3, 6, 5]);
  kernel[1] = 2;
  expectClose(convolve([1, 2, 3], kernel, options), [4, 8, 8]);
  options.boundary[0] = "wrap";
  expectClose(convolve([1, 2, 3], kernel, options), [7, 8, 9]);
  expectClose(convolve([1, 2, 3], Float64Array.of(1, 1, 1), { boundary: ["fill"] }), [3, 6, 5]);
});

test("coordinates that are edited in place count afresh, and do not spoil the plan for their old values", () => {
  const make = () => series(Float64Array.of(0, 1, 2.2, 9), [1, 3, 5, 7]);
  const options = { box: "3.5 s", step: "1 s" };
  const data = make();
  expectClose(smooth(data, options), [2 + (3 * 0.05) / 2.05, 3, (0.05 + 8) / 2.05, 7]);
  data.coords[0][2] = 8;
  expectClose(smooth(data, options), [2, 2, 6, 6]);
  expectClose(smooth(make(), options), [2 + (3 * 0.05) / 2.05, 3, (0.05 + 8) / 2.05, 7]);
});

test("a result shares no shape with later calls", () => {
  convolve([1, 2, 3], [1]).shape[0] = 7;
  expect(convolve([1, 2, 3], [1]).shape).toEqual([3]);
});

test("each call gives its warnings, and its refusals", () => {
  for (let call = 0; call < 2; call++) {
    expect(warningsOf(() => smooth([1, 2, 3], { sigma: 0.01 }))).toHaveLength(1);
    expect(() => convolve([1, 2], [1, NaN])).toThrow(/every tap must be finite/);
  }
});

test("a call from within onProgress has a workspace of its own", () => {
  const ones = new Float64Array(200_000).fill(1);
  const options = { boundary: "extend", threads: 1 };
  const onProgress = () => convolve(new Float64Array(200_000).fill(NaN), [1, 2, 4], options);
  expect(new Set(convolve(ones, [1, 2, 4], { ...options, onProgress }).data)).toEqual(new Set([7]));
});
