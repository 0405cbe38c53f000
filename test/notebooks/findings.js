// What each tutorial must print, from the samples' own documentation, a plain loop, or what its simulation put in.
import { expect } from "vitest";
import { areaMean, gaussianMean, meanCo2, seaCells } from "./references.js";

/** The numbers that a pattern's groups capture. */
function numbersIn(text, pattern) {
  expect(text).toMatch(pattern);
  return text.match(pattern).slice(1).map(Number);
}

/** Each "NAME = value ± error" in the text, as how many errors the value lies from the truth. */
function deviations(text, name, truth) {
  const matches = [...text.matchAll(new RegExp(`^${name} = (\\S+) ± (\\S+)$`, "gm"))];
  return matches.map(([, value, error]) => Math.abs(value - truth) / error);
}

export const FINDINGS = {
  "01-first-steps.ipynb"(text) {
    expect(text).toMatch(/192 × 192 pixels.*8121 of them blank/);
    const [before, ordinary, ours] = numbersIn(text, /(\d+) before, (\d+) ordinary, (\d+) nanvolve/);
    expect(ordinary).toBeGreaterThan(2 * before);
    expect(ours).toBe(before);
    expect(numbersIn(text, /(\S+) with zeros, 1\.000 with nanvolve/)[0]).toBeLessThan(0.5);
    expect(text).toContain(`Beam: 14.4 arcmin before, ${Math.hypot(14.4, 15).toFixed(1)} arcmin in the new file`);
  },

  "02-edges-and-holes.ipynb"(text) {
    expect(text).toContain("59 of them missing");
    // The file's last 27 weeks average 369.6 ppm. Under "fill", half of the window is zeros.
    expect(numbersIn(text, /ignore +(\S+)/)[0]).toBeCloseTo(369.6, 0);
    expect(numbersIn(text, /fill +(\S+)/)[0] / 369.6).toBeCloseTo(0.5, 1);
    // Each year's mean less the one before. A slope is a narrower average of the same rise, so it swings a little more.
    const [slowest, fastest] = numbersIn(text, /Growth: from (\S+) to (\S+) ppm\/yr, fastest in 1998/);
    const [early1997, early1998, early1999] = [2033, 2085, 2137];
    expect(Math.abs(fastest - (meanCo2(early1998, early1999) - meanCo2(early1997, early1998)))).toBeLessThan(0.3);
    expect(slowest).toBeGreaterThan(0);
    expect(text).toContain("0 gaps left, 0 measured values changed");
  },

  "03-kernels-cubes-uncertainties.ipynb"(text) {
    const [significance, ...place] = numbersIn(text, /Peak: (\S+) sigma at channel (\d+), y (\d+), x (\d+)/);
    expect(significance).toBeGreaterThan(5);
    expect(Math.hypot(place[0] - 16, place[1] - 34, place[2] - 20)).toBeLessThan(3);
    expect(Math.abs(numbersIn(text, /Scatter: (\S+) with the beam/)[0] - 1)).toBeLessThan(0.15);
    expect(numbersIn(text, /Scatter: (\S+) if pixels/)[0]).toBeGreaterThan(3);
  },

  "04-methods-and-speed.ipynb"(text) {
    for (const method of ["direct", "separable", "fft"]) {
      expect(text).toContain(`${method}: agrees to 12 decimal places`);
    }
    expect(text).toMatch(/Moffat: +direct\n.*Gaussian: separable\n.*Moffat: +fft/);
  },

  "05-varying-resolution.ipynb"(text) {
    expect(numbersIn(text, /warp: off by at most (\S+)/)[0]).toBeLessThan(0.01);
    expect(text).toContain("exact: off by at most 0.000");
    expect(text).toContain("smooth: off by at most 0.000");
    expect(text).toMatch(/Gaps: [1-9]\d* before, 0 after/);
  },

  "06-fitting-peaks.ipynb"(text) {
    const [plain, boxed] = deviations(text, "mean", 6563);
    expect(plain).toBeGreaterThan(10);
    expect(boxed).toBeLessThan(3);
    expect(deviations(text, "stddev_0", 1.6)[0]).toBeLessThan(3);
    const centres = numbersIn(text, /(\S+) Å.*\n(\S+) Å.*\n(\S+) Å/);
    expect(centres).toEqual([6548, 6563, 6583.5].map((centre) => expect.closeTo(centre, 0)));
    expect(text).toContain("Rejected samples: 60, 330\n");
    // With some 40 samples in a box, the reduced χ² of a true model scatters by 0.23.
    const [carriedAway, ...good] = [...text.matchAll(/Reduced χ²: (\S+)/g)].map(([, value]) => Number(value));
    expect(carriedAway).toBeGreaterThan(10);
    expect(good).toEqual([1, 1, 1].map((one) => expect.closeTo(one, 0)));
  },

  "07-beams-and-trends.ipynb"(text) {
    const [kernel, scale] = numbersIn(text, /FWHM (\S+) arcsec; values scaled by (\S+);/);
    expect(kernel / 60).toBeCloseTo(Math.sqrt(30 ** 2 - 14.4 ** 2), 3);
    expect(scale).toBeCloseTo((30 / 14.4) ** 2, 4);
    const [peak, widePeak] = numbersIn(text, /Peak: (\S+) Jy\/beam before, (\S+) after/);
    // The wide peak is a direct sum, with each pixel's distance and area from astropy.wcs.
    expect([peak, widePeak]).toEqual([2.18, expect.closeTo(2.2345, 2)]);
    expect(text).toContain("The file's beam: 30.0 arcmin");

    // A Gaussian averages 4πσ² independent pixels. At the map's centre astropy.wcs gives a pixel 12.67 square arcmin.
    const [before, measured, propagated, independent] = numbersIn(
      text,
      /before: (\S+) Jy\/beam\nAfter: (\S+) measured, (\S+) propagated, (\S+)/,
    );
    const pixels = (4 * Math.PI * (kernel / 60 / 2.3548) ** 2) / 12.67;
    expect(independent / ((scale * before) / Math.sqrt(pixels))).toBeCloseTo(1, 1);
    expect(propagated / before).toBeCloseTo(Math.sqrt(scale), 1);
    expect(Math.abs(propagated / measured - 1)).toBeLessThan(0.15);
    expect(Math.round(propagated / independent)).toBe(5);

    const [plain, median, clipped] = numbersIn(
      text,
      /off by (\S+) ppm, the median by (\S+), the clipped mean by (\S+)/,
    );
    expect([median < clipped, median > plain / 4]).toEqual([true, true]);
    expect(plain).toBeCloseTo((-30 * 8 * 7) / 365.2425, 1);
    const withoutFault = (22 * meanCo2(1128, 1150) + 23 * meanCo2(1158, 1181)) / 45;
    expect(clipped).toBeCloseTo(withoutFault - meanCo2(1128, 1181), 1);
    expect(text).toContain("\n8 weeks were clipped");
  },

  "08-sea-surface-temperature.ipynb"(text) {
    const sea = seaCells();
    const gulf = sea.filter(({ lat, lon }) => lat > 8.25 && lat < 9 && lon > -80 && lon < -78.5);
    const [before, plain, barred] = numbersIn(text, /Gulf of Panama: (\S+) °C before, (\S+) without.*, (\S+) with/);
    expect(before).toBeCloseTo(
      areaMean(gulf, (cell) => cell.sst),
      2,
    );
    expect(plain).toBeCloseTo(
      areaMean(gulf, (cell) => gaussianMean(sea, "sst", cell, 300)),
      2,
    );
    expect(Math.abs(barred - before)).toBeLessThan((plain - before) / 5);

    const leak = Math.max(...gulf.map((cell) => gaussianMean(sea, "atlantic", cell, 300)));
    expect(text).toContain(`up to ${(100 * leak).toFixed(1)}% without the barrier, 0.0% with it`);
    expect(numbersIn(text, /Saved: (\S+) degC.*\n.*300 km.*gaps barrier/)).toEqual([barred]);
  },

  "09-python.ipynb"(text) {
    // The week of 29 December 1979 is row 1135, and a year holds 26 weeks on each side of it.
    expect(numbersIn(text, /1980: (\S+) ppm/)[0]).toBeCloseTo(meanCo2(1109, 1162), 1);
    expect(text).toContain("agrees with pandas: True");
    expect(text).toContain("PrimaryHDU: a beam of 14.4' is now 30.0'");
    expect(text).toContain("Beside the ray: 100.0 adu; far from it, an error of 2.0");
    expect(numbersIn(text, /mean: (\S+) degC/)[0]).toBeCloseTo(
      areaMean(seaCells(), (cell) => cell.sst),
      2,
    );
  },
};
