import { convolve, kernels, smoothTo } from "nanvolve";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, fromLists, readFixture, sum, warningsOf } from "../support/arrays.js";
import { gridOf, labelled, scene } from "./skies.js";

const FWHM_PER_SIGMA = Math.sqrt(8 * Math.LN2);
const LINES = [4100, 4400, 4700];

/** Lines of unit area on these wavelengths, each with the FWHM that `widthAt` gives there. */
function spectrumOf(wavelengths, widthAt, name = "wavelength") {
  const line = (x, centre) => 16 ** -(((x - centre) / widthAt(centre)) ** 2) / widthAt(centre);
  return {
    ...arrayOf([wavelengths.length], (i) => sum(LINES.map((centre) => line(wavelengths[i], centre)))),
    coords: [name === "loglam" ? wavelengths.map(Math.log10) : wavelengths],
    axisInfo: [{ name, unit: name === "loglam" ? "" : "Angstrom", kind: "number" }],
  };
}

const GRIDS = {
  even: [Float64Array.from({ length: 1600 }, (_, i) => 4000 + i / 2)],
  logarithmic: [Float64Array.from({ length: 1600 }, (_, i) => 4000 * 10 ** (5e-5 * i)), "loglam"],
  // A mean leans towards denser samples, which here moves a line by up to 0.003 Å.
  "uneven, descending": [Float64Array.from({ length: 1600 }, (_, i) => 4800 - 0.45 * i - 3e-5 * i * i)],
};

describe.each(Object.entries(GRIDS))("on a grid that is %s, lines take the target's width", (_, [x, name]) => {
  const expectLines = (from, options, to) => {
    const expected = spectrumOf(x, to);
    expectClose(smoothTo(spectrumOf(x, from, name), options), expected, 2e-3 * Math.max(...expected.data));
  };
  const changing = (wavelength) => 2 + (wavelength - 4000) / 400;

  test("from one FWHM to another", () => {
    expectLines(
      () => 3,
      { fwhm: "0.6 nm", from: { fwhm: "3 Angstrom" } },
      () => 6,
    );
  });

  test("from one resolving power to another, or to a FWHM", () => {
    expectLines(
      (at) => at / 2000,
      { resolvingPower: 800, from: { resolvingPower: 2000 } },
      (at) => at / 800,
    );
    expectLines(
      (at) => at / 2000,
      { fwhm: "5 Angstrom", from: { resolvingPower: 2000 } },
      () => 5,
    );
  });

  test("from a resolving power for each sample", () => {
    expectLines(
      changing,
      { resolvingPower: 800, from: { resolvingPower: x.map((at) => at / changing(at)) } },
      (at) => at / 800,
    );
  });

  test("from a sigma in samples for each sample, of which some are missing", () => {
    const sigma = x.map((at, i) => changing(at) / FWHM_PER_SIGMA / Math.abs(x[i || 1] - x[(i || 1) - 1]));
    const middle = x.findIndex((at) => Math.abs(at - 4400) < 0.5);
    sigma.fill(0, middle - 2, middle + 2).fill(Number.NaN, 0, 1);
    const warnings = warningsOf(() => expectLines(changing, { fwhm: "7 Angstrom", from: { sigma } }, () => 7));
    expect(warnings).toEqual([expect.stringContaining("0 or NaN at 5 of 1600 samples")]);
  });
});

test("a cube's spectra agree with spectral-cube's", () => {
  const [{ header, middle }] = readFixture("smooth/spectral-smooth.json").cases;
  const { data } = smoothTo(labelled(scene(40), header), { fwhm: "1.3 km/s", from: { fwhm: "500 m/s" } });
  expectClose(
    arrayOf([16], (i) => data[(12 + i) * 4096 + 30 * 64 + 33]),
    middle,
    1e-10,
  );
});

test("plain data counts samples, and an equal target changes nothing", () => {
  const line = (fwhm) => arrayOf([61], (i) => 16 ** -(((i - 30) / fwhm) ** 2) / fwhm);
  expectClose(smoothTo(line(4), { fwhm: 7, from: { fwhm: 4 } }), line(7), 1e-6);
  expect(smoothTo(line(4), { fwhm: 4, from: { sigma: 1.6986 } })).toEqual(line(4));
});

