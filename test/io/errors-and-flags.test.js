// What `read` finds beside an array, and what `write` keeps of it.
import { existsSync } from "node:fs";
import { collapse, decode, encode, inspect, read, rebin, select, smooth, smoothFile, write } from "nanvolve";
import { describe, expect, test } from "vitest";
import { arrayOf, expectClose, warningsOf } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";
import { decodeText } from "./files.js";
import { runPeer, useFolder } from "./peers.js";

const file = useFolder();
runPeer("whole_forms.py", [file()]);
const gapsOf = ({ data }) => [...data.keys()].filter((i) => Number.isNaN(data[i]));
let count = 0;
function through(array, ending, options) {
  const path = file(`${count++}.${ending}`);
  write(path, array, options);
  return read(path);
}

describe("read finds", () => {
  test.each([
    ["jwst.fits", {}, 4, [20]],
    ["jwst.fits", { bits: 2 ** 31 + 4 }, 4, [21, 22]],
    ["jwst.fits", { flags: false, errors: { name: "var_poisson" } }, 3, []],
    ["jwst.fits", { errors: false, select: { y: { index: [1, 3] } } }, undefined, [4]],
    ["jwst.fits", { hdu: "ERR" }, undefined, []],
    ["chips.fits", {}, 1, [1]],
    ["chips.fits", { hdu: ["SCI", 2], errors: "ERR", flags: "DQ" }, 4, [2]],
    ["ccd.fits", {}, 0.25, [5, 7]],
    ["two-errors.fits", { errors: "IVAR" }, 1, []],
    ["all-flagged.fits", { bits: 1 }, undefined, [3]],
    ["arms.fits", {}, 0.25, [6]],
    ["plio.fits", { flags: false }, undefined, []],
    ["tess.fits", {}, 9, [3]],
    ["one-row.fits", {}, 4, [4]],
    ["model.nc", { variable: "sst" }, 0.25, [9, 201, 393]],
    ["model3.zarr", { variable: "sst", select: { time: { index: 1 } } }, 0.25, [9]],
  ])("in %s, given %j, a variance of %s and gaps at %j", (name, options, variance, gaps) => {
    const array = read(file(name), options);
    expect([array.variance?.data[0], gapsOf(array)]).toEqual([variance && expect.closeTo(variance, 6), gaps]);
  });

  test("and says what it found", () => {
    expect(read(file("jwst.fits"))).toMatchObject({
      history: ["flags: 1 sample left out by DQ, bits 1"],
      source: { errors: { name: "ERR", kind: "sigma" }, flags: [{ name: "DQ", bits: 1, count: 1 }] },
    });
    expect(inspect(file("chips.fits")).measurements).toEqual(
      [1, 2].map((n) => ({
        name: `SCI,${n}`,
        errors: [{ name: `ERR,${n}`, kind: "sigma" }],
        flags: [{ name: `DQ,${n}` }],
      })),
    );
  });

  test.each([
    ["t,a,a_err,b\n0,1,2,1", 4],
    ["t,a,ERR_A,error\n0,1,3,1", 9],
    ["t,a,aerr\n0,1,3", 9],
    ["t,a,e_a\n0,1,3", 9],
    ["t,a (Jy),a_error (mJy)\n0,1,2000", 4],
    ["t,a,ivar\n0,1,4", 0.25],
    ["t,a,error\n0,1,-0.99", Number.NaN],
    ["t,a,b,b_err\n0,1,2,3", undefined],
    ["t,a,sigma,quality\n0,1,2,3", undefined],
  ])("in the table %j", (text, variance) => {
    const { data, variance: found } = decodeText(text, { column: "a" });
    expect([data[0], found?.data[0]]).toEqual([1, variance > 0 ? expect.closeTo(variance, 9) : variance]);
  });

  test("errors whose square is too small for float32", () => {
    expect(smooth(read(file("faint.fits")), { box: 3 }).variance.data[40] / 1e-50).toBeCloseTo(1 / 9, 5);
  });

  test("another file's flags as they are stored, for every band", () => {
    const cloudy = steps(39, 0, 5).flatMap((pixel) => [0, 1, 2].map((band) => 3 * pixel + band));
    for (const flags of [{ path: file("cloud.tif") }, { path: file("qa.tif"), bits: 8 }, { name: "QA_PIXEL", bits: 8 }])
      expect(gapsOf(read(file("scene.tif"), { flags }))).toEqual(cloudy);
  });
});

