import {
  collapse,
  convolve,
  convolveFft,
  kernels,
  nanconv,
  rebin,
  select,
  smooth,
  smoothTo,
  varconvolve,
} from "nanvolve";
import { describe, expect, test } from "vitest";
import { beamOf, gridOf, labelled as onSky } from "../smooth/skies.js";
import { arrayOf, expectClose } from "../support/arrays.js";
import { globe, labelled, steps } from "../support/labelled.js";
import { normal, seeded } from "../support/random.js";
import { beamCorrelation, isMiddle, measured, worstError } from "./exact.js";

const SIZE = 27;
const BEAM = [4, 2.5, 30];
const rho = beamCorrelation(SIZE, BEAM);
const withBeam = ({ variance, ...array }) => ({ ...onSky(array, gridOf(SIZE), [BEAM]), variance });
const even = withBeam(measured([SIZE, SIZE]));
const random = seeded(1);
const isHole = (i) => Math.hypot((i % SIZE) - 9, Math.floor(i / SIZE) - 20) < 4 || random() < 0.03;
const rough = withBeam(measured([SIZE, SIZE], (i) => (i % SIZE > 20 ? 9 : 1) * (1 + i / 2000), isHole));
const plainMean = { boundary: "ignore" };

describe("noise that was seen through a tilted beam", () => {
  const CALLS = {
    "a Gaussian": (map) => smooth(map, { sigma: 1.5, ...plainMean }),
    "a narrow Gaussian": (map) => smooth(map, { sigma: 0.5, ...plainMean }),
    "a box": (map) => smooth(map, { box: 5, ...plainMean }),
    "a wide box": (map) => smooth(map, { box: 9, ...plainMean }),
    "a box along one axis": (map) => smooth(map, { box: 4, axes: 1, ...plainMean }),
    "another tilted beam": (map) => smoothTo(map, { beam: beamOf([6, 5, -40]), ...plainMean }),
    "blocks of 3": (map) => rebin(map, 3),
    "sums of blocks of 5": (map) => rebin(map, 5, { statistic: "sum" }),
    "a mean along one axis": (map) => collapse(map, 0),
  };

  test.each(Object.keys(CALLS))("has the exact error under %s where it is even", (name) => {
    expect(worstError(even, CALLS[name], rho, { counts: isMiddle })).toBeLessThan(0.01);
  });

  test.each(Object.keys(CALLS))("is within 15 percent under %s beside holes, edges and a step in sigma", (name) => {
    expect(worstError(rough, CALLS[name], rho, { stride: name === "a wide box" ? 7 : 3 })).toBeLessThan(
      /blocks|mean/.test(name) ? 0.01 : 0.15,
    );
  });

  test("under a disc is exact where it is even, and within 25% at samples and 40% in holes elsewhere", () => {
    const run = (map) => convolve(map, kernels.tophat({ radius: 3 }), plainMean);
    const isGap = (output) => Number.isNaN(rough.data[output]);
    expect(worstError(even, run, rho, { counts: isMiddle })).toBeLessThan(0.01);
    expect(worstError(rough, run, rho, { counts: (output) => !isGap(output), stride: 2 })).toBeLessThan(0.25);
    expect(worstError(rough, run, rho, { counts: isGap })).toBeLessThan(0.4);
  });

  test("under a wide box beside a blank corner is within 20% at samples and 40% in holes", () => {
    const run = (map) => smooth(map, { box: 9, gaps: "fill", ...plainMean });
    const corner = (i) => i % SIZE < 6 && i < 9 * SIZE;
    const cut = { ...rough, data: rough.data.map((value, i) => (corner(i) ? NaN : value)) };
    const isGap = (output) => Number.isNaN(cut.data[output]);
    expect(worstError(cut, run, rho, { counts: (output) => !isGap(output) })).toBeLessThan(0.2);
    expect(worstError(cut, run, rho, { counts: isGap })).toBeLessThan(0.4);
  });

  test("is as high in holes under the drop-ins as under convolve", () => {
    const disc = kernels.tophat({ radius: 3 });
    const { variance } = convolve(rough, disc, plainMean);
    expectClose(nanconv(rough, disc, { edge: true }).variance, variance, 1e-4);
    expectClose(
      convolveFft(rough, disc, { interpolateNan: true, ignoreEdgeZeros: true, minWt: 1e-9 }).variance,
      variance,
      1e-4,
    );
  });

  test("has the exact error under a kernel that sums to zero", () => {
    const run = (map) => convolve(map, kernels.ricker({ sigma: 1.5, ndim: 2 }));
    expect(worstError(even, run, rho, { counts: isMiddle })).toBeLessThan(0.01);
  });

  test("grows as the root of the ratio of areas, in Jy/beam", () => {
    const { variance, history, correlation } = smoothTo(even, { beam: "6 arcsec" });
    expect(variance.data[364] / (36 / (4 * 2.5))).toBeCloseTo(1, 2);
    expect([history.at(-1).endsWith("noise correlated by the beam"), correlation]).toEqual([true, undefined]);
  });

  test("follows each plane's own beam", () => {
    const beams = [
      [3, 2, 0],
      [5, 2.5, 70],
      [4, 4, 0],
    ];
    const cube = {
      ...onSky(
        arrayOf([3, SIZE, SIZE], () => 0),
        gridOf(SIZE),
        beams,
      ),
      variance: arrayOf([3, SIZE, SIZE], () => 1),
    };
    const { variance } = smoothTo(cube, { beam: "5.5 arcsec" });
    beams.forEach(([major, minor], plane) => {
      expect(Math.sqrt(variance.data[plane * SIZE ** 2 + 364] / (5.5 ** 2 / (major * minor)))).toBeCloseTo(1, 1.5);
    });
  });

  test.each([
    ["box, box, Gaussian", (map) => smooth(smooth(smooth(map, { box: 3 }), { box: 5 }), { sigma: 1 })],
    ["Gaussian, rebin, box", (map) => smooth(rebin(smooth(map, { sigma: 1 }), 3), { box: 3 })],
    ["box, rebin, collapse", (map) => collapse(rebin(smooth(map, { box: 5, ...plainMean }), 3), 1)],
    ["box, select, box", (map) => smooth(select(smooth(map, { box: 3 }), { 0: { index: 13 } }), { box: 7 })],
    ["collapse, box", (map) => smooth(collapse(map, 0), { box: 7 })],
  ])("is within 5 percent after %s", (_, run) => {
    expect(worstError(even, run, rho, { counts: isMiddle })).toBeLessThan(0.05);
  });

  test("matches the scatter of simulated noise", () => {
    const draws = seeded(2);
    const sky = onSky(
      arrayOf([400, 400], () => normal(draws)),
      gridOf(400),
    );
    const [major, minor, angle] = BEAM;
    const seen = smooth({ ...sky, unit: "K" }, { fwhm: { major: `${major} arcsec`, minor: `${minor} arcsec`, angle } });
    const rms = ({ data }) => Math.sqrt(data.reduce((sum, value) => sum + value * value, 0) / data.length);
    const inner = (map) => select(map, { 0: { index: [20, 380] }, 1: { index: [20, 380] } });
    const map = { ...sky, data: seen.data, beam: beamOf(BEAM) };
    const result = inner(smoothTo(map, { beam: "7 arcsec", variance: rms(inner(seen)) ** 2 }));
    expect(Math.sqrt(result.variance.data[5000]) / rms(result)).toBeCloseTo(1, 1);
  });
});

