import { readFileSync } from "node:fs";
import { decode, inspect, read } from "nanvolve";
import { expect, test } from "vitest";
import { fitsBytes } from "./files.js";
import { casesFrom, expectAnswer, useFolder } from "./peers.js";

const file = useFolder();

test.each(casesFrom("fits_forms.py", file()))("$title reads as in astropy", (entry) => expectAnswer(entry));

test("the Parkes map needs no options", () => {
  const map = read("notebooks/data/parkes-1904-66.fits");
  expect(map).toMatchObject({ shape: [192, 192], unit: "JY/BEAM", origin: "bottom", header: { CTYPE1: "RA---AZP" } });
  expect(map.data).toBeInstanceOf(Float32Array);
  expect(map.data.filter(Number.isNaN)).toHaveLength(8121);
});

test("an HDU is found by number, name or version, and by default is the first with data", () => {
  const first = (hdu) => read(file("extensions.fits"), { hdu }).data[0];
  expect([undefined, 2, "err", "sci", ["SCI", 2]].map(first)).toEqual([1, 2, 0, 1, 2]);
  expect(() => first("DQ")).toThrow('hdu is "DQ", but the file\'s HDUs are: 0 PRIMARY, 1 SCI, 2 SCI, 3 ERR');
  expect(() => first(0)).toThrow(/no data in HDU 0/);
});

test("axes that are projected or rotated count pixels, rather than give wrong coordinates", () => {
  const kinds = (name) => read(file(name)).axisInfo.map(({ kind }) => kind);
  expect(kinds("world-cube.fits")).toEqual(["number", "index", "index"]);
  expect(kinds("world-oblique.fits")).toEqual(["index", "index"]);
  expect(kinds("world-rotated.fits")).toEqual(["index", "index"]);
});

test("an IRAF spectrum that is linear in log10 gives wavelengths", () => {
  const cards = [
    "CRVAL1  = 3.0",
    "CD1_1   = 1D0",
    "CRPIX1  = 1",
    "DC-FLAG = 1",
    "WAT1_001= 'label=Wavelength units=nm'",
  ];
  const spectrum = decode(fitsBytes([2], cards));
  expect([...spectrum.coords[0]]).toEqual([1000, 10_000]);
  expect(spectrum.axisInfo).toEqual([{ name: "Wavelength", unit: "nm", kind: "number", role: "spectral" }]);
});

test("a very long series has its coordinates like any other", () => {
  const length = 2 ** 22 + 1;
  const series = decode(
    Buffer.concat([fitsBytes([length], ["CRPIX1  = 1", "CDELT1  = 0.5"]), Buffer.alloc(8 * length)]),
  );
  expect({ ...series }.coords[0].at(-1)).toBe(2 ** 21);
  series.coords = [];
  expect(series.coords).toEqual([]);
});

test("the header gives long strings, HIERARCH keywords, quotes and commentary", () => {
  const cards = ["OBJECT  = 'Barnard''s / &' / name", "CONTINUE  'star'", "HIERARCH ESO DET GAIN = 2.5", "EMPTY   ="];
  expect(decode(fitsBytes([2], [...cards, "HISTORY one", "HISTORY two"])).header).toMatchObject({
    OBJECT: "Barnard's / star",
    "ESO DET GAIN": 2.5,
    EMPTY: null,
    HISTORY: ["one", "two"],
  });
});

test("a compressed image has the image's header, not its table's", () => {
  const { header } = read(file("tiles-RICE_1-i2.fits"));
  expect(header).toMatchObject({ BITPIX: 16, NAXIS1: 70, NAXIS2: 9 });
  expect(Object.keys(header).filter((keyword) => /^(Z|TFORM)/.test(keyword))).toEqual([]);
});

test("a table gives flux against wavelength unless told otherwise", () => {
  expect(read(file("binary.fits"))).toMatchObject({
    name: "flux",
    unit: "Jy",
    axisInfo: [{ name: "wave", unit: "nm" }],
  });
  expect([...read(file("binary.fits"), { column: 3, x: "COUNT" }).coords[0]]).toEqual([1, Number.NaN, 3, 4, 5, 6]);
});

test("missing adds a sentinel, matched at the data's precision", () => {
  const [first] = read(file("image-f4.fits")).data;
  expect(read(file("image-f4.fits"), { missing: Number(first.toPrecision(9)) }).data[0]).toBeNaN();
});

test.each([
  ["hcompress.fits", {}, /hcompress.fits uses HCOMPRESS_1 tile compression/],
  ["plio.fits", {}, /PLIO_1/],
  ["groups.fits", {}, /random groups/],
  ["binary.fits", { column: "label" }, /text in column "Label"/],
  ["binary.fits", { column: "phase" }, /complex numbers/],
  ["binary.fits", { column: "ragged" }, /variable-length arrays of unequal length/],
  ["binary.fits", { column: "flx" }, /did you mean "flux"/],
  ["binary.fits", { x: "stamp" }, /x has shape \[6, 2, 3\]/],
  ["ascii.fits", {}, /could be the values: "n", "f"; pass one/],
  ["blank.fits", { column: "flux" }, /has no table/],
  ["blank.fits", { hdu: 0, column: "flux" }, /HDU 0 is an image/],
  ["blank.fits", { delimiter: ";" }, /a FITS file has no use for it/],
  ["blank.fits", { HDU: 0 }, /did you mean hdu/],
])("%s with %o is refused by name", (name, options, message) => {
  expect(() => read(file(name), options)).toThrow(message);
});

test("inspect lists HDUs, columns and what would be read", () => {
  const list = (name) => inspect(readFileSync(file(name)), { name }).hdus;
  const [primary, table] = list("binary.fits");
  expect(primary).toMatchObject({ index: 0, name: "PRIMARY", kind: "empty" });
  expect(table).toMatchObject({ kind: "table", shape: [6], column: 3, x: 2 });
  expect(table.columns[0]).toEqual({ name: "Label", unit: "", kind: "other" });
  expect(list("image-f4.fits")).toMatchObject([{ kind: "image", shape: [3, 5, 7] }]);
  expect(list("plio.fits")[1]).toMatchObject({ kind: "refused", problem: expect.stringContaining("PLIO_1") });
});
