import { readFileSync } from "node:fs";
import { collapse, rebin, select, smooth, smoothTo } from "@nanvolve/core";
import { pixelToSky } from "@nanvolve/core/internal";
import { decode, encode } from "@nanvolve/io";
import { describe, expect, test } from "vitest";
import { expectClose } from "../support/arrays.js";

const { cases } = JSON.parse(readFileSync(new URL("../fixtures/smooth/great-circles.json", import.meta.url)));
const RADIAN = Math.PI / 180;

const filled = ([rows, columns], valueAt) => ({
  data: Float64Array.from({ length: rows * columns }, (_, i) => valueAt(Math.floor(i / columns), i % columns)),
  shape: [rows, columns],
});
const pattern = filled([70, 90], (row, column) =>
  (7 * row + 3 * column) % 23 === 0 ? NaN : (Math.floor(row / 6) + Math.floor(column / 8)) % 2,
);
const onSky = (array, header) => decode(encode({ ...array, header }, { format: "fits" }));
const onMap = (array, system, transform) => ({
  ...array,
  coords: [0, 1].map((own) =>
    Float64Array.from(
      { length: array.shape[own] },
      (_, i) => transform[5 - 3 * own] + (i + 0.5) * transform[4 - 4 * own],
    ),
  ),
  axisInfo: ["y", "x"].map((name) => ({ name, unit: "m", kind: "number" })),
  crs: { ...system, isGeographic: false, unit: "m", axes: [0, 1], transform },
});
const arrayOf = ({ header, crs, transform }, array = pattern) =>
  header ? onSky(array, header) : onMap(array, crs, transform);
const named = (name) => cases.find((own) => own.name === name);

describe.each(cases)("$name", (own) => {
  test("the mean is that over great circles, to 2e-3 of the range", () => {
    const { data } = smooth(arrayOf(own), { sigma: own.sigma, gaps: "fill" });
    const worst = Math.max(...own.expected.map(([row, column, , , mean]) => Math.abs(data[90 * row + column] - mean)));
    expect(worst).toBeLessThan(2e-3);
  });

  if (own.header)
    test("pixels lie where astropy puts them, after a cut too, and in a file with no header of its own", () => {
      const whole = arrayOf(own);
      const { header: _, agreed, source, provenance, ...bare } = whole;
      const binned = decode(encode(rebin(select(whole, { 1: { index: [2, 88] } }), [1, 3]), { format: "fits" }));
      const places = [
        [whole, (x) => x],
        [decode(encode(bare, { format: "fits" })), (x) => x],
        [binned, (x) => (x - 3) / 3],
      ];
      for (const [{ sky }, moved] of places) {
        for (const [row, column, latitude, longitude] of own.expected) {
          const found = pixelToSky(sky)(moved(column), row);
          expect(Math.hypot((found[0] - longitude) * Math.cos(latitude * RADIAN), found[1] - latitude)).toBeLessThan(
            1e-7,
          );
        }
      }
    });
});

describe("point sources all over a field of 30 degrees", () => {
  const header = {
    CTYPE1: "RA---TAN",
    CTYPE2: "DEC--TAN",
    CRVAL1: 30,
    CRVAL2: 50,
    CRPIX1: 101,
    CRPIX2: 101,
    CDELT1: -0.15,
    CDELT2: 0.15,
  };
  const places = [25, 100, 175].flatMap((row) => [25, 100, 175].map((column) => [row, column]));
  const toSky = pixelToSky(
    onSky(
      filled([201, 201], () => 0),
      header,
    ).sky,
  );
  const sourcesUnder = ({ major, minor, angle }) =>
    filled([201, 201], (row, column) => {
      const centre = [row, column].map((place) => 25 + 75 * Math.round((place - 25) / 75));
      const [[lon0, lat0], [lon, lat]] = [toSky(centre[1], centre[0]), toSky(column, row)].map((pair) =>
        pair.map((x) => x * RADIAN),
      );
      const east = (Math.cos(lat) * Math.sin(lon - lon0)) / RADIAN;
      const north = (Math.cos(lat0) * Math.sin(lat) - Math.sin(lat0) * Math.cos(lat) * Math.cos(lon - lon0)) / RADIAN;
      const [sine, cosine] = [Math.sin(angle * RADIAN), Math.cos(angle * RADIAN)];
      return (
        2 ** (-4 * (((east * sine + north * cosine) / major) ** 2 + ((east * cosine - north * sine) / minor) ** 2))
      );
    });
  const present = { major: 0.8, minor: 0.55, angle: 25 };
  const field = onSky(sourcesUnder(present), { ...header, BUNIT: "Jy/beam", BMAJ: 0.8, BMIN: 0.55, BPA: 25 });

  test.each([
    ["a wide round beam", { major: 1.5, minor: 1.5, angle: 0 }],
    ["a tilted one", { major: 1.6, minor: 1.1, angle: -40 }],
    ["one whose kernel is a line", { major: 0.8, minor: 0.8, angle: 0 }],
  ])("take %s, to 2% of their peaks", (_, target) => {
    const beam = { major: `${target.major} deg`, minor: `${target.minor} deg`, angle: target.angle };
    expectClose(smoothTo(field, { beam }), sourcesUnder(target), 0.02);
  });

  test("a model is restored to the same peak everywhere", () => {
    const model = filled([201, 201], (row, column) => +places.some(([y, x]) => y === row && x === column));
    const restored = smoothTo(onSky(model, { ...header, BUNIT: "Jy/pixel" }), { beam: "1 deg" });
    expectClose(restored, sourcesUnder({ major: 1, minor: 1, angle: 0 }), 0.005);
  });

  test("a boundary applies, and the middle is as without it", () => {
    const level = { ...field, unit: "K", data: field.data.map((_, i) => (i % 201 < 100 ? 1 : 3)) };
    const [plain, wrapped] = [undefined, "wrap"].map((boundary) => smooth(level, { sigma: "0.6 deg", boundary }).data);
    expect([plain[201 * 30], wrapped[201 * 30]]).toEqual([expect.closeTo(1, 9), expect.closeTo(1.9, 1)]);
    for (const row of [30, 100]) expect(Math.abs(wrapped[201 * row + 96] - plain[201 * row + 96])).toBeLessThan(2e-3);
  });
});

