import { convolve, decode, encode, read, write } from "nanvolve";
import { beforeAll, describe, expect, test } from "vitest";
import { arrayOf, warningsOf } from "../support/arrays.js";
import { decodeText, fitsBytes } from "./files.js";
import { casesFrom, readBack, useFolder } from "./peers.js";

const file = useFolder();
for (const script of ["fits_forms.py", "picture_forms.py"]) casesFrom(script, file());

const SPECIAL = [Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 1e-30];
const resultOf = (shape, Type) => arrayOf(shape, (i) => SPECIAL[i] ?? Math.sin(i) * 1e3, Type);

const parkes = read("notebooks/data/parkes-1904-66.fits");
const co2 = read("notebooks/data/mauna-loa-co2-weekly.csv");
const cube = read(file("world-cube.fits"));
const spectrum = read(file("binary.fits"));
const linear = read(file("world-cd.fits"));
const stale = ["BSCALE  = 2", "BZERO   = 1", "BLANK   = 0", "CHECKSUM= 'x'", "DATASUM = '1'", "DATAMAX = 9"];
const annotated = decode(fitsBytes([2, 3], [...stale, "OBJECT  = 'M 13' / target", "HISTORY flat-fielded"]), {
  checksum: false,
});
const awkward = { name: `=cmd|'x',"y"\nEND ${"'".repeat(80)}`, unit: "µJy", shape: [5] };
const edits = { OBJECT: "M 92", NOTE: `it's ${"long ".repeat(40)}\nEND`, "ESO DET GAIN": 1e-7 };

const moved = (array, kernel, mode) => convolve(array, kernel, { mode, axes: [0], nanTreatment: "propagate" });

/** For each file, the shape and labels to write it with. */
const WRITTEN = {
  "cube.npy": [[2, 3, 4]],
  "series.npy": [[5], {}, Float32Array],
  "plain.FITS": [[2, 3, 4]],
  "single.fits.gz": [[5, 2], {}, Float32Array],
  "grid.csv": [[3, 4]],
  "grid.tsv": [[3, 4], {}, Float32Array],
  "series.csv": [[5]],
  "parkes.fits": [parkes.shape, parkes],
  "annotated.fits": [[2, 3], annotated],
  "edited.fits": [[2, 3], { ...annotated, unit: "K", header: { ...annotated.header, ...edits } }],
  "degenerate.fits": [cube.shape, cube],
  "unpacked.fits": [[9, 70], read(file("tiles-RICE_1-u2.fits"))],
  "extension.fits": [[2, 3], read(file("extensions.fits"))],
  "picture.fits": [[21, 37, 3], read(file("rgba.png"))],
  "elevation.fits": [[21, 37], read(file("geo.tif"))],
  "valid.fits": [[2, 3, 2], moved(cube, [1, 1, 1], "valid")],
  "full.fits": [[8], moved(linear, [1, 1, 1, 1], "full")],
  "table.fits": [[6], spectrum, Float32Array],
  "table.csv": [[6], spectrum],
  "co2.fits": [co2.shape, co2],
  "co2.csv": [co2.shape, co2],
  "awkward.fits": [[5], { ...awkward, coords: [[1, 2, 4, 8, 16]] }],
  "awkward.csv": [[5], awkward],
};

const out = (name) => file(`out-${name}`);
const found = {};
const warnings = {};
const cardOf = (name, keyword) => found[name].cards.find(([key]) => key === keyword)?.slice(1);

beforeAll(() => {
  const names = Object.keys(WRITTEN);
  for (const [name, [shape, labels, Type]] of Object.entries(WRITTEN))
    warnings[name] = warningsOf(() => write(out(name), { ...labels, ...resultOf(shape, Type) }));
  for (const [index, content] of readBack(names.map(out)).entries()) found[names[index]] = content;
});

test.each(Object.keys(WRITTEN))("%s reads back equal, in Python and here", (name) => {
  const [shape, , Type] = WRITTEN[name];
  const expected = [...resultOf(shape, Type).data];
  expect(found[name].data ?? found[name].columns.at(-1)[2]).toEqual(expected);
  expect(found[name].shape?.filter((length) => length > 1) ?? shape).toEqual(shape);
  const again = read(out(name));
  expect([again.shape, [...again.data]]).toEqual([shape, expected]);
});

test("binary formats keep the precision", () => {
  expect(["series.npy", "single.fits.gz", "plain.FITS"].map((name) => found[name].type)).toEqual([
    "float32",
    "float32",
    "float64",
  ]);
});

describe("the source's header", () => {
  test("keeps its cards and comments, loses stale ones and gains HISTORY", () => {
    expect(found["annotated.fits"].cards.slice(5)).toEqual([
      ["OBJECT", "M 13", "target"],
      ["HISTORY", "flat-fielded", ""],
      ["HISTORY", "Written by nanvolve", ""],
    ]);
    expect(found["unpacked.fits"].cards.filter(([keyword]) => /^(Z|T|BZERO|XT)/.test(keyword))).toEqual([]);
  });

  test("takes the user's changes, however long", () => {
    const cards = ["OBJECT", "BUNIT", "NOTE", "ESO DET GAIN"].map((keyword) => cardOf("edited.fits", keyword)[0]);
    expect(cards).toEqual(["M 92", "K", edits.NOTE.replace("\n", " "), 1e-7]);
  });

  test("keeps the WCS, and the axes of length 1 that it numbers", () => {
    const [map, original] = readBack(["notebooks/data/parkes-1904-66.fits", file("world-cube.fits")]);
    expect(found["parkes.fits"].corner).toEqual(map.corner);
    expect(found["degenerate.fits"]).toMatchObject({ shape: [1, 4, 3, 2], corner: original.corner });
  });

  test("is written without a warning", () => {
    expect(Object.values(warnings).flat()).toEqual([]);
  });
});

