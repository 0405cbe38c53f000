// biome-ignore-all lint/suspicious/noFocusedTests: this `fit` is least squares, not a focused test
import { fit, fitPeaks1d, models, smooth } from "nanvolve";
import { expect, test } from "vitest";
import { arrayOf } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";
import { normal, seeded } from "../support/random.js";

const loglam = steps(300, 3.81, 5e-5);
const x = loglam.map((log) => 10 ** log);
const variance = arrayOf([300], (i) => 0.01 * (1 + (i % 3)));
const spectrumOf = (random) => {
  const data = x.map(
    (at, i) => 1 + 5 * Math.exp(-0.5 * ((at - 6563) / 6) ** 2) + Math.sqrt(variance.data[i]) * normal(random),
  );
  return labelled([{ name: "loglam", at: loglam }], { data: Float64Array.from(data), variance });
};
const start = models.gaussian({ amplitude: 4, mean: 6560, stddev: 5 }).plus(models.constant());

test("a labelled series is fitted in Ångströms, weighted by its errors", () => {
  const spectrum = spectrumOf(seeded(1));
  const weights = variance.data.map((own) => 1 / own);
  expect(fit(start, spectrum).errors).toEqual(fit(start, x, spectrum.data, { weights }).errors);
  expect(fit(start, spectrum, { variance: false }).errors).toEqual(fit(start, x, spectrum.data).errors);
  const [peak] = fitPeaks1d(spectrum).peaks;
  expect(peak.center).toBeCloseTo(6563, 0);
  expect(peak.errors).toEqual(fitPeaks1d(x, spectrum.data, { weights }).peaks[0].errors);
});

test("the errors of a fit to a smoothed series match the scatter of simulated ones", () => {
  const random = seeded(2);
  const results = Array.from({ length: 150 }, () => fit(start, smooth(spectrumOf(random), { box: 7 })));
  for (const name of Object.keys(results[0].errors)) {
    const values = results.map(({ model }) => model.parameters[name]);
    const mean = values.reduce((a, b) => a + b) / values.length;
    const scatter = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1));
    expect(Math.abs(results[0].errors[name] / scatter - 1)).toBeLessThan(0.2);
  }
});

test("plain samples need an x", () => {
  expect(() => fit(start, [1, 2, 3])).toThrow(/^x is missing, and y has no coordinates/);
});