describe("a line's target", () => {
  const spectrum = spectrumOf(GRIDS.even[0], () => 3);

  test("that is too fine names one that works", () => {
    const from = { fwhm: "3 Angstrom" };
    expect(() => smoothTo(spectrum, { resolvingPower: 2000, from })).toThrow(
      "resolvingPower is 2000, which is finer than the data's 1333.3 at wavelength 4000 Angstrom; the nearest that works is resolvingPower: 1333.3",
    );
    expect(smoothTo(spectrum, { resolvingPower: 1333.3, from }).data.every(Number.isFinite)).toBe(true);
    expect(() => smoothTo(spectrum, { fwhm: "0.2 nm", from })).toThrow('nearest that works is fwhm: "0.3 nm"');
  });

  test.each([
    [
      { fwhm: "5 Angstrom" },
      /from is missing, but must give the data's present resolution as from.resolvingPower, from.fwhm or/,
    ],
    [{ fwhm: "5 Angstrom", from: { fwhm: 2, sigma: 1 } }, /from is { fwhm, sigma }/],
    [{ fwhm: "5 Angstrom", from: { sigma: [1, 2] } }, /has shape \[2\], but the axis has 1600 samples/],
    [{ fwhm: "5 Angstrom", from: { sigma: new Float64Array(1600) } }, /0 or NaN everywhere/],
    [{ fwhm: "5 Angstrom", from: { fwhm: "2 s" } }, /from.fwhm is "2 s"/],
    [{ resolvingPower: 500, from: { resolvingPower: -1 } }, /from.resolvingPower is -1/],
  ])("with %j is refused", (options, message) => {
    expect(() => smoothTo(spectrum, options)).toThrow(message);
  });
});

describe("kernels.matching", () => {
  const gaussian = (sigma, size = 41) => kernels.gaussian({ sigma, ndim: 2, size });
  const [peer] = readFixture("smooth/matching.json").cases;

  test("is photutils' Wiener kernel", () => {
    expectClose(kernels.matching(peer.from, peer.to, { regularization: 1e-4 }), peer.kernel, 1e-10);
  });

  test("of two Gaussians is the Gaussian between them, for images of unequal or even size too", () => {
    expectClose(kernels.matching(gaussian(2, 25), gaussian(4)), gaussian(Math.sqrt(12)), 2e-6);
    const even = (sigma) => arrayOf([40], (i) => Math.exp(-0.5 * ((i - 19.5) / sigma) ** 2));
    expectClose(kernels.matching(even(2), even(4)), kernels.gaussian({ sigma: Math.sqrt(12), size: 41 }), 1e-5);
  });

  test("does not ring where noise rules the spectrum", () => {
    const noisy = (image, seed) => ({
      ...image,
      data: image.data.map((value, i) => value + 1e-6 * Math.sin(seed * i * i)),
    });
    const kernel = kernels.matching(noisy(gaussian(2), 1), noisy(gaussian(4), 2));
    expect(sum(kernel.data.map(Math.abs))).toBeLessThan(1.1);
    expectClose(convolve(gaussian(2), kernel), gaussian(4), 2e-5);
  });

  test("is what smoothTo applies to each plane for a psf", () => {
    const [from, to] = [fromLists(peer.from), fromLists(peer.to)];
    const stack = labelled(
      { data: Float64Array.of(...from.data, ...from.data), shape: [2, 25, 25] },
      { ...gridOf(25), BUNIT: "K" },
    );
    const { data } = smoothTo(stack, { psf: to, from: { psf: from }, boundary: "wrap" });
    const expected = to.data.map((value) => (value * sum(from.data)) / sum(to.data));
    expectClose({ data: data.subarray(625), shape: to.shape }, { ...to, data: expected }, 1e-3 * Math.max(...expected));
  });

  test.each([
    ["a Gaussian of sigma 0.8", (zoom) => gaussian(0.8 * zoom)],
    ["a Gaussian of sigma 3", (zoom) => gaussian(3 * zoom)],
    ["a Moffat", (zoom) => kernels.moffat({ gamma: 2 * zoom, alpha: 2.5, size: 41 })],
    ["an Airy pattern", (zoom) => kernels.airy({ radius: 3 * zoom, size: 41 })],
  ])("takes %s to itself, or to one 5%% wider, with the peak to 1%%", (_, psfAt) => {
    for (const target of [psfAt(1), psfAt(1.05)]) {
      const { data } = smoothTo(psfAt(1), { psf: target, from: { psf: psfAt(1) } });
      expect(Math.abs(Math.max(...data) / Math.max(...target.data) - 1)).toBeLessThan(0.01);
    }
  });

  test("aligns an image of even size with one of odd", () => {
    const kernel = kernels.matching(gaussian(2), gaussian(4, 40));
    expectClose(convolve(gaussian(2), kernel), gaussian(4), 2e-5);
  });

  test.each([
    [() => kernels.matching(gaussian(4), gaussian(2)), /to is 4.71 samples wide, which is finer than the 9.42 of from/],
    [() => kernels.matching(gaussian([4, 1]), gaussian([1.2, 5])), /to has detail that from lacks.*off by 40%/],
    [() => kernels.matching([1, Number.NaN, 1], [1, 1, 1]), /from has gaps/],
    [() => kernels.matching([0, 1, 0], [1, 1, 1], { regularization: 0 }), /regularization is 0/],
    [() => smoothTo(gaussian(2), { psf: gaussian(4) }), /present resolution as from.psf/],
  ])("refuses bad input %#", (action, message) => {
    expect(action).toThrow(message);
  });
});
