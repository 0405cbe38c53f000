// Reading NetCDF, HDF5, Zarr and .npz.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { decodeFolder, inspectFolder } from "@nanvolve/io/internal";
import { decode, encode, inspect, read, select, write } from "nanvolve";
import { describe, expect, test } from "vitest";
import { loadBrowserEntry } from "./browser-entry.js";
import { casesFrom, expectAnswer, useFolder } from "./peers.js";

const file = useFolder();
const cases = casesFrom("variable_forms.py", file());
const fixture = (name) => fileURLToPath(new URL(`../fixtures/hdf5/${name}`, import.meta.url));

test.each(cases)("$title reads as in xarray", (entry) => expectAnswer(entry));

test("an array from a file can be cloned", () => {
  for (const name of ["ocean.nc", "classic.nc", "ocean3.zarr"])
    expect(structuredClone(read(file(name)))).toEqual(read(file(name)));
});

test("packed values are float32 where xarray's are", () => {
  const widths = ["ocean", "packed-f4", "packed-f8", "packed-i4"].map(
    (name) => read(file(`${name}.nc`)).data.BYTES_PER_ELEMENT,
  );
  expect(widths).toEqual([4, 4, 8, 8]);
});

test("the header has the attributes of the variable and of the file", () => {
  for (const name of ["classic.nc", "ocean.nc", "ocean2.zarr", "ocean3.zarr"])
    expect(read(file(name)).header).toEqual({
      title: "simulated",
      version: 1.5,
      long_name: "température",
      standard_name: "sea_surface_temperature",
      precision: 2,
      weights: [0.5, 1.5],
    });
});

test("a projected grid with 2-D latitudes is measured by its own axes", () => {
  const { axisInfo, crs } = read(file("projected.nc"));
  expect(axisInfo.map(({ unit }) => unit)).toEqual(["km", "km"]);
  const scale = crs.unit === "m" ? 1000 : 1;
  expect(crs.transform).toEqual([2, 0, 49, 0, -2, 101].map((value) => value * scale));
});

describe("select", () => {
  const selections = [
    { time: "1997-03" },
    { lat: [-20, 50], lon: [300, 50] },
    { time: { index: [1, 4] }, lon: 100 },
    { time: "1997-02", lat: 15, lon: -15 },
  ];
  const names = ["classic.nc", "offset.nc", "deflated.nc", "packed-f4.nc", "packed2.zarr", "sharded.zarr"];
  test.each(names)("reading part of %s is selecting from all of it", (name) => {
    for (const part of selections) expect(read(file(name), { select: part })).toEqual(select(read(file(name)), part));
  });

  test.each(["npy", "fits", "csv"])("and so it is for .%s", (extension) => {
    const path = file(`grid.${extension}`);
    write(path, { data: Float64Array.from({ length: 20 }, (_, i) => i), shape: [4, 5] });
    expect([...read(path, { select: { 0: { index: [1, 3] }, 1: { index: 4 } }, missing: 9 }).data]).toEqual([
      Number.NaN,
      14,
    ]);
  });

  test("and of chunks that are unpacked without the library", () => {
    const [options, part] = [{ variable: "f4" }, { t: { index: [0, 18] }, y: { index: 66 }, x: { index: [60, 70] } }];
    expect(read(file("chunks.nc"), { ...options, select: part })).toEqual(
      select(read(file("chunks.nc"), options), part),
    );
  });

  test("a Fortran-ordered array is read in part too", () => {
    const part = { 0: { index: [1, 3] }, 1: { index: [1, 4] } };
    const options = { variable: "counts" };
    expect(read(file("stored.npz"), { ...options, select: part })).toEqual(
      select(read(file("stored.npz"), options), part),
    );
  });
});

