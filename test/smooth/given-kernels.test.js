// Kernels, point-spread functions and line widths that state a scale of their own.
import { convolve, interpolateNans, kernels, select, smooth, smoothTo } from "nanvolve";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, sum } from "../support/arrays.js";
import { steps } from "../support/labelled.js";
import { series } from "../support/smoothing.js";
import { bell } from "../support/spectra.js";
import { gridOf, labelled } from "./skies.js";

/** A Gaussian that sums to 1, whose sigma is in pixels. */
function star(size, sigma, centre = (size - 1) / 2) {
  const { data } = arrayOf(
    [size, size],
    (i) => bell(i % size, centre, sigma) * bell(Math.floor(i / size), centre, sigma),
  );
  const total = sum(data);
  return { data: data.map((value) => value / total), shape: [size, size] };
}
const onSky = (array, arcsec) =>
  labelled(array, { ...gridOf(array.shape[0]), CD1_1: -arcsec / 3600, CD2_2: arcsec / 3600, BUNIT: "MJy/sr" });
const image = onSky(star(41, 1.5), 1);
const expectWidened = (result, share = 3e-3) =>
  expectClose(result, star(41, 2.5), share * Math.max(...star(41, 2.5).data));

describe("a kernel of 2 arcsec", () => {
  test.each([
    ["a world system, on finer pixels", onSky(star(81, 8), 0.25)],
    ["a world system, on pixels a little finer", onSky(star(31, 2 / 0.7), 0.7)],
    ["a world system, on coarser pixels", onSky(star(15, 2 / 1.3), 1.3)],
    ["PIXELSCL, and an even size", labelled(star(80, 8), { PIXELSCL: 0.25 })],
    ["a matrix alone", labelled(star(61, 5), { CD1_1: 0.4 / 3600, CD2_2: 0.4 / 3600 })],
    ["an even size", star(24, 2)],
    ["an even size, centred on a pixel", star(24, 2, 12)],
  ])("with %s widens a star by that, where it is", (_, kernel) => {
    const result = smooth(image, { kernel });
    expectWidened(result);
    expect(sum(result.data)).toBeCloseTo(1, 6);
  });

  test("keeps its sum in convolve, which leaves a kernel on the data's own scale as it is", () => {
    const fine = star(81, 8);
    const tripled = convolve(image, onSky({ ...fine, data: fine.data.map((tap) => 3 * tap) }, 0.25));
    expectWidened({ shape: image.shape, data: tripled.data.map((value) => value / 3) });
    expect(convolve(image, onSky(star(24, 2), 1)).data).toEqual(convolve(image, star(24, 2)).data);
    const holed = { ...image, data: image.data.with(900, NaN) };
    expectClose(interpolateNans(holed, onSky(fine, 0.25)), interpolateNans(holed, star(21, 2)), 1e-5);
  });

  test("goes with weights, and counts samples on data that has no scale", () => {
    const kernel = onSky(star(81, 8), 0.25);
    expectWidened(smooth(image, { kernel, weights: arrayOf(image.shape, () => 2) }));
    expectClose(smooth(star(41, 1.5), { kernel }), smooth(star(41, 1.5), { kernel: star(81, 8) }));
  });

  test.each([
    [0.25, 0.25],
    [0.25, 0.5],
    [1, 0.3],
  ])("is found from point-spread functions with pixels of %d and %d arcsec", (own, wanted) => {
    const [from, psf] = [onSky(star(101, 1.5 / own), own), onSky(star(100, 2.5 / wanted), wanted)];
    expectWidened(smoothTo(image, { psf, from: { psf: from } }), 0.01);
    expectWidened(smooth(image, { kernel: kernels.matching(from, psf) }), 0.01);
  });
});

test("a kernel that was cut from a wide field keeps its pixels", () => {
  const field = onSky(
    arrayOf([41, 41], (i) => 2 + Math.sin(i)),
    3600,
  );
  const kernel = select(field, { y: { index: [0, 5] }, x: { index: [0, 5] } });
  expect(convolve(field, kernel).data).toEqual(convolve(field, { data: kernel.data, shape: kernel.shape }).data);
});

test("a short kernel of even size is split between two samples", () => {
  expectClose(smooth([0, 0, 0, 4, 0, 0, 0], { kernel: [1, 1] }), [0, 0, 1, 2, 1, 0, 0]);
  expectClose(smooth([0, 0, 0, 0, 0, 8, 0, 0, 0, 0, 0], { kernel: [1, 1, 1, 1] }), [0, 0, 0, 1, 2, 2, 2, 1, 0, 0, 0]);
});

