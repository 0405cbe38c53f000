// FITS files that keep their gaps, coordinates or beams outside the usual keywords.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { decode, encode, inspect, read, select, smooth, write } from "nanvolve";
import { expect, test } from "vitest";
import { arrayOf, sizeOf, warningsOf } from "../support/arrays.js";
import { casesFrom, expectAnswer, readBack, useFolder } from "./peers.js";

const file = useFolder();
const cases = casesFrom("fits_kinds.py", file());

test.each(cases)("$title gives the right values and labels, and again once it is written", (entry) => {
  const warnings = warningsOf(() => expectAnswer(entry));
  expect(warnings).toEqual(entry.title.startsWith("masked") ? [expect.stringContaining("after TZERO")] : []);
  warningsOf(() => expectAnswer(entry, (path, options) => decode(encode(read(path, options), { format: "fits" }))));
});

test.each(["x1d.fits", "multispec.fits"])("%s without row warns that its wavelengths need one", (name) => {
  expect(warningsOf(() => expect(read(file(name)).shape).toHaveLength(2))).toEqual([
    expect.stringMatching(/pass row, from 0 to/),
  ]);
});

test.each(["x1d.fits", "multispec.fits"])("the spectra of %s are smoothed apart", (name) => {
  warningsOf(() => {
    const all = smooth(read(file(name)), { box: 3 });
    const { data } = smooth(read(file(name), { row: 1 }), { box: 3 });
    const row = all.data.slice(all.shape[1], 2 * all.shape[1]);
    for (const [i, value] of data.entries()) expect(row[i] / value).toBeCloseTo(1, 6);
  });
});

test.each([
  ["healpix.fits", {}, /uses HEALPix pixels/],
  ["x1d.fits", { row: 3 }, /the table has 3 rows/],
  ["multispec.fits", { row: 7 }, /has 7 spectra/],
  ["slit.fits", { row: 1 }, /cut it with select/],
  ["ragged.fits", {}, /pass row/],
])("%s with %o is refused", (name, options, message) => {
  expect(() => read(file(name), options)).toThrow(message);
});

test("inspect refuses HEALPix too", () => {
  expect(inspect(readFileSync(file("healpix.fits"))).hdus[1].kind).toBe("refused");
});

test.each(["tiled.fits", "scaled.fits"])("a part of %s is read as it is cut from the whole", (name) => {
  for (const selection of [{ z: { index: 3 } }, { z: { index: [1, 4] }, y: { index: [3, 9] }, x: { index: [4, 6] } }])
    expect(read(file(name), { select: selection })).toEqual(select(read(file(name)), selection));
});

test("astropy finds the beams of a cut cube, and the extras of an image or a spectrum", () => {
  const cube = read(file("beams.fits"));
  write(file("cut.fits"), select(cube, { FREQ: { index: [1, 3] } }));
  const spectrum = read(file("sdss.fits"));
  write(
    file("errors.fits"),
    { ...spectrum, name: "smooth" },
    { extras: { model: arrayOf([2], (i) => 7 + i), WEIGHT: spectrum } },
  );
  const plane = select(cube, { FREQ: { index: 2 }, STOKES: { index: 1 } });
  write(file("plane.fits"), plane, { extras: { error: { ...plane, unit: "K" } } });
  const [beams, table, error] = readBack(["cut.fits", "errors.fits", "plane.fits"].map(file));
  const columns = Object.fromEntries(beams.columns.map(([name, , values]) => [name, values]));
  expect(columns).toMatchObject({
    BMAJ: [3.1, 13.1, 4.1, 14.1].map(Math.fround),
    CHAN: [0, 0, 1, 1],
    POL: [0, 1, 0, 1],
  });
  expect(beams.primary).toContain("CASAMBM");
  expect(table.columns.map(([name]) => name)).toEqual(["loglam", "smooth", "smooth_ivar", "model", "WEIGHT"]);
  expect(read(file("errors.fits"))).toMatchObject({ name: "smooth", coords: spectrum.coords });
  expect([error.data, error.primary.includes("CASAMBM")]).toEqual([[...plane.data], false]);
  expect(read(file("plane.fits"), { hdu: "error" })).toMatchObject({ unit: "K", beam: cube.beam[5], sky: cube.sky });
});

test("a changed character in any header gives a sound array or a clear error", () => {
  const change = fc.record({
    entry: fc.nat(cases.length - 1),
    place: fc.noBias(fc.nat()),
    byte: fc.constantFrom(..."0 19-.'AEPT"),
  });
  const property = fc.property(fc.noBias(change), ({ entry, place, byte }) => {
    const bytes = readFileSync(cases[entry].path);
    const places = Array.from(bytes.toString("latin1").matchAll(/[\w.]/g), ({ index }) => index);
    bytes.write(byte, places[place % places.length]);
    try {
      const { data, shape, coords } = decode(bytes, cases[entry].options);
      expect([data.length, coords.map(({ length }) => length)]).toEqual([sizeOf(shape), shape]);
    } catch (error) {
      if (error.name !== "FileError" && error.name !== "ArgumentError") throw error;
    }
  });
  warningsOf(() => fc.assert(property, { seed: 1, numRuns: 1500 }));
});
