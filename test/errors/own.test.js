import { inputRangeOf, labelsOf, planSmooth, smoothBlock } from "@nanvolve/core/internal";
import {
  collapse,
  combine,
  convolve,
  convolveAsync,
  convolveFft,
  interpolateNans,
  nanconv,
  rebin,
  select,
  smooth,
  smoothTo,
  varconvolve,
} from "nanvolve";
import { describe, expect, test } from "vitest";
import { gridOf, labelled as onSky, pointSource } from "../smooth/skies.js";
import { arrayOf, expectClose } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";
import { measured, worstError } from "./exact.js";

const x = steps(60, 0, 1).map((i) => 10 + i + i ** 2 / 300);
const series = {
  ...labelled([{ name: "x", unit: "m", at: x }]),
  ...measured(
    [60],
    (i) => 1 + (i % 7),
    (i) => i === 1 || (i > 30 && i < 33),
  ),
};
const TAPS = [0.2, 0.5, 0.3];
const varying = (kernel, options) => (own) =>
  varconvolve(x, own, kernel, (at) => 2 + at / 40, { method: "exact", ...options });

const CALLS = {
  smooth: (own, options) => smooth(own, { fwhm: "4 m", ...options }),
  convolve: (own, options) => convolve(own, TAPS, { mode: "full", ...options }),
  convolveFft: (own, options) => convolveFft(own, TAPS, { interpolateNan: true, ...options }),
  "convolveFft with gaps as 0": (own, options) => convolveFft(own, TAPS, { quiet: true, crop: false, ...options }),
  nanconv: (own, options) => nanconv(own, TAPS, options),
  "nanconv with edge": (own, options) => nanconv(own, TAPS, { edge: true, ...options }),
  interpolateNans: (own, options) => interpolateNans(own, TAPS, options),
  rebin: (own, options) => rebin(own, 7, options),
  "an integral": (own, options) => collapse(own, "x", "integral", options),
};

describe("the data's own variance", () => {
  test.each(Object.keys(CALLS))("is propagated exactly by %s, unless it is refused", (name) => {
    expect(worstError(series, CALLS[name])).toBeLessThan(1e-6);
    expect(CALLS[name](series, { variance: false })).not.toHaveProperty("variance");
  });

  test.each([
    ["gaussian", {}],
    ["gaussian", { boundary: "extend", mode: "full" }],
    ["box", { boundary: "fill" }],
    ["lorentzian", {}],
    [(width) => [1, 2, 3, 2, 1].map((tap) => tap * width), { mode: "valid" }],
  ])("is propagated by varconvolve with %s and %j", (kernel, options) => {
    expect(worstError(series, varying(kernel, options))).toBeLessThan(options.mode === "full" ? 0.1 : 0.03);
  });

  test("is propagated by varconvolve under a wide kernel", () => {
    const long = measured([1200], (i) => (i === 650 ? 400 : 1));
    const run = (own) => varconvolve(steps(1200, 0, 1), own, "gaussian", 150, { method: "exact" });
    const taps = steps(1200, -600, 1).map((d) => Math.exp(-0.5 * (d / 150) ** 2));
    const total = taps.reduce((a, b) => a + b);
    const exact = taps.reduce((sum, tap, i) => sum + (tap / total) ** 2 * long.variance.data[i], 0);
    expect(run(long).variance.data[600] / exact).toBeCloseTo(1, 1.5);
  });

  test("is cut by select, and kept by convolveAsync", async () => {
    expect([...select(series, { x: { index: [5, 8] } }).variance.data]).toEqual([6, 7, 1]);
    expect((await convolveAsync(series, TAPS)).variance).toEqual(convolve(series, TAPS).variance);
  });

  test("is never used as weights", () => {
    const ramp = { ...series, data: Float64Array.from(x) };
    expectClose(smooth(ramp, { box: "5 m" }), smooth(ramp, { box: "5 m", variance: false }), 1e-12);
  });

  test.each([
    ["a barrier", (own) => smooth(own, { fwhm: 3, gaps: "barrier" })],
    ["a maximum", (own) => smooth(own, { box: 3, statistic: "max" })],
    ["combine", (own) => combine([own], (value) => 2 * value)],
    [
      "a step after a Laplacian",
      (own) =>
        rebin(
          convolve(own, [
            [0, 1, 0],
            [1, -4, 1],
            [0, 1, 0],
          ]),
          2,
        ),
    ],
  ])("is dropped by %s, and the history says so", (_, run) => {
    const result = run({
      ...labelled([
        { name: "y", at: steps(6, 0, 1) },
        { name: "x", at: steps(6, 0, 1) },
      ]),
      ...measured([6, 6]),
    });
    expect([result.variance, result.history.at(-1)]).toEqual([undefined, expect.stringContaining("variance dropped")]);
  });

  test("keeps its digits where float32 could not hold it", () => {
    const faint = { data: new Float32Array(20).fill(1e-26), shape: [20], variance: arrayOf([20], () => 1e-54) };
    for (const result of [smooth(faint, { box: 5 }), rebin(faint, 5)])
      expect(result.variance.data[2] / 2e-55).toBeCloseTo(1, 5);
  });

  test("that is unknown at a sample spreads only as far as the kernel", () => {
    const own = measured([21], (i) => (i === 10 ? NaN : 1));
    const { variance } = smooth(own, { box: 3, correlation: 4 });
    expect([...variance.data.keys()].filter((i) => Number.isNaN(variance.data[i]))).toEqual([9, 10, 11]);
  });

  test("coverage and clipped samples follow a bin", () => {
    const [coverage, clipped] = [
      [1, 0.5, 0, 0],
      [0, 1, 0, 0],
    ].map((data) => ({ data, shape: [4] }));
    const result = rebin({ data: [1, 2, 3, 4], shape: [4], coverage, clipped }, 2);
    expect([[...result.coverage.data], [...result.clipped.data]]).toEqual([
      [0.75, 0],
      [1, 0],
    ]);
  });
});

