// What each tutorial must print, from the samples' own documentation or from what its simulation put in.
import { expect } from "vitest";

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
    expect(ours).toBeLessThan(before / 2);
    expect(numbersIn(text, /(\S+) with zeros, 1\.000 with nanvolve/)[0]).toBeLessThan(0.5);
    expect(text).toContain("separable, on wasm-simd");
  },

  "02-edges-and-holes.ipynb"(text) {
    expect(text).toContain("59 of them missing");
    // The file's last 27 weeks average 369.6 ppm. Under "fill", half of the window is zeros.
    expect(numbersIn(text, /ignore +(\S+)/)[0]).toBeCloseTo(369.6, 0);
    expect(numbersIn(text, /fill +(\S+)/)[0] / 369.6).toBeCloseTo(0.5, 1);
    expect(text).toContain("0 gaps left, 0 measured values changed");
  },

  "03-kernels-cubes-uncertainties.ipynb"(text) {
    const [significance, ...place] = numbersIn(text, /Peak: (\S+) sigma at channel (\d+), y (\d+), x (\d+)/);
    // A matched filter gives amplitude · (π^1.5 σ³)^0.5 on average, with a scatter of 1.
    expect(Math.abs(significance - 0.8 * Math.sqrt(Math.PI ** 1.5 * 27))).toBeLessThan(3);
    expect(Math.hypot(place[0] - 24, place[1] - 40, place[2] - 22)).toBeLessThan(2);
  },

  "04-methods-and-speed.ipynb"(text) {
    for (const method of ["direct", "separable", "fft"]) {
      expect(text).toContain(`${method}: within 1e-12 at every pixel: true`);
    }
    expect(text).toMatch(/Moffat: +direct\n.*Gaussian: separable\n.*Moffat: +fft/);
  },

  "05-varying-resolution.ipynb"(text) {
    expect(numbersIn(text, /warp: off by at most (\S+)/)[0]).toBeLessThan(0.01);
    expect(text).toContain("exact: off by at most 0.000");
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
  },
};