test.each([
  ["two-errors.fits", {}, /several arrays of errors: "ERR" and "IVAR"; pass errors: "ERR", pass errors: "IVAR"/],
  ["plio.fits", {}, /DQ, that uses PLIO_1 .*flags: false/],
  ["percent.fits", {}, /whose unit, %, does not convert/],
  ["all-flagged.fits", {}, /mark every sample as bad; say which bits/],
  ["rubin.fits", {}, /marks detected sources too; .* bits: 1/],
  ["jwst.fits", { errors: "AREA" }, /could hold standard deviations, variances or inverse/],
  ["jwst.fits", { errors: "ER" }, /did you mean "ERR"/],
  ["jwst.fits", { errors: { kind: "rms" } }, /errors is \{ kind \}, but must be/],
  ["jwst.fits", { flags: { path: file("tess.fits") } }, /flags has shape \[30\]/],
  ["jwst.fits", { flags: { path: file("absent.fits") } }, /absent.fits was not found/],
  ["faint.fits", { bits: 1 }, /bits needs flags/],
  ["stations.csv", { column: "temp" }, /"station" tells those rows apart; pass by: "station"/],
])("%s with %j is refused with the choices", (name, options, message) => {
  expect(() => read(file(name), options)).toThrow(message);
});

test("a lone column of errors among several measurements is refused", () => {
  const shared = (options) => decodeText("t,a,b,error\n0,1,2,3", { column: "a", ...options });
  expect([shared().data[0], shared().variance, shared({ errors: "error" }).variance.data[0]]).toEqual([
    1,
    undefined,
    9,
  ]);
});

test("by reads a long table as [series, x]", () => {
  const table = decodeText("site,day,level,level_err\nb,2,1,3\nb,4,2,3\na,1,5,2\na,2,6,2\n", { by: "site" });
  expect(table.axisInfo).toMatchObject([{ name: "site", kind: "text", labels: ["b", "a"] }, { name: "day" }]);
  expect([...table.coords[1]]).toEqual([1, 2, 4]);
  expectClose(table, [
    [NaN, 1, 2],
    [5, 6, NaN],
  ]);
  expectClose(table.variance, [
    [NaN, 9, 9],
    [4, 4, NaN],
  ]);
  expect(read(file("stations.csv"), { column: "temp", by: false }).shape).toEqual([45]);
});

describe("write", () => {
  const image = read(file("jwst.fits"));
  const result = smooth(
    { ...image, data: image.data.map((value, i) => value + Math.sin(i)) },
    { fwhm: 2, coverage: true, clip: 5, gaps: "fill" },
  );

  test.each(["fits", "nc", "nc3", "zarr", "tif", "npy", "csv"])(
    "gives a result's companions back from .%s",
    (ending) => {
      const back = through(result, ending);
      expectClose(back, result);
      for (const name of ["variance", "coverage", "clipped"]) expectClose(back[name], result[name], 1e-6);
      const hasRoom = !["npy", "csv"].includes(ending);
      expect(existsSync(file(`${count - 1}.variance.${ending}`))).toBe(!hasRoom);
      expect(back.correlation?.length).toBe(result.correlation.length);
    },
  );

  test("keeps the correlation beside a .npy file for as long as it is true", async () => {
    write(file("noted.npy"), result);
    await smoothFile(file("noted.npy"), file("twice.npy"), { sigma: 1 });
    expect(read(file("twice.npy")).correlation.length).toBeGreaterThan(0);
    write(file("twice.npy"), { ...result, correlation: undefined }, { overwrite: true });
    expect(read(file("twice.npy")).correlation).toBeUndefined();
  });

  test("keeps the errors' name and convention, and the flags of a part", () => {
    const part = select(read(file("ccd.fits")), { x: { index: [4, 9] } });
    const bytes = encode(part, { format: "fits" });
    expect(inspect(bytes).hdus.map(({ name }) => name)).toEqual(["PRIMARY", "UNCERT", "MASK"]);
    expect([...decode(bytes, { hdu: "UNCERT" }).data.slice(0, 4)]).toEqual([4, 0, 4, 0]);
    expect([...decode(bytes, { hdu: "MASK" }).data.slice(0, 3)]).toEqual([0, 1, 0]);
    expect(inspect(encode(rebin(part, 2), { format: "fits" })).hdus).toHaveLength(2);
    expect(decode(encode(read(file("jwst.fits")), { format: "fits" }), { hdu: "DQ" }).data[22]).toBe(2 ** 31);
  });

  test.each(["fits", "csv", "nc"])("does not let flags mean more in .%s than they did", (ending) => {
    expect(gapsOf(through(read(file("tess.fits")), ending))).toEqual([3]);
  });

  test("keeps what a variable's formula and measures name", () => {
    write(file("t.nc"), read(file("model.nc"), { variable: "t", select: { x: [2, 5] } }));
    const shapes = Object.fromEntries(inspect(file("t.nc")).variables.map(({ name, shape }) => [name, shape]));
    expect(shapes).toMatchObject({ ps: [3, 12, 4], ptop: [1], volume: [2, 12, 4], x_bnds: [4, 2] });
    const mean = through(collapse(read(file("t.nc")), "time"), "nc");
    expect(mean.source.cf.companions.find(({ name }) => name === "lev").attributes).not.toHaveProperty("formula_terms");
  });

  test("lets the user's own errors stand in", () => {
    const error = arrayOf(result.shape, () => 3);
    expect(through(result, "fits", { extras: { error } }).variance.data[0]).toBe(9);
  });

  test("leaves no companion of an earlier result beside a new one", () => {
    write(file("again.npy"), result);
    write(file("again.npy"), smooth(result, { box: 1, variance: false }), { overwrite: true });
    expect(read(file("again.npy")).variance).toBeUndefined();
  });

  test("says what a format cannot keep", () => {
    expect(warningsOf(() => encode(result, { format: "npy" }))).toEqual([
      expect.stringMatching(/no room for .*variance/),
    ]);
  });
});

