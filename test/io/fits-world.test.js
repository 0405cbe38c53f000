// World coordinates as they are read and written, against astropy's WCS.
import { pixelToSky, skyFrameOf } from "@nanvolve/core/internal";
import { collapse, convolve, decode, encode, read, rebin, select, smooth, smoothTo, write } from "nanvolve";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, fromLists, warningsOf } from "../support/arrays.js";
import { runPeer, useFolder } from "./peers.js";

const file = useFolder();
const skies = JSON.parse(runPeer("fits_worlds.py", [file()]));
const again = (array, options) => decode(encode(array, { format: "fits", ...options }));

test.each(skies)("the sky of $title is astropy's, as is its true scale", ({ path, pixels, world, matrix }) => {
  const image = read(path);
  const toSky = pixelToSky(image.sky);
  expectClose(fromLists(pixels.map((pixel) => toSky(...pixel))), world, 1e-9);
  expectClose(fromLists(skyFrameOf(image).matrix), matrix, 1e-6 * Math.hypot(...matrix.flat()));
});

/** Every `step`th sample along an axis from the `first`, as a user might take them. */
function thinned(array, axis, first, step) {
  const taken = (values) => values.filter((_, i) => i >= first && (i - first) % step === 0);
  const coords = array.coords.map((values, own) => (own === axis ? taken(values) : values));
  return {
    ...array,
    ...arrayOf(
      coords.map(({ length }) => length),
      (i) => i,
    ),
    coords,
  };
}

const whole = (pixel) => pixel;
/** Each change gives an array, and takes a pixel [x, y, z] of that to the original's. */
const CHANGES = {
  unchanged: [(cube) => cube, whole],
  cropped: [
    (cube) => select(cube, { "-1": { index: [3, 9] }, "-2": { index: [2, 7] } }),
    ([x, y, z]) => [x + 3, y + 2, z],
  ],
  binned: [(cube) => rebin(cube, [2, 3], { axes: [-2, -1] }), ([x, y, z]) => [3 * x + 1, 2 * y + 0.5, z]],
  "cropped and binned": [
    (cube) => rebin(select(cube, { "-1": { index: [4, 16] } }), 2, { axes: [-1] }),
    ([x, y, z]) => [2 * x + 4.5, y, z],
  ],
  "one plane": [(cube) => select(cube, { 0: { index: 5 } }), ([x, y]) => [x, y, 5], true],
  "one spectrum": [(cube) => select(cube, { 1: { index: 4 }, 2: { index: 7 } }), ([, , z]) => [7, 4, z], true],
  "a slice": [(cube) => select(cube, { 1: { index: 4 } }), ([x, , z]) => [x, 4, z], true],
  "fewer planes": [(cube) => select(cube, { 0: { index: [2, 7] } }), ([x, y, z]) => [x, y, z + 2], true],
  collapsed: [(cube) => collapse(cube, [0], "mean"), ([x, y]) => [x, y, 3.5], true],
};

