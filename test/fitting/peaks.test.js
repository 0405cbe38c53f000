// biome-ignore-all lint/suspicious/noFocusedTests: this `fit` is least squares, not a focused test
import { convolveModels, fit, fitPeaks1d, models } from "@nanvolve/core";
import { describe, expect, test } from "vitest";
import { seeded } from "../support/random.js";
import { bell, expectValues, grid, simulate } from "../support/spectra.js";

const x = grid(400, 6460, 0.5);
const sumOf = (lines) => (at) => lines.reduce((sum, [height, mean, sigma]) => sum + height * bell(at, mean, sigma), 0);
const mixed = [
  [3, 6500, 2],
  [-2, 6563, 3],
  [5, 6610, 1],
];
const spectrum = (lines, background = () => 10, seed = 1) =>
  simulate(x, (at) => sumOf(lines)(at) + background(at), 0.05, seed);

function expectLines({ peaks, converged }, lines) {
  expect(converged).toBe(true);
  expect(peaks).toHaveLength(lines.length);
  peaks.forEach(({ amplitude, center, width, errors }, i) => {
    expect(errors.mean).toBeLessThan(lines[i][2] / 3);
    expect(Math.abs(amplitude - lines[i][0])).toBeLessThan(4 * errors.amplitude);
    expect(Math.abs(center - lines[i][1])).toBeLessThan(4 * errors.mean);
    expect(Math.abs(width - lines[i][2])).toBeLessThan(4 * errors.stddev);
  });
}

describe("the search", () => {
  test("emission and absorption peaks are found, and listed by centre", () => {
    const result = fitPeaks1d(x, spectrum(mixed), { npeaks: 3 });
    expectLines(result, mixed);
    expect(result.background.parameters.amplitude).toBeCloseTo(10, 1);
    expect(result.model.parameters.mean_1).toBe(result.peaks[1].center);
    expect(result.rejected).toEqual([]);
  });

  test.each([1, 2, 3])("a forest of narrow lines is not taken for one broad bump (seed %i)", (seed) => {
    const random = seeded(seed);
    const sign = seed === 2 ? -1 : 1;
    const lines = Array.from({ length: 24 }, (_, i) => [3 * sign, 4000 + 20 * (i + 0.3 + 0.4 * random()), 1]);
    const long = grid(2400, 4000, 0.2);
    const flux = simulate(long, (at) => 5 + sumOf(lines)(at), 0.05, seed);
    expectLines(fitPeaks1d(long, flux, { npeaks: lines.length }), lines);
  });

  test("kind picks the sign, even of a weaker peak", () => {
    expect(fitPeaks1d(x, spectrum(mixed), { kind: "absorption" }).peaks[0].center).toBeCloseTo(6563, 0);
    const lines = [
      [1, 6500, 2],
      [-6, 6600, 2],
    ];
    expect(fitPeaks1d(x, spectrum(lines), { kind: "emission" }).peaks[0].center).toBeCloseTo(6500, 0);
  });

  test("a broad line no higher than the noise is found", () => {
    const y = spectrum([[0.06, 6540, 10]]);
    const informed = fit(
      models.gaussian({ amplitude: 0.06, mean: 6540, stddev: 10 }).plus(models.constant({ amplitude: 10 })),
      x,
      y,
    );
    expect(fitPeaks1d(x, y).peaks[0].center).toBeCloseTo(informed.model.parameters.mean_0, 3);
  });

  test.each([
    [
      "two lines blended into one hump",
      [
        [3, 6560, 2],
        [2, 6564, 2],
      ],
    ],
    [
      "a narrow line on a broad one",
      [
        [2, 6560, 15],
        [4, 6563, 1.5],
      ],
    ],
    [
      "absorption within emission",
      [
        [4, 6560, 8],
        [-3, 6563, 1.5],
      ],
    ],
    [
      "a line on the edge of the data",
      [
        [3, 6461, 2],
        [1, 6600, 2],
      ],
    ],
  ])("%s", (_, lines) => {
    expectLines(fitPeaks1d(x, spectrum(lines), { npeaks: 2 }), lines);
  });

  test("on random spectra it reaches the χ² of a fit started from the truth", () => {
    const uniform = seeded(7);
    for (let seed = 1; seed <= 15; seed++) {
      const lines = [0, 1, 2, 3].map((k) => [
        (uniform() < 0.3 ? -1 : 1) * (0.5 + 4 * uniform()),
        6480 + 40 * k + 34 * uniform(),
        0.7 + 3 * uniform(),
      ]);
      const y = spectrum(lines, undefined, seed);
      const truth = lines.reduce(
        (sum, [amplitude, mean, stddev]) => sum.plus(models.gaussian({ amplitude, mean, stddev })),
        models.constant({ amplitude: 10 }),
      );
      expect(fitPeaks1d(x, y, { npeaks: 4 }).reducedChiSquare / fit(truth, x, y).reducedChiSquare).toBeCloseTo(1, 6);
    }
  });

  test("tiny fluxes, descending x, float32 and gaps change nothing", () => {
    const y = Float32Array.from(spectrum(mixed), (value, i) => (i % 7 === 0 ? NaN : value * 1e-17));
    const lines = mixed.map(([height, ...rest]) => [height * 1e-17, ...rest]);
    expectLines(fitPeaks1d(x.toReversed(), y.toReversed(), { npeaks: 3 }), lines);
  });

  test("flat data has no peak to converge on", () => {
    expect(
      fitPeaks1d(
        x,
        x.map(() => 2),
      ).converged,
    ).toBe(false);
  });
});

