import { collapse, combine, rebin } from "@nanvolve/core";
import { isPerBeam, isPerPixel, productOfUnits } from "@nanvolve/core/internal";
import { read } from "@nanvolve/io";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, positionsOf, readFixture, sum, warningsOf } from "../support/arrays.js";
import { describeWithCorpus } from "../support/gates.js";
import { globe, labelled, steps } from "../support/labelled.js";
import { noise, seeded } from "../support/random.js";

const beam = (width, angle = 0) => ({ major: `${width} arcsec`, minor: "1 arcsec", angle });
const pixels = (name, count) => ({ name, kind: "index", role: "sky", at: steps(count, 0, 1) });
const matrix = [
  [-1, 0],
  [0, 1],
];
const sky = { names: ["RA", "DEC"], projection: "TAN", reference: [0, 0], referencePixel: [2.5, 0.5], matrix };
const cube = labelled([{ name: "FREQ", unit: "GHz", at: [4, 3, 2, 1] }, pixels("y", 4), pixels("x", 5)], { sky });
const sine = (degrees) => Math.sin((degrees * Math.PI) / 180);

describe("rebin", () => {
  test("skips gaps, and keeps a last partial block", () => {
    expectClose(rebin([1, 3, NaN, 5, NaN, NaN, 9], 2), [2, 5, NaN, 9]);
    expectClose(rebin([1, 3, NaN, 5, NaN, NaN, 9], 2, { statistic: "sum" }), [4, 5, NaN, 9]);
    const series = rebin(labelled([{ name: "t", at: [10, 11, 12, 13, 14] }]), 2);
    expect([...series.coords[0]]).toEqual([10.5, 12.5, 14.5]);
  });

  test("takes absent rows as gaps", () => {
    const at = steps(40, 100, 7);
    const isAbsent = (i) => i === 9 || (i >= 15 && i < 26);
    const withGaps = labelled([{ name: "t", at }], { data: at.map((_, i) => (isAbsent(i) ? NaN : i)) });
    const present = (list) => list.filter((_, i) => !isAbsent(i));
    const result = rebin(labelled([{ name: "t", at: present(at) }], { data: present(withGaps.data) }), 4);
    expectClose(result, rebin(withGaps, 4));
    expect(result.coords).toEqual(rebin(withGaps, 4).coords);
  });

  test("puts no block past a pole", () => {
    const { coords } = rebin(
      globe(steps(90, -89, 2), [0, 2], () => 0),
      11,
      { axes: "lat" },
    );
    expect([...coords[0].slice(-2)]).toEqual([75, 88]);
  });

  test("averages directions as unit vectors", () => {
    for (const unit of ["degree", ""]) {
      const wind = labelled([{ name: "t", at: [0, 1] }], { data: [350, 20], period: 360, unit });
      expectClose(rebin(wind, 2), [5], 1e-9);
    }
  });

  test.each([Float64Array, Float32Array])("directions that cancel are a gap, and none is a full turn: %o", (Type) => {
    const data = Type.of(0, 180, 90, 270, 360 - 2 ** -15, 0, 0, 120);
    const wind = { ...labelled([{ name: "t", at: steps(8, 0, 1) }], { period: 360, unit: "degree" }), data };
    const { data: means, variance } = rebin(wind, 2, { variance: 1 });
    expect([means[0], means[1], variance.data[0]]).toEqual([Number.NaN, Number.NaN, Number.NaN]);
    expect(means[2]).toBeLessThan(360);
    expect(Math.min(means[2], 360 - means[2])).toBeLessThan(1e-4);
    // As in `smooth`, the variance of the mean is divided by the square of the mean vector's length, cos 60°.
    expectClose({ data: [means[3], variance.data[3]], shape: [2] }, [60, 2], 1e-6);
    expect(collapse({ ...wind, data: Type.of(0, 90, 180, 270, 0, 90, 180, 270) }, "t").data[0]).toBeNaN();
  });

  test("equals a naive loop in three dimensions, and keeps float32", () => {
    const array = noise(seeded(1), [5, 7, 9], { gaps: 0.3, Type: Float32Array });
    const expected = positionsOf([3, 7, 3]).map(([z, y, x]) => {
      const block = positionsOf([z < 2 ? 2 : 1, x < 2 ? 4 : 1]).map(
        ([k, i]) => array.data[(2 * z + k) * 63 + y * 9 + 4 * x + i],
      );
      const valid = block.filter((value) => !Number.isNaN(value));
      return sum(valid) / valid.length;
    });
    const result = rebin(array, [4, 2], { axes: [2, 0] });
    expectClose(result, { data: expected, shape: [3, 7, 3] }, 1e-6);
    expect(result.data).toBeInstanceOf(Float32Array);
  });

  test("moves the coordinates and the projection to the blocks' centres", () => {
    const result = rebin(cube, 2, { axes: ["FREQ", "y", "x"] });
    expect([...result.coords[0]]).toEqual([3.5, 1.5]);
    expect(result.sky.referencePixel).toEqual([1, 0]);
    expect(result.sky.matrix.flat()).toEqual([-2, 0, 0, 2]);
    expect(result.history).toEqual(["rebin: mean of 2 along FREQ, 2 along y, 2 along x; gaps skipped"]);
  });

  test("weights by area on a sphere, and averages longitudes across the seam", () => {
    const result = rebin(
      globe([60, 80], [350, 10], (lat) => lat),
      2,
    );
    const [south, north] = [sine(70) - sine(50), 1 - sine(70)];
    expectClose(result, [[(60 * south + 80 * north) / (south + north)]]);
    expect(result.coords[1][0]).toBe(360);
  });

  test("leaves a picture's colours alone", () => {
    const picture = labelled([pixels("y", 4), pixels("x", 4), { name: "c", kind: "channel", at: [0, 1, 2] }]);
    expect(rebin(picture, 2).shape).toEqual([2, 2, 3]);
  });

  test.each([
    [() => rebin(cube, 2), 'as in axes: ["y", "x"]'],
    [() => rebin(cube, 6, { axes: "x" }), "from 1 to 5, the length of x"],
    [() => rebin(cube, 1.5, { axes: "x" }), "a whole number"],
    [() => rebin(cube, [2, 2], { axes: "x" }), "one for each of x"],
    [() => rebin(cube, 2, { axes: ["x", 2] }), "each once"],
    [() => rebin({ ...cube, unit: "Jy/pixel" }, 2, { axes: "x" }), 'pass statistic: "sum" to keep their total'],
  ])("refusal %#", (call, message) => expect(call).toThrow(message));
});