describe("a written header puts each pixel where its source has it", () => {
  const cases = ["pc", "cd", "crota", "carree", "sip", "tab"].flatMap((form) => {
    const source = read(file(`${form}.fits`));
    return Object.entries(CHANGES).flatMap(([change, [make, toSource, needsCube]]) => {
      if (needsCube && source.shape.length < 3) return [];
      const path = file(`${form} ${change}.fits`);
      write(path, make(source));
      const { NAXIS1, NAXIS2, NAXIS3 = 1 } = read(path).header;
      const pixels = [
        [0, 0, 0],
        [NAXIS1 - 1, NAXIS2 - 1, NAXIS3 - 1],
        [NAXIS1 >> 1, 0, NAXIS3 >> 1],
      ];
      return {
        title: `${form}, ${change}`,
        requests: [
          [path, pixels],
          [file(`${form}.fits`), pixels.map(toSource)],
        ],
      };
    });
  });
  const seam = select(read(file("carree.fits")), { RA: [-50, 70] });
  write(file("seam.fits"), seam);
  write(file("extras.fits"), seam, { extras: { error: seam } });
  const ends = [
    [0, 0, 0],
    [seam.shape[2] - 1, 0, 0],
  ];
  const tab = [file("tab.fits"), Array.from({ length: 8 }, (_, z) => [0, 0, z])];
  const requests = [
    ...cases.flatMap((own) => own.requests),
    [file("extras.fits"), ends],
    tab,
    [file("crota.fits"), tab[1]],
  ];
  const worlds = JSON.parse(runPeer("world_at.py", [JSON.stringify(requests)]));

  test.each(cases.map((own, index) => ({ ...own, index })))("$title", ({ index }) => {
    const [written, expected] = [0, 1].map((own) => fromLists(worlds[2 * index + own]));
    expect(expected.data.length).toBeGreaterThan(5);
    expectClose(written, expected, (i) => 1e-11 * Math.abs(expected.data[i]) + 1e-18);
  });

  test("across the seam of a map of the whole sky, in its extras too", () => {
    const expected = [0, -1].map((end) => expect.closeTo((seam.coords[2].at(end) + 360) % 360, 9));
    expect(worlds.at(-3).map((system) => system.map(([longitude]) => longitude))).toEqual([expected, expected]);
  });

  test.each([
    ["tab.fits", -2],
    ["crota.fits", -1],
  ])("and %s is read with astropy's coordinates", (name, place) => {
    const expected = worlds.at(place)[0].map((world) => world[2]);
    expectClose(
      arrayOf([8], (z) => read(file(name)).coords[0][z]),
      expected,
      (z) => 1e-10 * Math.abs(expected[z]),
    );
  });
});

describe("coordinates that were changed by hand", () => {
  const cube = read(file("pc.fits"));
  const withSpectral = (values, info) => ({
    ...cube,
    coords: cube.coords.with(0, Float64Array.from(values)),
    axisInfo: cube.axisInfo.with(0, { ...cube.axisInfo[0], ...info }),
  });

  test.each([
    ["shifted", withSpectral(cube.coords[0].map((v) => v + 12.5))],
    [
      "in another unit",
      withSpectral(
        cube.coords[0].map((v) => v / 1000),
        { unit: "km/s" },
      ),
    ],
    [
      "of another kind",
      withSpectral(
        cube.coords[0].map((v) => 1e9 - v),
        { name: "FREQ", unit: "Hz" },
      ),
    ],
    ["uneven", withSpectral([1, 2, 4, 8, 16, 32, 64, 128])],
  ])("are honoured: %s", (_, changed) => {
    const written = again(changed);
    expectClose(
      arrayOf([8], (z) => written.coords[0][z]),
      [...changed.coords[0]],
      1e-6,
    );
    expect(written).toMatchObject({ axisInfo: changed.axisInfo, sky: cube.sky });
  });

  test("are refused where no header can follow them", () => {
    const columns = cube.coords.with(
      2,
      cube.coords[2].map((x) => x * x),
    );
    expect(() => again({ ...cube, coords: columns })).toThrow(/cut it with select/);
    expect(() =>
      again({
        ...cube,
        coords: columns,
        axisInfo: cube.axisInfo.with(2, { name: "offset", unit: "arcsec", kind: "number" }),
      }),
    ).toThrow(/along offset/);
  });

  test.each(["pc.fits", "carree.fits"])("are refused where they show that %s was cut", (name) => {
    const cropped = thinned(read(file(name)), 2, 1, 3);
    expect(() => smooth(cropped, { fwhm: 2, axes: [2] })).toThrow(/data was cut by hand.* select/);
    expect(() => again(cropped)).toThrow(/array was cut by hand.* select/);
  });

  test("are refused where they no longer match a list of beams", () => {
    const beam = [2, 3].map((width) => ({ major: `${width} deg`, minor: "1 deg", angle: 0 }));
    expect(() => again({ ...cube, beam })).toThrow(/has 2 beams, but there are 8 planes/);
  });

  test("leave an edited header, or an edited sky, in force", () => {
    const moved = select({ ...cube, header: { ...cube.header, CRPIX1: 5, CRVAL3: 0 } }, { x: { index: [2, 9] } });
    expect(moved.sky.referencePixel).toEqual([2, 34]);
    expect(again(moved).header).toMatchObject({ CRPIX1: 3, CRVAL3: 0 });
    const sky = { ...cube.sky, projection: "TAN", reference: [10, 20] };
    expect(again({ ...cube, sky }).sky).toEqual({
      ...sky,
      matrix: sky.matrix.map((row) => row.map((value) => expect.closeTo(value, 14))),
    });
  });
});

