// Labels through several calls and formats in a row.
import { collapse, combine, decode, encode, read, rebin, select, smooth, smoothFile, smoothTo, write } from "nanvolve";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, fromLists, warningsOf } from "../support/arrays.js";
import { useFolder } from "./peers.js";

const file = useFolder();
const through = (array, format, options) => decode(encode(array, { format, ...options }));
const edited = (array, keywords) => ({ ...array, header: { ...array.header, ...keywords } });

const SKY = {
  CTYPE1: "RA---TAN",
  CTYPE2: "DEC--TAN",
  CRVAL1: 10,
  CRVAL2: 20,
  CRPIX1: 5,
  CRPIX2: 7,
  CDELT1: -0.001,
  CDELT2: 0.001,
};
const VELOCITY = { CTYPE3: "VRAD", CUNIT3: "m/s", CRVAL3: 1000, CRPIX3: 1, CDELT3: 100 };
const header = { ...SKY, ...VELOCITY, BMAJ: 0.003, BMIN: 0.003, BPA: 0 };
const cube = through({ ...arrayOf([4, 12, 10], () => 1), unit: "Jy/beam", header }, "fits");

const degrees = (name, unit) => ({ name, unit, kind: "number" });
const globe = through(
  {
    ...arrayOf([3, 4], (i) => i),
    coords: [Float64Array.of(-30, 0, 30), Float64Array.of(0, 90, 180, 270)],
    axisInfo: [degrees("lat", "degrees_north"), degrees("lon", "degrees_east")],
  },
  "netcdf3",
);

describe("a sky image in NetCDF", () => {
  test("carries world keywords that follow its cuts, and no old statistics", () => {
    const noisy = through(edited(cube, { RMS: 0.1 }), "fits");
    const part = rebin(select(noisy, { VRAD: 1100, x: { index: [2, 10] } }), 2);
    const carried = through(part, "netcdf3");
    // The old pixel 5 is the third of the cut: a quarter of a pixel before the middle of the second block.
    expect(carried.header).toMatchObject({ CRPIX1: 1.75, CRPIX2: 3.75, CDELT1: -0.002, CDELT2: 0.002 });
    expect(carried.header.RMS).toBeUndefined();
    expect(through(carried, "fits").sky).toEqual(part.sky);
    expect(through(select(carried, { y: { index: [1, 6] } }), "netcdf3").header.CRPIX2).toBe(2.75);
  });

  test("does so from file to file too", async () => {
    write(file("cube.fits"), cube);
    await smoothFile(file("cube.fits"), file("part.nc"), { fwhm: "200 m/s", select: { x: { index: [2, 10] } } });
    expect(read(file("part.nc")).header.CRPIX1).toBe(3);
  });

  test("has none, and warns, once a sky axis is dropped", () => {
    let slice;
    const warnings = warningsOf(() => {
      slice = through(select(cube, { x: 3 }), "netcdf3");
    });
    expect(warnings).toEqual([expect.stringMatching(/cannot say where these pixels lie on the sky/)]);
    expect(slice.header.CTYPE1).toBeUndefined();
  });

  test("keeps a stale beam stale", () => {
    let back;
    warningsOf(() => {
      back = through(through(smooth(cube, { box: 3, axes: ["y", "x"] }), "netcdf3"), "fits");
    });
    expect(() => smoothTo(back, { beam: "30 arcsec" })).toThrow(/stale beam/);
  });
});

describe("an edited header", () => {
  test("gives the axis its coordinates, in calls and in files", () => {
    const coarse = edited(cube, { CDELT3: 0.5, CRVAL3: 2, CUNIT3: "km/s" });
    const moment = collapse(coarse, "VRAD", "integral");
    expect([moment.data[0], moment.unit]).toEqual([2, "Jy beam-1 km/s"]);
    const part = select(coarse, { VRAD: ["2.5 km/s", "3 km/s"] });
    for (const array of [part, through(part, "fits"), through(part, "netcdf3")])
      expect([[...array.coords[0]], array.axisInfo[0].unit]).toEqual([[2.5, 3], "km/s"]);
    expect([...through(edited(part, { CRVAL3: 12 }), "fits").coords[0]]).toEqual([12.5, 13]);
  });

  test("gives a unit to an axis that only counted", () => {
    const bare = through([0, 0, 9, 0, 0], "fits");
    const spectrum = edited(bare, { CTYPE1: "WAVE", CUNIT1: "nm", CRVAL1: 500, CRPIX1: 1, CDELT1: 2 });
    expectClose(smooth(spectrum, { box: "6 nm" }), [0, 3, 3, 3, 0]);
  });

  test("gives way to coordinates that were changed by hand", () => {
    const both = { ...edited(cube, { CDELT3: 7 }), coords: [Float64Array.of(0, 1, 2, 3), ...cube.coords.slice(1)] };
    expect(collapse(both, "VRAD", "integral").data[0]).toBe(4);
  });
});

test("a globe that select has turned keeps its new longitudes", () => {
  expect([...through(select(globe, { lon: [-180, 179] }), "netcdf3").coords[1]]).toEqual([-180, -90, 0, 90]);
});

test("a mask that runs the other way is refused, in memory and from a file", async () => {
  const mask = { ...globe, data: globe.data.map(() => 0) };
  write(file("globe.nc"), globe);
  write(file("mask.tif"), mask);
  expect(warningsOf(() => smooth(globe, { fwhm: "5000 km", mask }))).toEqual([]);
  const flipped = /mask has latitude 30 deg at index 0, but the data has lat -30/;
  expect(() => smooth(globe, { fwhm: "5000 km", mask: read(file("mask.tif")) })).toThrow(flipped);
  const options = { fwhm: "5000 km", mask: file("mask.tif") };
  await expect(smoothFile(file("globe.nc"), file("out.nc"), options)).rejects.toThrow(flipped);
});

describe("a beam for each plane", () => {
  const beamsOf = (...widths) =>
    widths.map((width) => ({ major: `${width} arcsec`, minor: `${width} arcsec`, angle: 0 }));

  test("comes back with a spectrum that has extras", () => {
    const spectrum = select({ ...cube, beam: beamsOf(10, 11, 12, 13) }, { y: 1, x: 1 });
    expect(through(spectrum, "fits", { extras: { error: fromLists([1, 1, 1, 1]) } }).beam).toEqual(spectrum.beam);
  });

  test("is not taken from a blank plane in the middle of a block", () => {
    const flagged = { ...cube, beam: beamsOf(10, 0, 0, 10) };
    expect(collapse(flagged, "VRAD").beam).toEqual(beamsOf(10)[0]);
    expect(rebin(flagged, 2, { axes: "VRAD" }).beam).toEqual(beamsOf(10, 10));
  });
});

test("a region that straddles the seam is an even map in a GeoTIFF", () => {
  const region = { ...globe, crs: undefined, coords: [globe.coords[0], Float64Array.of(340, 350, 0, 10)] };
  expect([...through(region, "tiff").coords[1]]).toEqual([340, 350, 360, 370]);
});

describe("the beam of a result", () => {
  const plane = select(cube, { VRAD: 1000 });

  test("differs from a stale one", () => {
    expect(warningsOf(() => combine([plane, smooth(plane, { box: 3 })], (a, b) => a - b))).toEqual([
      expect.stringMatching(/arrays\[1\] was smoothed in a way that no beam describes/),
    ]);
  });

  test.each(["JY/B*M/S", "mJy/bm"])("scales values in %s", (unit) => {
    expect(smoothTo({ ...plane, unit }, { beam: "0.006 deg", boundary: "ignore" }).data[55]).toBeCloseTo(4, 9);
  });
});