describe("collapse", () => {
  test("skips gaps, and gives NaN where all are gaps", () => {
    const rows = [
      [1, NaN, 5],
      [3, NaN, NaN],
    ];
    expectClose(collapse(rows, 0, "mean"), [2, NaN, 5]);
    expectClose(collapse(rows, 0, "sum"), [4, NaN, 5]);
    expectClose(collapse(rows, [0, 1], "integral"), [9]);
  });

  test.each([
    [{ unit: "km/s", at: [3.5, 2, 1, 0] }, 1.5 + 1.25 + 1 + 1, "K km/s"],
    [{ unit: "km/s", at: [1, 3.5, NaN, 0, 2] }, 1.5 + 1.25 + 1 + 1, "K km/s"],
    [{ unit: "km/s", at: [0, 1, 2, 3, 50, 51, 52] }, 7, "K km/s"],
    [{ kind: "date", at: steps(3, 0, 432e5) }, 1.5, "K d"],
    [{ unit: "hours since 2000-01-01", calendar: "noleap", at: steps(4, 0, 6) }, 1, "K d"],
    [{ name: "loglam", at: [3.5, 4.5] }, 1e5 - 1e3, "K Angstrom"],
    [{ kind: "index", at: [0, 1] }, 2, "K"],
  ])("the integral of ones is the axis's length, in its unit: case %#", (axis, length, unit) => {
    const result = collapse(labelled([{ name: "a", ...axis }], { data: axis.at.map(() => 1) }), 0, "integral");
    expectClose(result, [length], 1e-9);
    expect(result.unit).toBe(unit);
  });

  test("the mean of the globe counts each cell by its area, and a repeated meridian once", () => {
    const cap = globe(steps(19, 90, -10), steps(37, 0, 10), (lat, lon) => +(lat >= 60 && lon % 360 === 0));
    const expected = [(1 - sine(55)) / 2 / 36];
    expectClose(collapse(cap, ["lat", "lon"], "mean"), expected);
    expectClose(collapse(collapse(cap, "lon"), "lat"), expected);
    const total = collapse(cap, [0, 1], "integral");
    expect([total.data[0] / (4 * Math.PI * 6371e3 ** 2 * expected[0]), total.unit]).toEqual([
      expect.closeTo(1, 5),
      "K m2",
    ]);
  });

  test("counts each layer by its bounds", () => {
    const layers = labelled([{ name: "depth", unit: "m", at: [5, 55, 550] }], {
      data: [1, 2, 3],
      bounds: [Float64Array.of(0, 10, 10, 100, 100, 1000)],
    });
    expectClose(collapse(layers, "depth", "integral"), [10 + 180 + 2700]);
    expectClose(collapse(layers, "depth"), [2.89]);
  });

  test("keeps the other axes' labels", () => {
    const result = collapse({ ...cube, unit: "Jy/beam", beam: beam(3) }, "spectral", "integral");
    expect(result).toMatchObject({ shape: [4, 5], sky, beam: beam(3), unit: "Jy beam-1 GHz" });
    expect(result.history).toEqual(["collapse: integral over FREQ; gaps skipped"]);
    expect(structuredClone(result)).toEqual(result);
  });

  test("an axis of one sample has no integral", () => {
    expect(() => collapse(labelled([{ name: "v", at: [1] }]), "v", "integral")).toThrow("no step");
  });
});