describe("a result's labels", () => {
  const cube = read(file("pc.fits"));
  let wide;
  warningsOf(() => {
    wide = smoothTo(cube, { beam: "2 deg" });
  });

  test("are in its header at once, in a clone too", () => {
    expect(wide.header).toMatchObject({ BMAJ: 2, BMIN: 2, BPA: 0 });
    expect(wide.header).not.toHaveProperty("MEDIAN");
    const slope = smooth(cube, { box: "150 m/s", derivative: 1 });
    expect([slope.header.BUNIT, again(slope).unit]).toEqual([slope.unit, slope.unit]);
    expect(slope.unit).not.toBe(cube.unit);
    const clone = structuredClone(cube);
    Object.assign(clone.header, { PIXAR_SR: 1, PIXAR_A2: 5 });
    const binned = rebin(select(clone, { 0: { index: 2 } }), [2, 3]);
    const expected = { NAXIS1: 6, NAXIS2: 6, NAXIS3: 1, CDELT1: 3 * cube.header.CDELT1, PIXAR_SR: 6, PIXAR_A2: 30 };
    for (const array of [binned, again(binned)]) expect(array.header).toMatchObject(expected);
  });

  test("gain a line for each step, from file to file", () => {
    const step = (array) => again(smooth(array, { fwhm: "100 m/s" }));
    expect(step(step(cube)).history).toEqual([
      expect.stringMatching(/^smooth: Gaussian of FWHM 100 m\/s.*gaps keep$/),
      step(cube).history[0],
    ]);
  });

  test("lose the statistics of the old values, but not one that the user has set", () => {
    expect(Object.keys(again(wide).header).filter((key) => /MEDIAN|DATAMAX|OBJECT/.test(key))).toEqual(["OBJECT"]);
    expect(again({ ...wide, header: { ...wide.header, MEDIAN: 4 } }).header.MEDIAN).toBe(4);
  });

  test("come through convolve, with the beam marked stale", () => {
    let written;
    const warnings = warningsOf(() => (written = again(convolve(cube, [1, 1, 1], { axes: [2] }))));
    expect(warnings).toEqual([expect.stringMatching(/beam is stale/)]);
    expect(written).toMatchObject({ sky: cube.sky, header: { BEAMSTAL: true } });
    expect(warningsOf(() => again({ ...cube, data: cube.data.map(Math.sqrt) }))).toEqual([]);
  });
});

test("labels from other formats come back from FITS", () => {
  const axisInfo = [
    { name: "time", unit: "", kind: "date" },
    { name: "y", unit: "degrees_north", kind: "number" },
    { name: "lon", unit: "degrees_east", kind: "number" },
  ];
  const coords = [[0, 1, 2].map((month) => Date.UTC(2000, month)), [-60, 0, 50], [0, 120, 240]].map((values) =>
    Float64Array.from(values),
  );
  const header = { long_name: "sea temperature", actual_range: "1, 2", _FillValue: Number.NaN, ["x".repeat(50)]: 1 };
  const source = { format: "netcdf", table: false, shape: [3, 3, 3], cards: [], primaryCards: [] };
  const field = again({ ...arrayOf([3, 3, 3], (i) => i), coords, axisInfo, unit: "K", header, source });
  expect(field).toMatchObject({
    coords,
    unit: "K",
    axisInfo: [{ kind: "date" }, { name: "latitude", unit: "deg" }, { name: "lon" }],
  });
  expect(Object.keys(field.header).filter((key) => key in header)).toEqual(["long_name"]);
  const days = [{ name: "time", unit: "days since 2000-01-01", kind: "number", calendar: "noleap" }, axisInfo[2]];
  expect(again({ ...arrayOf([3, 3], (i) => i), coords: coords.slice(1), axisInfo: days }).axisInfo[0]).toMatchObject(
    days[0],
  );
});
