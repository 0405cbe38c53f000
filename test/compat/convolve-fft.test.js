import { convolveFft } from "@nanvolve/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, positionsOf, readFixture, sum, warningsOf } from "../support/arrays.js";
import { casesOf } from "../support/cases.js";
import { noise, seeded } from "../support/random.js";

const FFT_TYPES = [undefined, "wasm", "fft.js"];

/** The classic recipe on the whole padded period, with a circular sum in place of the transforms. */
function classic(data, kernel, options) {
  const { boundary, fillValue, crop, fftPad, interpolateNan, ignoreEdgeZeros, minWt } = options;
  const isWrap = boundary === "wrap";
  const sums = data.shape.map((n, axis) => n + kernel.shape[axis]);
  const period = isWrap ? data.shape : fftPad ? sums.map((n) => 2 ** Math.ceil(Math.log2(n))) : sums;
  const shape = crop && !isWrap ? data.shape.map((n, axis) => Math.max(n, kernel.shape[axis])) : period;
  const shift = shape.map((n, axis) => (crop ? (n >> 1) - (data.shape[axis] >> 1) : 0));
  const total = sum(kernel.data);
  const taps = positionsOf(kernel.shape);
  const values = positionsOf(shape).map((position) => {
    let [top, weight] = [0, 0];
    taps.forEach((tap, j) => {
      const at = period.map((n, a) => (position[a] - shift[a] + (kernel.shape[a] >> 1) - tap[a] + 8 * n) % n);
      const isInside = at.every((i, axis) => i < data.shape[axis]);
      const x = isInside ? data.data[at.reduce((flat, i, axis) => flat * data.shape[axis] + i)] : fillValue;
      if ((!isInside && ignoreEdgeZeros) || (Number.isNaN(x) && interpolateNan)) return;
      top += (kernel.data[j] * (x || 0)) / total;
      weight += kernel.data[j] / total;
    });
    if (!interpolateNan && !ignoreEdgeZeros) return top;
    return weight < minWt ? NaN : weight === 0 ? 0 : top / weight;
  });
  return { data: values, shape };
}

describe.each(FFT_TYPES)("with fftType %s", (fftType) => {
  test.each(casesOf("convolveFft"))("$name", ({ args, options, expected }) => {
    expectClose(convolveFft(...args, { ...options, fftType, quiet: true }), expected);
  });

  test.each(readFixture("convolve/spectra.json").cases)("NumPy agrees when $name", ({ args, options, expected }) => {
    const { real, imag, shape } = convolveFft(...args, { ...options, fftType, returnFft: true });
    expectClose({ data: real, shape }, expected.real, 1e-9);
    expectClose({ data: imag, shape }, expected.imag, 1e-9);
    expectClose(convolveFft(...args, { ...options, fftType, crop: false }), expected.uncropped, 1e-10);
  });

  test("every option follows the classic recipe, in any rank", () => {
    const sizes = fc.tuple(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 5 }));
    const options = fc.record({
      boundary: fc.constantFrom("fill", "wrap"),
      fillValue: fc.constantFrom(0, 2.5, NaN),
      minWt: fc.constantFrom(0, 1e-8, 0.45),
      ...Object.fromEntries(
        ["crop", "fftPad", "psfPad", "interpolateNan", "ignoreEdgeZeros"].map((name) => [name, fc.boolean()]),
      ),
    });
    const axes = fc.array(sizes, { minLength: 1, maxLength: 3 });
    const property = fc.property(axes, options, fc.constantFrom(0.1, -3), fc.nat(), (axes, options, low, seed) => {
      const random = seeded(seed);
      const data = noise(
        random,
        axes.map(([n]) => n),
        { gaps: 0.3 },
      );
      const kernel = noise(
        random,
        axes.map(([, n]) => n),
        { low },
      );
      const expected = classic(data, kernel, options);
      const actual = convolveFft(data, kernel, { ...options, fftType, normalizeKernel: true, quiet: true });
      expectClose(actual, expected, (i) => 1e-9 * Math.max(1, Math.abs(expected.data[i])));
    });
    fc.assert(property, { seed: 1, numRuns: 120 });
  });

  test("the spectrum of a shifted impulse is a pure wave, at every length", () => {
    for (const shape of [...Array.from({ length: 40 }, (_, n) => [n + 2]), [70001], [3000, 23]]) {
      const impulse = arrayOf(shape, (i) => +(i === 1));
      const one = arrayOf(
        shape.map(() => 1),
        () => 1,
      );
      const { real, imag } = convolveFft(impulse, one, { boundary: "wrap", returnFft: true, fftType });
      const angle = (i) => (-2 * Math.PI * (i % shape.at(-1))) / shape.at(-1);
      expectClose(
        { data: real, shape },
        arrayOf(shape, (i) => Math.cos(angle(i))),
        1e-11,
      );
      expectClose(
        { data: imag, shape },
        arrayOf(shape, (i) => Math.sin(angle(i))),
        1e-11,
      );
    }
  });
});