test("planes whose beams differ by over 1% are not mixed", () => {
  const varied = { ...cube, beam: [3, 3.01, 3.02, 3.04].map((width) => beam(width)) };
  expect(() => collapse(varied, "FREQ", "mean")).toThrow('{ beam: "common" }');
  expect(() => rebin(varied, 2, { axes: "FREQ" })).toThrow(
    "from 3 × 1 arcsec at 0° to 3.04 × 1 arcsec at 0° along FREQ",
  );
  expect(rebin(varied, 2, { axes: ["y", "x"] }).beam).toEqual(varied.beam);
  expect(collapse({ ...varied, beam: varied.beam.with(3, beam(3)) }, "FREQ").beam).toEqual(beam(3.02));
});

test.each([
  ["erg/s/cm^2/Angstrom", "Angstrom", "erg s-1 cm-2"],
  ["W/(m2 sr)", "Hz", "W m-2 sr-1 Hz"],
  ["Jy/beam", "", "Jy/beam"],
  ["", "m s-1", "m s-1"],
])("%s times %s is %s", (first, second, product) => expect(productOfUnits(first, second)).toBe(product));

test("units per beam and per pixel are told in any spelling", () => {
  const perBeam = ["Jy/beam", "MJY/BEAM", "Jy beam-1 km/s", "Jy/(beam km)"];
  expect([...perBeam, "K", "Jy/pixel", "beam"].filter(isPerBeam)).toEqual(perBeam);
  expect(["Jy/pixel", "ct pix^-1", "MJy/sr", "pixel"].filter(isPerPixel)).toEqual(["Jy/pixel", "ct pix^-1"]);
});

describe("combine", () => {
  const minus = (a, b) => a - b;
  const withFrequency = (unit, at) => labelled([{ name: "FREQ", unit, at }, pixels("y", 4), pixels("x", 5)]);

  test("keeps the history of each array, with shared steps once", () => {
    const made = (...history) => ({ ...cube, history });
    const { history } = combine([made("cut"), made("cut", "trend")], minus);
    expect(history).toEqual(["cut", "trend", expect.stringMatching(/^combine: /)]);
  });

  test("works sample by sample, on the first array's axes, with no unit unless given one", () => {
    const ones = arrayOf(cube.shape, () => 1);
    const result = combine([cube, ones, cube], (a, b, c) => a * c + b);
    expectClose(
      result,
      arrayOf(cube.shape, (i) => i * i + 1),
    );
    expect(result).toMatchObject({ sky, unit: "", name: "" });
    expect(combine([cube], (a) => a > 1, { name: "hot", unit: "1" })).toMatchObject({ name: "hot", unit: "1" });
    expect(combine([[1, 2]], (a) => (a > 1 ? null : a))).toEqual({ data: Float64Array.of(1, NaN), shape: [2] });
  });

  test("takes the same coordinates in another unit", () => {
    expect(sum(combine([cube, withFrequency("MHz", [4000, 3000, 2000, 1000])], minus).data)).toBe(0);
  });

  test.each([
    [withFrequency("GHz", [1, 2, 3, 4]), "has FREQ 1 GHz at index 0, but arrays[0] has FREQ 4 GHz"],
    [withFrequency("km/s", [4, 3, 2, 1]), "has FREQ in km/s, but arrays[0] has FREQ in GHz"],
    [{ ...cube, sky: { ...sky, referencePixel: [3.5, 0.5] } }, "at pixel (3.5, 0.5)"],
    [[1, 2], "has shape [2]"],
  ])("refuses another grid: case %#", (other, message) => expect(() => combine([cube, other], minus)).toThrow(message));

  test("warns of another beam, and only then", () => {
    const warnings = (other) =>
      warningsOf(() =>
        combine(
          [
            { ...cube, beam: beam(3) },
            { ...cube, beam: other },
          ],
          minus,
        ),
      );
    expect([beam(3.01, 180), beam(4), beam(3, 40)].map((other) => warnings(other).length)).toEqual([0, 1, 1]);
  });

  test("refuses a formula that returns nothing, or wants more arrays", () => {
    expect(() => combine([cube], () => {})).toThrow("returned undefined at sample 0");
    expect(() => combine([cube], minus)).toThrow("takes 2 samples, but arrays has 1");
  });
});

describeWithCorpus("the 13CO cube", (pathOf) => {
  test("has spectral-cube's moment 0", () => {
    const [{ every, moment0 }] = readFixture("labels/moments.json").cases;
    const result = collapse(read(pathOf("real", "l1448_13co.fits")), "VOPT", "integral");
    const picked = positionsOf([15, 15]).map(([y, x]) => result.data[every * (105 * y + x)]);
    expectClose({ data: picked, shape: [15, 15] }, moment0, 1e-3);
    expect(result.unit).toBe("m s-1");
  });
});

test("combine gives each formula's own result on a long array, though two formulas read alike", () => {
  const ramp = Float64Array.from({ length: 200_000 }, (_, i) => i);
  for (const factor of [2, 3])
    expect(combine([ramp, ramp, ramp, ramp], (a, b, c, d) => factor * a + b + c - d).data.at(-1)).toBe(
      (factor + 1) * 199_999,
    );
  expect(() => combine([ramp], (a) => (a < 150_000 ? a : "x"))).toThrow(/at sample 150000/);
});