describe("a result remembers how its white noise was smoothed", () => {
  const series = (at, more) => ({
    ...labelled([{ name: "wavelength", unit: "Angstrom", at }]),
    ...measured([at.length], ...(more ?? [])),
  });
  const evenly = series(steps(201, 4000, 1));

  test.each([
    ["two boxes", (own) => smooth(smooth(own, { box: 9 }), { box: 9 })],
    ["a box, then a much narrower one", (own) => smooth(smooth(own, { box: 40.5 }), { box: 4 })],
    ["narrow Gaussians", (own) => smooth(smooth(smooth(own, { sigma: 0.4 }), { sigma: 0.6 }), { sigma: 3 })],
    ["Hanning's taps, then blocks", (own) => smooth(rebin(convolve(own, [1, 2, 1]), 2), { box: 5 })],
    ["a polynomial, then a box", (own) => smooth(smooth(own, { box: 11, order: 2 }), { box: 15 })],
    ["a derivative, then a Gaussian", (own) => smooth(smooth(own, { box: 5, derivative: 1 }), { sigma: 2 })],
    ["a Gaussian, then a derivative", (own) => smooth(smooth(own, { sigma: 6 }), { box: 5, derivative: 1 })],
    ["plain data", ({ data, shape, variance }) => rebin(smooth({ data, shape, variance }, { sigma: 3 }), 7)],
    [
      "varconvolve, then a box",
      (own) =>
        smooth(
          varconvolve(own.coords[0], own, "gaussian", (x) => (x - 3900) / 60),
          { box: 15 },
        ),
    ],
    ["a box, then varconvolve", (own) => varconvolve(own.coords[0], smooth(own, { box: 5 }), "lorentzian", 4)],
  ])("through %s", (_, run) => {
    expect(worstError(evenly, run, undefined, { counts: isMiddle })).toBeLessThan(0.02);
  });

  const isInner = (output, [length]) => output > length / 5 && output < 0.8 * length;
  const twice = (width) => (own) => smooth(smooth(own, { fwhm: width }), { fwhm: width });

  test("along an axis whose steps grow fourfold", () => {
    const growing = series(steps(300, 0, 1).map((i) => 4000 * 4 ** (i / 300)));
    expect(worstError(growing, twice("150 Angstrom"), undefined, { counts: isInner })).toBeLessThan(0.05);
    expect(
      worstError(growing, (own) => rebin(smooth(own, { box: "300 Angstrom" }), 6), undefined, { counts: isInner }),
    ).toBeLessThan(0.05);
  });

  test("across breaks, which part the noise", () => {
    const nights = series(steps(200, 0, 1).map((i) => 4000 + i + 100 * Math.floor(i / 20)));
    expect(worstError(nights, twice("6 Angstrom"))).toBeLessThan(0.15);
    expect(worstError(nights, (own) => collapse(smooth(own, { box: "60 Angstrom" }), 0))).toBeLessThan(0.15);
  });

  test("on a curvilinear grid, whose cells shrink from row to row", () => {
    const [rows, columns] = [90, 61];
    const sizeAt = (row) => 0.1 * 3 ** (-row / rows);
    const place = (name, unit, at) => ({
      name,
      unit,
      kind: "number",
      axes: [0, 1],
      data: arrayOf([rows, columns], (i) => at(Math.floor(i / columns), i % columns)).data,
    });
    const grid = labelled(
      ["y", "x"].map((name, axis) => ({ name, kind: "index", at: steps([rows, columns][axis], 0, 1) })),
      {
        ...measured([rows, columns]),
        auxCoords: [
          place("lat", "degrees_north", (row) => ((0.1 - sizeAt(row)) * rows) / Math.log(3)),
          place("lon", "degrees_east", (row, column) => (column - 30) * sizeAt(row)),
        ],
      },
    );
    // Two Gaussians make one, whose variance for independent samples is exact.
    const [two, one] = [twice("30 km")(grid), smooth(grid, { fwhm: `${30 * Math.SQRT2} km` })];
    for (const row of [15, 45, 72]) {
      const at = row * columns + 30;
      expect(Math.abs(Math.sqrt(two.variance.data[at] / one.variance.data[at]) - 1)).toBeLessThan(0.05);
    }
  });

  test("on the sphere, where cells narrow towards the poles", () => {
    const map = globe(steps(24, 20, 2.5), steps(32, 0, 2.5), () => 0);
    const counts = (output) => output % 32 === 16 && output > 32 * 4 && output < 32 * 20;
    expect(worstError({ ...map, ...measured(map.shape) }, twice("600 km"), undefined, { counts })).toBeLessThan(0.05);
  });
});

test.each([2, 3, 5, 9])("blocks of %d have the exact error where noise is correlated along each axis", (size) => {
  const { data, shape, variance } = rough;
  const run = (own) => rebin(own, size, { correlation: 3 });
  expect(worstError({ data, shape, variance }, run, beamCorrelation(SIZE, [3, 3]))).toBeLessThan(0.01);
});

test("a width says that white noise was seen through that Gaussian", () => {
  const series = { ...labelled([{ name: "v", unit: "km/s", at: steps(81, 0, 0.5) }]), ...measured([81]) };
  for (const correlation of [3, "1.5 km/s"]) {
    const run = (own) => smooth(own, { box: 11, correlation });
    expect(worstError(series, run, (j, k) => 4 ** -(((j - k) / 3) ** 2), { counts: isMiddle })).toBeLessThan(0.005);
  }
});