describe("options", () => {
  test("guesses keep their order, and further peaks are searched for", () => {
    const result = fitPeaks1d(x, spectrum(mixed), { guess: [6610.5, { mean: 6561, stddev: 2 }], npeaks: 3 });
    expectLines(result, mixed.toReversed());
  });

  test("a guess picks a weak line over a strong one", () => {
    const lines = [
      [0.5, 6500, 2],
      [9, 6600, 1],
    ];
    expect(fitPeaks1d(x, spectrum(lines), { guess: [6501] }).peaks[0].center).toBeCloseTo(6500, 0);
  });

  test("the background is a degree, a model or null", () => {
    const steep = spectrum(mixed, (at) => 50 + 0.2 * (at - 6560) + 1e-3 * (at - 6560) ** 2);
    expectLines(fitPeaks1d(x, steep, { npeaks: 3, background: 2 }), mixed);
    expectLines(fitPeaks1d(x, steep, { npeaks: 3, background: models.polynomial({ degree: 2 }) }), mixed);
    const bare = fitPeaks1d(
      x,
      spectrum([mixed[0]], () => 0),
      { background: null },
    );
    expectLines(bare, [mixed[0]]);
    expect(bare.background).toBeNull();
  });

  test.each([
    ["lorentzian", { amplitude: 3, x0: 6550, fwhm: 4 }],
    ["voigt", { amplitude: -3, x0: 6550, fwhmG: 4, fwhmL: 2 }],
    ["moffat", { amplitude: 3, x0: 6550, gamma: 4, alpha: 2 }],
    ["ricker", { amplitude: 3, x0: 6550, sigma: 4 }],
    ["trapezoid", { amplitude: 3, x0: 6550.1, width: 6, slope: 0.4 }],
  ])("the peak can be a %s", (name, values) => {
    const y = models[name](values).plus(models.constant()).evaluate(x);
    expectValues(fitPeaks1d(x, y, { peak: models[name]() }).peaks[0].model.parameters, values, 1e-7);
  });

  test("the peak can be a line seen through an instrument", () => {
    const instrument = models.gaussian({ stddev: 1.5 }, { fixed: { mean: true, stddev: true } });
    const peak = convolveModels(models.gaussian(), instrument, { normalize: true });
    const near = grid(60, 6535, 0.5);
    const { peaks } = fitPeaks1d(near, near.map(sumOf([[4, 6550, 2.5]])), { peak });
    expectValues(peaks[0], { amplitude: 5, center: 6550, width: 2 }, 1e-7);
  });

  test("the peak's constraints hold for every peak, with any window", () => {
    const peak = models.gaussian({ stddev: 2 }, { fixed: { stddev: true } });
    const { peaks } = fitPeaks1d(x, spectrum(mixed), { npeaks: 3, peak, box: models.trapezoid(), boxWidth: 8 });
    expect(peaks.map(({ width, center }) => [width, Math.round(center)])).toEqual([
      [2, 6500],
      [2, 6563],
      [2, 6610],
    ]);
  });

  test("outliers are rejected, on a line too, and are not taken for peaks", () => {
    const hits = [20, 81, 150, 151, 300, 399];
    const y = spectrum(mixed).map((value, i) => (hits.includes(i) ? value + (i === 81 ? 2 : 40) : value));
    const result = fitPeaks1d(x, y, { npeaks: 3, outlierSigma: 5 });
    expect(result.rejected).toEqual(hits);
    expectLines(result, mixed);
    expect(result.reducedChiSquare).toBeCloseTo(0.05 ** 2, 3);
  });

  test("the core of a bright, narrow line is no outlier", () => {
    const lines = [[500, 6563.1, 0.5]];
    const result = fitPeaks1d(x, spectrum(lines), { outlierSigma: 5 });
    expect(result.rejected).toEqual([]);
    expectLines(result, lines);
  });

  test.each([
    [{ npeaks: 0 }, /npeaks is 0, but must be a whole number from 1/],
    [{ npeaks: 1, guess: [6500, 6600] }, /from 2 \(one for each guess\)/],
    [{ guess: 6500 }, /must be a list/],
    [{ guess: [65] }, /guess\[0\].mean is 65, but must be within the data, from 6460 to 6659.5/],
    [{ guess: [{ x0: 6500 }] }, /names "x0", but the parameters are amplitude, mean, stddev/],
    [{ peak: models.constant() }, /peak must declare a centre, a width and an amplitude/],
    [{ boxWidth: ["fwhm", 3] }, /boxWidth names "fwhm"/],
    [{ kind: "emision" }, /did you mean "emission"\?/],
    [{ outlierSigma: 0 }, /outlierSigma is 0/],
    [{ nPeaks: 2 }, /did you mean npeaks\?/],
    [{ npeaks: 2, mask: Array.from(x, (_, i) => i > 4) }, /needs 7 valid samples, but y has 5/],
  ])("a bad option is refused: %#", (options, message) => {
    expect(() => fitPeaks1d(x, spectrum(mixed), options)).toThrow(message);
  });
});

test("a peak that mimics a curved continuum stops at twice the span of x", () => {
  const x = grid(201, -1, 0.01);
  const { peaks, converged } = fitPeaks1d(
    x,
    x.map((at) => 1 - at * at),
    { kind: "emission" },
  );
  expect(converged).toBe(true);
  expect(peaks[0].width).toBeCloseTo(4, 12);
});