describe("errors stay true from file to file", () => {
  const [rows, columns] = [24, 40];
  const axes = [
    { name: "y", unit: "km", at: steps(rows, 0, 1) },
    { name: "x", unit: "km", at: steps(columns, 0, 1) },
  ];
  const sigmaAt = (i) => 1 + (0.3 * (i % columns)) / columns;
  const calls = [
    (array) => smooth(array, { sigma: 1.5 }),
    (array) => smooth(array, { box: 3 }),
    (array) => rebin(array, 2),
    (array) => collapse(select(array, { 0: { index: [3, 9] } }), 0),
  ];
  const withValues = (valueAt) => labelled(axes, arrayOf([rows, columns], valueAt));

  // The chain is linear, so its response to each sample gives the exact variance.
  const exact = new Float64Array(columns / 2);
  for (let i = 0; i < rows * columns; i++) {
    const { data } = calls.reduce(
      (array, call) => call(array),
      withValues((j) => (i === j ? sigmaAt(i) : 0)),
    );
    for (const [place, value] of data.entries()) exact[place] += value ** 2;
  }

  test.each(["fits", "nc", "zarr", "tif"])("in .%s", (ending) => {
    let array = { ...withValues(() => 0), variance: arrayOf([rows, columns], (i) => sigmaAt(i) ** 2) };
    warningsOf(() => {
      for (const call of calls) array = call(through(array, ending));
    });
    for (let place = 3; place < exact.length - 3; place++)
      expect(Math.abs(Math.sqrt(array.variance.data[place] / exact[place]) - 1)).toBeLessThan(0.05);
  });
});

test.each([[0], [-1], [NaN], [Infinity], [1e-20], [1e20]])("many float32 errors, with %d among them", (odd) => {
  const errors = arrayOf([3, 4099], (i) => (i === 9001 ? odd : 1 + (i % 977) / 7), Float32Array);
  const values = { ...arrayOf([3, 4099], () => 1, Float32Array), name: "flux" };
  const array = decode(encode(values, { format: "fits", extras: { ERR: errors } }));
  const expected = Float64Array.from(errors.data, (error) => (error >= 0 && error < Infinity ? error ** 2 : NaN));
  expect(Float32Array.from(array.variance.data)).toEqual(Float32Array.from(expected));
  expect(array.variance.data[9001]).toBe(expected[9001]);
  expect(array.data[9001]).toBe(odd === Infinity ? NaN : 1);
  const back = decode(encode(array, { format: "fits" }), { hdu: "ERR", errors: false });
  const ratios = Float64Array.from(back.data, (error, i) => error / Math.sqrt(expected[i]));
  expect(ratios.filter((ratio) => Math.abs(ratio - 1) < 2e-7)).toHaveLength(expected.filter((own) => own > 0).length);
});

test.each([undefined, 5, 2 ** 31 + 2])("many scattered flags, with bits %s", (bits) => {
  const kinds = [0, 0, 0, 1, 2, 4, 8, -1, -8, 2 ** 31, 2 ** 32 + 1, 2 ** 64, NaN, Infinity, 0];
  const flags = arrayOf([3, 4099], (i) => kinds[(i * i + (i >> 5)) % kinds.length]);
  write(file("scattered.npy"), flags, { overwrite: true });
  write(
    file("ones.npy"),
    arrayOf([3, 4099], () => 1),
    { overwrite: true },
  );
  const isBad = (flag) => (bits ? Number.isFinite(flag) && (BigInt(flag) & BigInt(bits)) !== 0n : Math.abs(flag) > 0);
  const array = read(file("ones.npy"), { flags: { path: file("scattered.npy") }, bits });
  expect(array.data).toEqual(flags.data.map((flag) => (isBad(flag) ? NaN : 1)));
  expect(array.source.flags[0].count).toBe(flags.data.filter(isBad).length);
});