describe("the arrays among the options", () => {
  const flux = { ...series, unit: "Jy" };
  const given = (unit) => ({
    ...labelled([{ name: "x", unit: "m", at: x }]),
    data: new Float64Array(60).fill(4),
    unit,
  });

  test("a labelled variance is converted, and errors that were not squared are refused", () => {
    expect(smooth(flux, { box: 1, variance: given("mJy2") }).variance.data[9]).toBeCloseTo(4e-6, 15);
    expect(() => smooth(flux, { box: 3, variance: given("mJy") })).toThrow(/is in mJy.*square it/);
  });

  test("weights on other coordinates are refused", () => {
    const weights = labelled([{ name: "x", unit: "m", at: x.toReversed() }]);
    expect(() => smooth(flux, { box: 3, weights })).toThrow(/weights has x 80.* but the data has x 10 m/);
  });

  test("a mask that leaves no valid sample is refused", () => {
    for (const run of [
      () => smooth([1, NaN, 3], { box: 3, mask: [1, 0, NaN] }),
      () => convolve([1, 2], [1], { mask: [4, 1] }),
    ])
      expect(run).toThrow(/mask leaves no valid sample/);
  });

  test("a map serves every band of an image", () => {
    const picture = labelled([
      { name: "y", at: [0, 1] },
      { name: "x", at: [0, 1] },
      { name: "c", kind: "channel", at: [0, 1] },
    ]);
    const result = smooth(picture, {
      box: 3,
      gaps: "fill",
      mask: [
        [0, 1],
        [1, 1],
      ],
    });
    expectClose(
      result,
      arrayOf([2, 2, 2], (i) => i % 2),
      1e-12,
    );
  });

  test("a correlation that the data cannot have is refused", () => {
    expect(() => smooth(flux, { box: "3 m", correlation: "beam" })).toThrow(/has no beam/);
    expect(() => smooth(flux, { box: "3 m", correlation: "3 s" })).toThrow(/^correlation is "3 s"/);
  });
});

test.each([
  { sigma: 2, correlation: 5 },
  { box: "6 m", correlation: "7 m" },
])("blocks with their halos give the whole array's variance under %j", (options) => {
  const { variance, ...values } = series;
  const whole = smooth(series, options);
  const smoothing = planSmooth(labelsOf(series, [60], "data"), { ...options, variance });
  const { first, count } = inputRangeOf(smoothing.halo()[0], 60, 36, 3);
  const part = ({ data }) => ({ data: data.slice(first, first + count), shape: [count] });
  const block = smoothBlock(smoothing, { values: part(values), variance: part(variance) }, [first], {
    first: [36],
    shape: [3],
  });
  expect(count).toBeLessThan(50);
  expectClose(block.variance, [...whole.variance.data.slice(36, 39)], 1e-5);
});

test("an unsharp mask in Jy/beam has no net flux", () => {
  const map = onSky(pointSource(61, gridOf(61), [4, 4]), gridOf(61), [[4, 4]]);
  const sharp = combine([map, smoothTo(map, { beam: "10 arcsec" })], (a, b) => a - b);
  expect(sharp.data[1860]).toBeCloseTo(1 - 0.16, 4);
  expect(sharp.data.reduce((a, b) => a + b)).toBeCloseTo(0, 3);
});