describe("coordinates", () => {
  test("of a table or CSV file become a column, dates included", () => {
    expect(found["table.fits"].columns.map((column) => column.slice(0, 2))).toEqual([
      ["wave", "nm"],
      ["flux", "Jy"],
    ]);
    expect(found["table.csv"].columns[0]).toEqual(["wave (nm)", null, [...spectrum.coords[0]]]);
    for (const name of ["co2.fits", "co2.csv"]) {
      expect(found[name].columns[0][2][0]).toBe("1958-03-29");
      expect(read(out(name))).toMatchObject({ coords: co2.coords, axisInfo: co2.axisInfo, name: "co2" });
    }
  });

  test("of a picture keep its colours, its top and its place on the map", () => {
    expect(read(out("picture.fits"))).toMatchObject({ origin: "top", axisInfo: [{}, {}, { kind: "channel" }] });
    expect(found["elevation.fits"].corner).toEqual([10.25, 49.875]);
  });

  test("move with a full or valid result", () => {
    // Three taps centre the first valid sample on the source's second. Four centre the first full one two before it.
    expect(found["valid.fits"].corner[2]).toBe(cube.coords[0][1]);
    expect(found["full.fits"].corner[0]).toBeCloseTo(linear.coords[0][0] - 2e-10, 18);
    const series = decodeText("t,y\n10,1\n20,1\n40,1");
    const times = (kernel, mode) => [...decode(encode(moved(series, kernel, mode), { format: "csv" })).coords[0]];
    expect(times([1, 1, 1], "full")).toEqual([0, 10, 20, 40, 60]);
    expect(times([1, 1], "valid")).toEqual([10, 20]);
  });

  test("are never guessed for another shape", () => {
    expect(() => encode({ ...cube, ...resultOf([2, 3, 2]) }, { format: "fits" })).toThrow(/cut.* with select/);
    const map = read(file("geo.tif"));
    const cropped = { ...map, ...resultOf([5, 37]), coords: [map.coords[0].slice(2, 7), map.coords[1]] };
    expect(() => encode(cropped, { format: "tiff" })).toThrow(/cut by hand.* with select/);
  });

  test("come from a plain series' own x", () => {
    const years = { data: [315, 316], shape: [2], x: [1958.25, 1958.5] };
    expect(new TextDecoder().decode(encode(years, { format: "csv" }))).toBe("x,value\n1958.25,315\n1958.5,316\n");
  });

  test("of the wrong length are refused, not dropped", () => {
    const result = { data: [1, 2, 3], shape: [3], x: [4, 5] };
    expect(() => encode(result, { format: "csv" })).toThrow(/array.x has 2 positions, but the data has 3/);
  });

  test("come from the array itself", () => {
    expect(decode(encode(linear, { format: "fits" }))).toMatchObject({
      coords: linear.coords,
      axisInfo: linear.axisInfo,
    });
  });
});

test("a name cannot become a formula or break a card", () => {
  expect(found["awkward.csv"].columns).toHaveLength(1);
  expect(found["awkward.csv"].columns[0][0]).toMatch(/^'=cmd\|'x',"y" END '+ \(µJy\)$/);
  expect(found["awkward.fits"].columns[1].slice(0, 2)).toEqual([
    expect.stringMatching(/^=cmd\|'x',"y" END '+$/),
    "uJy",
  ]);
  for (const name of ["+1+1", "-x", "@SUM(A1)", "\t=1+1", "# of counts", "a;=1+1"]) {
    const bytes = encode({ data: [1], shape: [1], name }, { format: "csv" });
    expect(Buffer.from(bytes).toString()).toMatch(/^"[^=+\-@\t]/);
    expect(decode(bytes).name).toBe(name.trim());
  }
});

test.each([
  [() => encode([[[1]]], { format: "csv" }), /text holds one or two axes/],
  [() => encode([1]), /format is missing/],
  [() => encode([1], { format: "fits", like: parkes }), /like/],
  [() => encode({ data: [1], shape: [1], header: { "A=B": 1 } }, { format: "fits" }), /keyword "A=B"/],
  [() => encode({ data: [1], shape: [1], header: { GAIN: Number.NaN } }, { format: "fits" }), /header.GAIN is NaN/],
  [() => write(file("map.png"), [1]), /draw it with plot/],
  [() => write(file("map.npy"), [1], { overWrite: true }), /did you mean overwrite/],
])("bad input %# gets a clear error", (action, message) => {
  expect(action).toThrow(message);
});

test('a "full" result of one sample gets coordinates a unit apart', () => {
  const full = moved(decodeText("x,y\n5,1\n"), [1, 2, 1], "full");
  expect([...decode(encode(full, { format: "csv" })).coords[0]]).toEqual([4, 5, 6]);
});