test("a kernel's coordinates are lags from 0, unless they only count across a centred profile", () => {
  const pulse = series(steps(7, 0, 60), [0, 0, 12, 0, 0, 0, 0]);
  const through = (taps) => smooth(pulse, { kernel: series([0, 1, 2], taps, { unit: "min" }), boundary: "fill" });
  expectClose(through([1, 1, 1]), [0, 0, 4, 4, 4, 0, 0]);
  expectClose(through([1, 4, 1]), [0, 2, 8, 2, 0, 0, 0]);
});

const GRIDS = {
  even: steps(400, 4900, 0.5),
  descending: steps(400, 5100, -0.5),
  logarithmic: steps(400, 0, 1).map((i) => 4900 * 1.0001 ** i),
};
const spectrumOn = (x, unit = "Angstrom") =>
  series(
    x,
    x.map((at) => bell(at, 5000, 1.5)),
    { name: "wavelength", unit },
  );
const expectLine = (result, x, centre) =>
  expectClose(
    result,
    x.map((at) => 0.6 * bell(at, centre, 2.5)),
    2e-3,
  );

describe.each(Object.keys(GRIDS))("on a grid that is %s", (name) => {
  const x = GRIDS[name];

  test.each([
    ["Ångströms", steps(301, -15, 0.1), "Angstrom", 1],
    ["nanometres", steps(301, -15, 0.1), "nm", 0.1],
    ["km/s", steps(301, 15, -0.1), "km/s", 299_792.458 / 5000],
    ["uneven steps", steps(121, -60, 1).map((i) => 0.1 * i + 4e-5 * i ** 3), "Angstrom", 1],
  ])("a line-spread function in %s has its own width and offset", (_, offsets, unit, scale) => {
    const kernel = series(
      offsets.map((at) => at * scale),
      offsets.map((at) => bell(at, 3, 2)),
      { name: "offset", unit },
    );
    expectLine(smooth(spectrumOn(x), { kernel }), x, 5003);
  });

  test("widths for each sample are in their own unit, and may be the target", () => {
    const widths = (fwhm, unit) => ({ data: x.map(() => fwhm * Math.sqrt(8 * Math.LN2)), shape: [400], unit });
    expectLine(smoothTo(spectrumOn(x), { fwhm: widths(0.25, "nm"), from: { fwhm: widths(1.5, "Angstrom") } }), x, 5000);
    const resolvingPower = x.map((at) => at / widths(2.5).data[0]);
    expectLine(
      smoothTo(spectrumOn(x), { resolvingPower, from: { fwhm: widths(1.5 * (299_792.458 / 5000), "km/s") } }),
      x,
      5000,
    );
  });

  test("a table of widths on wavelengths of its own is interpolated, and must cover the data", () => {
    const table = (at) => ({ ...series(at, [1, 1.5, 2], { name: "wave", unit: "um" }), unit: "Angstrom" });
    const to = (sigma) =>
      smoothTo(spectrumOn(x), { fwhm: `${2.5 * Math.sqrt(8 * Math.LN2)} Angstrom`, from: { sigma } });
    expectLine(to(table([0.3, 0.5, 0.7])), x, 5000);
    expect(() => to(table([0.6, 0.61, 0.62]))).toThrow("the data goes further");
  });
});

test("a kernel or widths whose unit does not fit the data are refused", () => {
  const spectrum = spectrumOn(GRIDS.even);
  expect(() => smooth(spectrum, { kernel: series([-1, 0, 1], [1, 2, 1], { unit: "s" }) })).toThrow(
    "cannot be laid along",
  );
  expect(() => smooth(spectrum, { kernel: series([-0.1, 0, 0.1], [1, 2, 1], { unit: "" }) })).toThrow(
    "in no known unit",
  );
  const kernel = series([-1, 0, 1], [1, 2, 1], { unit: "nm" });
  expect(() => convolve(spectrumOn(GRIDS.logarithmic), kernel)).toThrow("pass it to smooth");
  const fwhm = { data: GRIDS.even.map(() => 1), shape: [400], unit: "s" };
  expect(() => smoothTo(spectrum, { fwhm: 9, from: { fwhm } })).toThrow("s does not fit wavelength");
});
