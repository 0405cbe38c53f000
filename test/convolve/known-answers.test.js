import { spawnSync } from "node:child_process";
import { convolve, smooth } from "@nanvolve/core";
import { convolveOn } from "@nanvolve/core/internal";
import { describe, expect, test } from "vitest";
import { expectClose, fromLists, positionsOf, readFixture } from "../support/arrays.js";
import { casesOf } from "../support/cases.js";
import { BACKENDS, METHODS } from "./judge.js";

/** Whether each tap is the product of the lines through the largest one. */
function isOuterProduct({ data, shape }) {
  const positions = positionsOf(shape);
  const tapAt = (position) => data[position.reduce((flat, i, axis) => flat * shape[axis] + i)];
  const peak = positions[data.map(Math.abs).indexOf(Math.max(...data.map(Math.abs)))];
  const product = (position) =>
    position.reduce((all, i, axis) => (all * tapAt(peak.with(axis, i))) / tapAt(peak), tapAt(peak));
  return positions.every((position) => Math.abs(product(position) - tapAt(position)) < 1e-12);
}

describe.each(BACKENDS)("on %s, every method that applies gives the known answer", (backend) => {
  test.each(casesOf("convolve"))("$name", ({ args, options, expected }) => {
    for (const method of METHODS) {
      const call = () => convolveOn(backend, ...args, { ...options, method });
      if (method !== "separable" || isOuterProduct(fromLists(args[1]))) expectClose(call(), expected, 1e-10, method);
      else expect(call).toThrow(/not an outer product/);
    }
  });
});

test("every worked example belongs to a function that is tested on them", () => {
  const calls = new Set(readFixture("cases.json").map(({ call }) => call));
  expect([...calls].sort()).toEqual(["convolve", "convolveFft", "interpolateNans", "nanconv"]);
});

test("without WebAssembly the answers are the same, and explain says why it is slower", () => {
  const script = `
    delete globalThis.WebAssembly;
    const { convolve, convolveFft, explain } = await import("@nanvolve/core");
    const call = (method) => [[1, NaN, 3], [1, 1, 1], { method }];
    const answers = ${JSON.stringify(METHODS)}.map((method) => [...convolve(...call(method)).data]);
    answers.push([...convolveFft([1.5, 6, 4.5], [1]).data]);
    let refusal;
    try { convolveFft([1], [1], { fftType: "wasm" }); } catch (error) { refusal = error.message; }
    console.log(JSON.stringify({ answers, refusal, backend: explain(...call("auto")).backend }));`;
  const child = spawnSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" });
  expect(child.stderr).toMatch(/^nanvolve: using the JavaScript back end[^\n]*\n$/);
  const { answers, refusal, backend } = JSON.parse(child.stdout);
  expectClose(fromLists(answers), new Array(5).fill([1.5, 6, 4.5]));
  expect(refusal).toMatch(/WebAssembly SIMD is unavailable here; use fftType: "fft.js"/);
  expect(backend).toBe("javascript");
});

describe("every form of array is accepted", () => {
  const WHOLE = [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array];

  test.each([...WHOLE, Float64Array, Float32Array])("%o", (Type) => {
    const Result = Type === Float32Array ? Float32Array : Float64Array;
    expect(convolve(Type.of(100, 0, 120), Type.of(2, 2, 2))).toEqual({ data: Result.of(200, 440, 240), shape: [3] });
  });

  test("64-bit integers, lists with null, and lists of typed rows", () => {
    expectClose(convolve(BigInt64Array.of(1n, 0n, 3n), [1, 1, 1]), [1, 4, 3], 0);
    expectClose(convolve([1, null, 3], [1, 1, 1]), [1.5, 6, 4.5]);
    expectClose(
      convolve([Float64Array.of(1, 2), Float64Array.of(3, 4)], [[2]]),
      [
        [2, 4],
        [6, 8],
      ],
      0,
    );
  });

  test("a stride of 0 repeats a sample", () => {
    expectClose(
      convolve({ data: Float64Array.of(5, 7), shape: [3], stride: [0], offset: 1 }, [1, 1, 1]),
      [14, 21, 14],
      0,
    );
  });

  test("a result is the caller's own, and later calls leave it alone", () => {
    const { data } = convolve([1, 2, 3], [1]);
    convolve([7, 8, 9], [1]);
    expect([...data]).toEqual([1, 2, 3]);
    expect(data.buffer.byteLength).toBe(24);
  });
});

test("a list of boundaries follows the order of axes, in convolve and smooth alike", () => {
  const image = fromLists([
    [0, 0, 9],
    [0, 0, 0],
    [0, 0, 0],
  ]);
  const kernel = { data: new Float64Array(9).fill(1 / 9), shape: [3, 3] };
  const options = { axes: [1, 0], boundary: ["wrap", "fill"] };
  const rowsWrap = fromLists([
    [1, 1, 1],
    [1, 1, 1],
    [0, 0, 0],
  ]);
  expectClose(convolve(image, kernel, options), rowsWrap, 1e-14);
  expectClose(smooth(image, { box: 3, ...options }), rowsWrap, 1e-14);
  expectClose(smooth(image, { kernel, ...options }), rowsWrap, 1e-14);
});