describe("choosing a variable", () => {
  test("inspect lists them, from a path or from bytes", () => {
    const info = inspect(file("ocean.nc"));
    expect(inspect(readFileSync(file("ocean.nc")))).toEqual(info);
    expect(info).toMatchObject({ format: "netcdf", hdus: [], variable: "sst" });
    expect(info.variables.filter(({ kind }) => kind === "data")).toEqual([
      {
        name: "sst",
        kind: "data",
        shape: [4, 6, 12],
        axes: ["time", "lat", "lon"],
        unit: "°C",
        description: "température",
      },
    ]);
    const names = ({ variables }) => variables.map(({ name }) => name).sort();
    expect(names(inspect(file("ocean2.zarr")))).toEqual(names(info));
    expect(inspect(file("deflated.npz")).variables).toMatchObject([
      { shape: [3, 1, 4] },
      { name: "counts" },
      { kind: "other" },
    ]);
  });

  test.each([
    ["by-hand.nc", {}, /several variables: big \[5\], unwritten \[5\], ranged \[5\]; pass one, as in variable: "big"/],
    ["stored.npz", {}, /several variables: flux/],
    ["ocean.nc", { variable: "sts2" }, /the file's variables are sst \[4, 6, 12\]/],
    ["ocean.nc", { variable: "ssst" }, /did you mean sst/],
    ["groups.zarr", { variable: "v" }, /could be a\/b\/v \[3\], c\/v \[3\]; pass its whole path/],
    ["by-hand.nc", { variable: "words" }, /holds text/],
    ["ocean.nc", { column: "sst" }, /pass variable/],
    ["ocean2.zarr", { select: { lat: 100 } }, /outside the axis/],
  ])("%s %j is refused", (name, options, message) => {
    expect(() => read(file(name), options)).toThrow(message);
  });
});

describe("plain HDF5", () => {
  const plain = (variable, options) => read(fixture("plain.h5"), { variable, ...options });
  const quarters = Array.from({ length: 12 }, (_, i) => i / 4);

  test("values, scales and attributes", () => {
    const image = plain("/run/1/image");
    expect([...image.data]).toEqual(quarters);
    expect(image).toMatchObject({ name: "image", unit: "µV", header: { gain: [2, 3], flag: 1 } });
    expect(image.axisInfo).toMatchObject([
      { name: "shot", kind: "index" },
      { name: "position", unit: "mm" },
    ]);
    expect([...image.coords[1]]).toEqual([0, 0.5, 1, 2]);
    expect([...plain("half").data]).toEqual(quarters);
    expect([...plain("long").data]).toEqual(quarters.map((value) => 4 * value));
    expect(plain("scalar")).toMatchObject({ shape: [1], data: Float64Array.of(0) });
    expect([...read(fixture("single.h5")).data]).toEqual(quarters);
    expect(read(fixture("deflated.h5")).data).toEqual(Float64Array.from({ length: 9000 }, (_, i) => i / 4));
  });

  test("an array too large to hold is read only in part", () => {
    expect(() => plain("vast")).toThrow(/the limit.*select/);
    expect([...plain("vast", { select: { y: { index: 999_999 }, x: { index: [5, 7] } } }).data]).toEqual([7, 7]);
  });

  test.each([
    ["table", /holds records/],
    ["lzf", /LZF compression/],
    ["virtual", /virtual dataset/],
  ])("%s is refused by name", (variable, message) => {
    expect(() => plain(variable)).toThrow(message);
  });
});

describe("in a browser", () => {
  test("libraries load on demand, and the synchronous calls say so", async () => {
    const browser = await loadBrowserEntry();
    const bytes = readFileSync(file("deflated.nc"));
    expect(() => browser.decode(bytes)).toThrow(/use decodeAsync/);
    const array = await browser.decodeAsync(bytes);
    expect(array).toEqual(decode(bytes));
    expect(browser.decode(readFileSync(file("classic.nc")))).toEqual(read(file("classic.nc")));
    expect(browser.decode(readFileSync(file("deflated.npz")), { variable: "flux" }).shape).toEqual([3, 1, 4]);
    for (const encoded of [await browser.encodeAsync(array, { format: "netcdf" }), encode(array, { format: "netcdf" })])
      expect(decode(encoded)).toMatchObject({ data: array.data, coords: array.coords, header: array.header });
  });

  test.each(["packed2.zarr", "sharded.zarr"])("%s is read through an asynchronous store", async (name) => {
    const kindOf = (key) => statSync(join(file(name), key), { throwIfNoEntry: false });
    const store = {
      get: async (key) => (kindOf(key)?.isFile() ? new Uint8Array(readFileSync(join(file(name), key))) : undefined),
      list: async (key) => readdirSync(join(file(name), key)).filter((entry) => kindOf(join(key, entry)).isDirectory()),
    };
    const options = { select: { lon: [300, 50] } };
    expect(await decodeFolder(store, options)).toEqual(read(file(name), options));
    expect(await inspectFolder(store)).toEqual(inspect(file(name)));
  });
});
