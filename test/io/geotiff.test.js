import { readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import fc from "fast-check";
import { decode, encode, inspect, read, rebin, select, smooth, smoothFile, write } from "nanvolve";
import { beforeAll, describe, expect, test } from "vitest";
import { directoryBytes, headerBytes } from "../../packages/io/src/tiff/directory.ts";
import { expectClose, sizeOf, warningsOf } from "../support/arrays.js";
import { loadBrowserEntry } from "./browser-entry.js";
import { unlessRefused } from "./files.js";
import { casesFrom, expectAnswer, readBack, useFolder } from "./peers.js";

const _ = Number.NaN;
const file = useFolder();
const cases = casesFrom("geotiff_forms.py", file());

describe("reading", () => {
  test.each(cases)("$title gives what GDAL or tifffile reads, in silence", (entry) => {
    expect(warningsOf(() => expectAnswer(entry))).toEqual([]);
  });

  test("a part is the same as that part of the whole", () => {
    for (const { path, options, shape } of cases) {
      const part = Object.fromEntries(shape.map((length, axis) => [axis, { index: [length >> 1, length] }]));
      const [few, all] = [read(path, { ...options, select: part }), select(read(path, options), part)];
      expectClose(few, all, 0, basename(path));
      expect(few.crs).toEqual(all.crs);
    }
  });

  test.each([
    ["scaled.tif", { scale: false }, { shape: [21, 37], unit: "" }],
    ["classes.tif", { palette: true }, { shape: [21, 37, 3] }],
    ["imagej.tif", { hyperstack: false }, { shape: [24, 8, 9] }],
  ])("%s is read otherwise with %j", (name, options, labels) => {
    expect(read(file(name), options)).toMatchObject(labels);
    expect(inspect(file(name)).hdus[0].shape).toEqual(read(file(name)).shape);
  });

  test("a stack without tags for each frame is refused if it is cut short", () => {
    expect(() => decode(readFileSync(file("one-page.tif")).subarray(0, -300))).toThrow(/4 frames in its description/);
  });
});

describe.each([
  ["Node", { decode, encode }],
  ["the browser's entry", await loadBrowserEntry()],
])("damage, in %s", (_title, io) => {
  const written = io.encode(read(file("own-utm.tif")), { format: "tiff", extras: { error: read(file("dem.tif")) } });
  const files = [...cases.map(({ path, options }) => ({ bytes: readFileSync(path), options })), { bytes: written }];
  const small = files.filter(({ bytes }) => bytes.length < 20_000);
  const which = fc.noBias(fc.nat(small.length - 1));
  const share = fc.noBias(fc.nat(9999)).map((n) => n / 10_000);
  const attempt = (bytes, options) => {
    let array;
    warningsOf(() => {
      array = unlessRefused(() => io.decode(bytes, { ...options, name: "a.tif" }));
    });
    return array;
  };

  test("a truncated file is refused, or gives the very same array", () => {
    const property = fc.property(which, share, (index, kept) => {
      const { bytes, options } = small[index];
      const array = attempt(bytes.subarray(0, Math.floor(kept * bytes.length)), options);
      if (array) expectClose(array, attempt(bytes, options), 0);
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  test("changed bytes give a sound array or a clear error", () => {
    const changes = fc.array(fc.tuple(share, fc.nat(255)), { minLength: 1, maxLength: 4 });
    const property = fc.property(which, changes, (index, list) => {
      const changed = Uint8Array.from(small[index].bytes);
      for (const [at, byte] of list) changed[Math.floor(at ** 2 * changed.length)] = byte;
      const array = attempt(changed, small[index].options);
      if (array)
        expect([array.data.length, array.coords.map(({ length }) => length)]).toEqual([
          sizeOf(array.shape),
          array.shape,
        ]);
    });
    fc.assert(property, { seed: 2, numRuns: 800 });
  });
});

describe("writing", () => {
  const dem = read(file("dem.tif"));
  const counting = (shape) => ({
    data: Float32Array.from({ length: shape.reduce((a, b) => a * b) }, (_, i) => i),
    shape,
  });
  const number = (name, unit) => ({ name, unit, kind: "number" });
  const ocean = {
    ...counting([2, 300, 4]),
    coords: [[0, 86_400_000], Array.from({ length: 300 }, (_, i) => Math.fround(-15 + i / 10)), [10, 12, 14, 16]],
    axisInfo: [{ name: "time", unit: "", kind: "date" }, number("lat", "degrees_north"), number("lon", "degrees_east")],
    name: "sst",
    unit: "K",
  };
  const kept = ["dem", "near-limit", "turned", "south-up", "points", "globe", "feet", "bands"];
  const own = ["utm", "conic", "polar", "sinusoidal", "equal-area"].map((name) => `own-${name}`);
  const bare = ({ source: _source, ...array }) => array;
  const WRITTEN = {
    ...Object.fromEntries([...kept, ...own].map((name) => [name, [read(file(`${name}.tif`))]])),
    ...Object.fromEntries(own.map((name) => [`wkt-${name}`, [bare(read(file(`${name}.tif`)))]])),
    cut: [rebin(select(dem, { y: { index: [2, 12] }, x: { index: [3, 33] } }), 2)],
    "turned-cut": [rebin(select(read(file("turned.tif")), { x: { index: [3, 33] } }), 3)],
    smoothed: [smooth(dem, { fwhm: "100 m" }), { extras: { 'error "<&>"': { ...counting(dem.shape), unit: "m" } } }],
    applied: [read(file("scaled.tif"))],
    zeros: [{ ...read(file("sparse-gaps.tif")), data: counting(dem.shape).data }],
    moved: [{ ...dem, coords: [dem.coords[0], dem.coords[1].map((x) => x + 7)] }],
    kilometres: [
      {
        ...bare(dem),
        coords: dem.coords.map((axis) => axis.map((x) => x / 1000)),
        axisInfo: [number("y", "km"), number("x", "km")],
      },
    ],
    ocean: [ocean],
    transposed: [
      {
        ...counting([3, 2]),
        coords: [
          [10, 12, 14],
          [5, 4],
        ],
        axisInfo: [ocean.axisInfo[2], ocean.axisInfo[1]],
      },
    ],
    plain: [counting([300, 270])],
  };
  const out = (name) => file(`out-${name}.tif`);
  const [found, source, warnings] = [{}, {}, {}];

  beforeAll(async () => {
    for (const [name, [array, options]] of Object.entries(WRITTEN))
      warnings[name] = warningsOf(() => write(out(name), array, options));
    await smoothFile(out("plain"), out("blocks"), { fwhm: 3, memory: 2 ** 28 });
    const fields = {
      ImageWidth: ["u4", [2]],
      ImageLength: ["u4", [2]],
      BitsPerSample: ["u2", [8]],
      Photometric: ["u2", [1]],
    };
    const strips = { RowsPerStrip: ["u4", [1]], StripOffsets: ["offset", [16, 20]], StripByteCounts: ["u4", [2, 2]] };
    const pixels = Uint8Array.of(1, 2, 0, 0, 3, 4, 0, 0);
    writeFileSync(
      out("big"),
      Buffer.concat([headerBytes(24, true), pixels, directoryBytes({ ...fields, ...strips }, 24, true)]),
    );
    const [names, sources] = [
      [...Object.keys(WRITTEN), "blocks", "big"],
      [...kept, ...own],
    ];
    const all = readBack([...names.map(out), ...sources.map((name) => file(`${name}.tif`))], "read_geotiff.py");
    for (const name of names) found[name] = all.shift();
    for (const name of sources) source[name] = all.shift();
  });

  test.each([...kept, ...own])("%s keeps its values, gaps, system and transform", (name) => {
    const { data, shape, wkt, transform, noData } = source[name];
    expect(found[name]).toMatchObject({ data, shape, wkt, transform, compression: "deflate", block: [32, 48] });
    expect(found[name].noData).toBe(noData === null ? _ : Math.fround(noData));
    expect(warnings[name]).toEqual([]);
    expectClose(read(out(name)), WRITTEN[name][0], 0);
  });

  test.each(own)("%s lies at the same place on the globe by its WKT alone", (name) => {
    for (const axis of [0, 1]) expect(found[`wkt-${name}`].place[axis]).toBeCloseTo(source[name].place[axis], 8);
    expect(read(out(`wkt-${name}`)).crs).toEqual(WRITTEN[name][0].crs);
  });

  test("select and rebin move the transform", () => {
    expect(found.cut.transform).toEqual([60, 0, 500_090, 0, -40, 3_999_960]);
    const [a, b, c, d, e, f] = source.turned.transform;
    const expected = [3 * a, 3 * b, c + 3 * a, 3 * d, 3 * e, f + 3 * d];
    expect(found["turned-cut"].transform).toEqual(expected.map((value) => expect.closeTo(value, 8)));
  });

  test("coordinates that were changed are honoured, in the system's unit, or refused", () => {
    expect(found.moved.transform[2]).toBe(500_007);
    expect(found.kilometres).toMatchObject({
      epsg: 32633,
      transform: source.dem.transform.map((value) => expect.closeTo(value, 6)),
    });
    const uneven = { ...dem, coords: [dem.coords[0], dem.coords[1].map((x, i) => x + i * i)] };
    expect(() => encode(uneven, { format: "tiff" })).toThrow(/uneven coordinates along "x"/);
  });

  test("history and other metadata are carried, and extras are named bands", () => {
    const [result] = WRITTEN.smoothed;
    expect(found.smoothed).toMatchObject({
      descriptions: [null, 'error "<&>"'],
      units: [null, "m"],
      tags: { history: result.history[0] },
    });
    expect(found.smoothed.data).toEqual([...result.data, ...counting(dem.shape).data]);
    expect(read(out("smoothed"), { variable: 'error "<&>"' })).toMatchObject({
      shape: dem.shape,
      unit: "m",
      history: result.history,
    });
    expect(found.points.tags.SENSOR).toBe("simulated");
  });

  test("a scale that was applied is not written again", () => {
    expect(found.applied).toMatchObject({
      scales: [1],
      offsets: [0],
      units: ["degC"],
      data: [...WRITTEN.applied[0].data],
    });
  });

  test("a value that equals the no-data value stays a value", () => {
    expect(found.zeros).toMatchObject({ noData: _, data: [...counting(dem.shape).data] });
    expect(warnings.zeros).toEqual([expect.stringContaining("marks its gaps with NaN")]);
  });

  test("rising latitudes are turned north up, and other axes become bands that read unfolds", () => {
    expect(found.ocean).toMatchObject({ shape: [2, 300, 4], epsg: 4326, units: ["K", "K"] });
    expect(found.ocean.descriptions[1]).toBe("sst time=1970-01-02");
    expect(found.ocean.transform).toEqual([2, 0, 9, 0, -0.1, 14.95].map((value) => expect.closeTo(value, 5)));
    const flipped = [...ocean.data.keys()].map((i) => i + 4 * (299 - 2 * (Math.floor(i / 4) % 300)));
    expect(found.ocean.data).toEqual(flipped);
    const back = read(out("ocean"));
    expect(back).toMatchObject({ shape: ocean.shape, name: "sst", unit: "K", crs: { axes: [1, 2] } });
    expect([[...back.coords[0]], [...back.data]]).toEqual([ocean.coords[0], flipped]);
    expect(found.transposed).toMatchObject({ data: [0, 2, 4, 1, 3, 5], transform: [2, 0, 9, 0, -1, 5.5] });
  });

  test("a plain array spans tiles, and smoothFile agrees with smooth", () => {
    expect(found.plain).toMatchObject({
      data: [...WRITTEN.plain[0].data],
      wkt: null,
      type: "float32",
      block: [256, 256],
    });
    expectClose({ data: found.blocks.data, shape: [300, 270] }, smooth(WRITTEN.plain[0], { fwhm: 3 }), 0.05);
  });

  test("BigTIFF's tags are read by GDAL", () => {
    expect(found.big.data).toEqual([1, 2, 3, 4]);
  });

  test("a series is refused", () => {
    expect(() => encode([1, 2], { format: "tiff" })).toThrow(/a TIFF holds pictures/);
  });
});