test("the result takes the larger size on each axis, centred so that data and kernel may change places", () => {
  const random = seeded(2);
  const [data, kernel] = [noise(random, [100, 3]), noise(random, [6, 6])];
  expect(convolveFft(data, kernel).shape).toEqual([100, 6]);
  expectClose(convolveFft(data, kernel), convolveFft(kernel, data), 1e-10);
  expect(convolveFft(data, kernel, { crop: false }).shape).toEqual([128, 16]);
  expect(convolveFft(data, kernel, { boundary: "wrap", fftPad: true, psfPad: true, crop: false }).shape).toEqual([
    100, 3,
  ]);
});

test("a kernel longer than wrapped data is folded, in the spectrum too", () => {
  expectClose(convolveFft([1, 2, 3], [1, 1, 1, 1, 1], { boundary: "wrap" }), [11, 10, 9]);
  const { real, shape } = convolveFft([1, 0, 0], [1, 1, 1, 1, 1], { boundary: "wrap", returnFft: true });
  expectClose({ data: real, shape }, [5, -1, -1]);
});

test("a function gives the divisor, and the kernel then counts as normalised", () => {
  const normalizeKernel = ({ data }) => Math.max(...data);
  expectClose(
    convolveFft([4, NaN, 4], [2, 4, 2], { normalizeKernel, interpolateNan: true, ignoreEdgeZeros: true }),
    [8, 8, 8],
  );
});

test("a float32 kernel counts as summing to 1, and float32 data gives float32", () => {
  const [data, kernel] = [Float32Array.of(1, NaN, 3), new Float32Array(3).fill(1 / 3)];
  const result = convolveFft(data, kernel, { interpolateNan: true });
  expectClose(result, [0.5, 2, 1.5], 1e-6);
  expect(result.data).toBeInstanceOf(Float32Array);
  expect(convolveFft(data, kernel, { returnFft: true, quiet: true }).real).toBeInstanceOf(Float32Array);
  expect(data).toEqual(Float32Array.of(1, NaN, 3));
});

test.each([
  [[1, NaN, 3], {}, [/counts NaN as 0; pass interpolateNan/]],
  [[1, NaN, 3], { quiet: true }, []],
  [[1, 2, 3], {}, []],
  [[1, NaN, 3], { interpolateNan: true }, [/plain sum: interpolateNan needs .* sums to 3; pass normalizeKernel/]],
  [[1, 2, 3], { ignoreEdgeZeros: true }, [/plain sum: ignoreEdgeZeros needs/]],
  [[1, NaN, 3], { interpolateNan: true, normalizeKernel: true }, []],
])("%o with %o warns only of what is not done", (data, options, messages) => {
  expect(warningsOf(() => convolveFft(data, [1, 1, 1], options))).toEqual(
    messages.map((m) => expect.stringMatching(m)),
  );
});

test.each([
  [[1], { boundary: "extend" }, /boundary is "extend", but must be one of "fill", "wrap"/],
  [[1], { min_wt: 1 }, /min_wt is not an option of convolveFft; did you mean minWt/],
  [[1], { minWt: -1 }, /minWt is -1/],
  [[1], { psfPad: 1 }, /psfPad is 1, but must be true or false/],
  [[1], { fftType: "fftw" }, /fftType is "fftw", but must be one of "wasm", "fft.js"/],
  [[1], { threads: 0 }, /threads is 0/],
  [[[1]], {}, /kernel is 2-D but data is 1-D/],
  [[NaN], {}, /kernel holds NaN/],
])("the kernel %o with %o is refused", (kernel, options, message) => {
  expect(() => convolveFft([1, 2], kernel, options)).toThrow(message);
});
