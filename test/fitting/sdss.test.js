// biome-ignore-all lint/suspicious/noFocusedTests: this `fit` is least squares, not a focused test
import { fit, fitPeaks1d, models, read, varconvolve } from "nanvolve";
import { expect, test } from "vitest";
import { describeWithCorpus } from "../support/gates.js";
import { runPython } from "../support/python.js";
import { expectSeries, expectValues } from "../support/spectra.js";

// Vacuum wavelengths at rest, in ångströms.
const H_ALPHA = 6564.614;
const N_II = [6549.859, 6585.268];
const REGION = [7300, 7450];

/** The same work by NumPy and SciPy, and the survey pipeline's own measurement of the line. */
const PEER = `
import json, sys
import numpy as np
from astropy.io import fits
from scipy.optimize import curve_fit
hdus = fits.open(sys.argv[1])
flux, loglam, ivar, wdisp = (hdus[1].data[name].astype(float) for name in ("flux", "loglam", "ivar", "wdisp"))
x = 10**loglam
smooth = []
for at, sigma, own in zip(x, wdisp * 1e-4 * np.log(10) * x, flux):
    weights = np.exp(-0.5 * ((x - at) / (sigma or 1)) ** 2) * np.gradient(x) * (ivar > 0)
    smooth.append(np.average(flux, weights=weights) if sigma else None)
near = (x > ${REGION[0]}) & (x < ${REGION[1]})
def model(x, *p):
    return p[9] + sum(p[k] * np.exp(-0.5 * ((x - p[k + 1]) / p[k + 2]) ** 2) for k in (0, 3, 6))
start = [20, 7356, 3, 20, 7373, 3, 20, 7396, 3, 10]
tight = {"method": "trf", "jac": "3-point", "x_scale": "jac", "diff_step": 1e-7, "ftol": 1e-15, "xtol": 1e-15}
best, covariance = curve_fit(model, x[near], flux[near], start, ivar[near] ** -0.5, True, **tight)
errors = np.sqrt(np.diag(covariance))
line = hdus["SPZLINE"].data[hdus["SPZLINE"].data["linename"] == "H_alpha"][0]
print(json.dumps({"smooth": smooth, "best": list(best), "errors": list(errors), "redshift": float(line["linez"])}))
`;

describeWithCorpus("an SDSS galaxy spectrum", (corpus) => {
  const path = corpus("real", "spec-0266-51602-0107.fits");
  const column = (name) => Float64Array.from(read(path, { column: name }).data);
  const x = column("loglam").map((loglam) => 10 ** loglam);
  const ivar = column("ivar");
  const flux = column("flux").map((value, i) => (ivar[i] > 0 ? value : NaN));
  // wdisp is a sigma in pixels of 1e-4 dex.
  const sigma = column("wdisp").map((pixels, i) => pixels * 1e-4 * Math.LN10 * x[i]);
  const mask = x.map((at) => at <= REGION[0] || at >= REGION[1]);
  const peer = JSON.parse(runPython(PEER, [path]));
  const smooth = () => varconvolve(x, flux, "gaussian", sigma, { method: "exact", boundary: "ignore" }).data;

  test("smoothed with its own widths, it is NumPy's direct sum", () => {
    const expected = peer.smooth.map((value) => value ?? NaN);
    const pixels = column("wdisp");
    // Under a pixel, NumPy's sampled Gaussian is slightly too narrow, and ours has its variance restored.
    expectSeries(smooth(), expected, (i) => (pixels[i] > 1.01 ? 1e-4 : 1e-2) / Math.sqrt(ivar[i] || ivar[i + 1]));
  });

  test("the warp refuses its width of 0, and agrees with the exact sum once that is mended", () => {
    expect(() => varconvolve(x, flux, "gaussian", sigma)).toThrow(/width is 0 at index 2937.*"exact"/);
    const mended = sigma.map((width, i) => width || sigma[i - 1]);
    const [warp, exact] = ["warp", "exact"].map(
      (method) => varconvolve(x, flux, "gaussian", mended, { method, boundary: "ignore" }).data,
    );
    expectSeries(warp, exact, (i) => 0.2 / Math.sqrt(ivar[i] || ivar[i + 1]));
  });

  test("H-alpha and [N II] are found unaided, in cgs units, with SciPy's parameters and errors", () => {
    const cgs = flux.map((value) => value * 1e-17);
    const { model, errors, converged } = fitPeaks1d(x, cgs, {
      npeaks: 3,
      mask,
      weights: ivar.map((weight) => weight * 1e34),
    });
    const inFileUnits = (values) =>
      Object.entries(values).map(([name, value]) => (name.startsWith("amplitude") ? value * 1e17 : value));
    expect(converged).toBe(true);
    expectValues(inFileUnits(model.parameters), peer.best, 1e-5);
    expectValues(inFileUnits(errors), peer.errors, 1e-4);
  });

  test("H-alpha has the pipeline's redshift, and smoothing adds the pixel's width to its own in quadrature", () => {
    const line = models.gaussian({ amplitude: 20, mean: 7370, stddev: 3 });
    const complex = line
      .plus(line)
      .plus(line)
      .plus(models.polynomial({ origin: 7370 }))
      .with({
        tied: {
          mean_1: (p) => (p.mean_0 * N_II[0]) / H_ALPHA,
          mean_2: (p) => (p.mean_0 * N_II[1]) / H_ALPHA,
          amplitude_1: (p) => p.amplitude_2 / 3,
          stddev_1: (p) => p.stddev_2,
        },
      });
    const [raw, smoothed] = [flux, smooth()].map((y) => fit(complex, x, y, { mask, weights: ivar }));
    const { mean_0, stddev_0 } = raw.model.parameters;
    expect(Math.abs(mean_0 - H_ALPHA * (1 + peer.redshift))).toBeLessThan(2 * raw.errors.mean_0);
    const widened = Math.hypot(stddev_0, sigma[x.findIndex((at) => at > mean_0)]);
    expect(Math.abs(smoothed.model.parameters.stddev_0 - widened)).toBeLessThan(raw.errors.stddev_0);
  });
});