describe("on a Mercator map", () => {
  // From 40° to 70° north, where a pixel of 20 km covers 15 to 7 km.
  const transform = [20_000, 0, 0, 0, -20_000, 11_000_000];
  const latitudeOf = (row) => Math.atan(Math.sinh((11_000_000 - 20_000 * (row + 0.5)) / 6_378_137));
  const kmAt = (row) => 20 * Math.cos(latitudeOf(row)) * (6371 / 6378.137);
  const mapOf = (valueAt) => onMap(filled([300, 61], valueAt), { epsg: 3857 }, transform);
  const squares = mapOf((_, column) => (column - 30) ** 2);
  const spreadAt = ({ data }, row) => Math.sqrt(data[61 * row + 30]) * kmAt(row);

  test.each([
    [{ sigma: "3 km" }, 3],
    [{ sigma: "30 km", axes: "x" }, 30],
    [{ sigma: "30 km", gaps: "barrier" }, 30],
    [{ sigma: ["60 km", "30 km"], gaps: "barrier" }, 30],
    [{ box: "300 km" }, 300 / Math.sqrt(12)],
  ])("%j has its width on the ground at every latitude", (options, km) => {
    const result = smooth(squares, options);
    for (const row of [30, 150, 270]) expect(Math.abs(spreadAt(result, row) / km - 1)).toBeLessThan(0.01);
  });

  test("a barrier wraps where it is told to", () => {
    const { data } = smooth(
      mapOf((_, column) => +(column === 0)),
      { sigma: "30 km", gaps: "barrier", boundary: ["ignore", "wrap"] },
    );
    expect(data[61 * 150 + 1]).toBeGreaterThan(0.05);
    expect(data[61 * 150 + 60] / data[61 * 150 + 1]).toBeCloseTo(1, 3);
  });

  test("a running maximum reaches as far on the ground", () => {
    const { data } = smooth(
      mapOf((_, column) => column),
      { box: "400 km", statistic: "max" },
    );
    for (const row of [30, 150, 270]) expect(Math.abs(data[61 * row + 30] - 30 - 200 / kmAt(row))).toBeLessThan(1.3);
  });

  test("maxGap is a distance on the ground", () => {
    const { data } = smooth(
      mapOf((_, column) => (column > 20 && column < 30 ? NaN : 1)),
      { sigma: "50 km", gaps: "fill", maxGap: "100 km" },
    );
    expect([data[61 * 30 + 25], data[61 * 270 + 25]]).toEqual([expect.closeTo(1, 9), NaN]);
  });

  test("an integral is over true areas", () => {
    const area = Array.from({ length: 300 }, (_, row) => 61e6 * kmAt(row) ** 2).reduce((sum, own) => sum + own);
    expect(
      collapse(
        mapOf(() => 1),
        ["y", "x"],
        "integral",
      ).data[0] / area,
    ).toBeCloseTo(1, 3);
  });

  test("a width in samples stays flat", () => {
    expectClose(
      smooth(squares, { sigma: 3 }),
      smooth({ data: squares.data, shape: squares.shape }, { sigma: 3 }),
      1e-9,
    );
  });
});

test("a map that is true to scale keeps plain distances", () => {
  const utm = onMap(pattern, { epsg: 32633 }, [30, 0, 500_000, 0, -30, 10_000]);
  expectClose(smooth(utm, { sigma: "90 m" }), smooth(pattern, { sigma: 3 }), 1e-12);
});

test("a globe has its own planet's radius", () => {
  const wkt = 'GEOGCS["Moon",DATUM["Moon",SPHEROID["Moon",1737400,0]],PRIMEM["0",0],UNIT["degree",0.0174532925199433]]';
  const moon = {
    ...onMap(pattern, {}, [1, 0, 0, 0, -1, 35]),
    axisInfo: ["lat", "lon"].map((name) => ({ name, unit: "deg", kind: "number" })),
    crs: { wkt, isGeographic: true, unit: "deg", axes: [0, 1] },
  };
  expectClose(smooth(moon, { sigma: "100 km" }), smooth(moon, { sigma: `${100 / 1737.4 / RADIAN} deg` }), 1e-9);
});

test("a distance is refused where the projection cannot be followed, unless the field is small", () => {
  const { header } = named("TAN");
  const unknown = (step) =>
    onSky(pattern, { ...header, CTYPE1: "RA---BON", CTYPE2: "DEC--BON", CDELT1: -step, CDELT2: step });
  expect(() => smooth(unknown(0.3), { sigma: "1 deg" })).toThrow("cannot be placed on the sky by the projection BON");
  expectClose(smooth(unknown(0.001), { sigma: "0.003 deg" }), smooth(pattern, { sigma: 3 }), 1e-9);
  const odd = (step) =>
    onMap(pattern, { wkt: 'PROJCS["x",PROJECTION["Dymaxion"],UNIT["metre",1]]' }, [step, 0, 0, 0, -step, 0]);
  expect(() => smooth(odd(20_000), { sigma: "60 km" })).toThrow("Dymaxion cannot be followed");
  expectClose(smooth(odd(20), { sigma: "60 m" }), smooth(pattern, { sigma: 3 }), 1e-9);
});
