import {
  convolve,
  convolveAsync,
  convolveFft,
  interpolateNans,
  nanconv,
  read,
  rebin,
  select,
  smoothTo,
  varconvolve,
} from "nanvolve";
import { describe, expect, test } from "vitest";
import { labelled } from "../support/labelled.js";

const map = read("notebooks/data/parkes-1904-66.fits");
const BOX = [[1 / 3, 1 / 3, 1 / 3]];
const series = () => labelled([{ name: "x", at: [10, 20, 30, 40, 50, 60] }]);

describe("convolve and its kin", () => {
  test.each([
    ["convolve", () => convolve(map, BOX)],
    ["convolve", () => convolveAsync(map, BOX)],
    ["nanconv", () => nanconv(map, BOX)],
    ["convolveFft", () => convolveFft(map, BOX, { interpolateNan: true })],
  ])("%s keeps a map's labels, and marks its beam stale", async (name, run) => {
    const result = await run();
    expect([result.unit, result.sky, result.coords]).toEqual([map.unit, map.sky, map.coords]);
    expect(result.history.at(-1)).toMatch(new RegExp(`^${name}: kernel of 1 x 3 taps.*the beam is stale`));
    expect(() => smoothTo(result, { beam: "30 arcmin" })).toThrow(/stale beam/);
  });

  test("filling gaps leaves the beam true", () => {
    const filled = interpolateNans(map, BOX);
    expect([filled.beam, filled.provenance.beam]).toEqual([map.beam, undefined]);
  });

  test("plain data gives a plain result", () => {
    expect(Object.keys(convolve([1, 2, 3], [1, 1]))).toEqual(["data", "shape"]);
  });

  test("the modes full and valid move the coordinates with the samples", () => {
    expect([...convolve(series(), [1, 1, 1], { mode: "full" }).coords[0]]).toEqual([0, 10, 20, 30, 40, 50, 60, 70]);
    expect([...convolve(series(), [1, 1, 1], { mode: "valid" }).coords[0]]).toEqual([20, 30, 40, 50]);
    const valid = convolve(map, BOX, { mode: "valid" });
    expect([valid.header.CRPIX1, valid.header.NAXIS1]).toEqual([map.header.CRPIX1 - 1, map.shape[1] - 2]);
  });

  test("varconvolve keeps its x, and the coordinates of y", () => {
    const result = varconvolve([1, 2, 3, 4, 5, 6], series(), () => [1, 1, 1], 1, { mode: "valid" });
    expect([[...result.x], [...result.coords[0]]]).toEqual([
      [2, 3, 4, 5],
      [20, 30, 40, 50],
    ]);
    expect(rebin(result, 2).x).toBeUndefined();
  });
});

describe("cuts and bins", () => {
  const grid = {
    ...labelled([
      { name: "station", kind: "text", labels: ["Oslo", "Lima"], at: [0, 1] },
      { name: "x", at: [1, 3, 6, 10] },
    ]),
    bounds: [undefined, Float64Array.of(0, 2, 2, 4, 4, 8, 8, 12)],
    auxCoords: [
      {
        name: "lon",
        unit: "degrees_east",
        kind: "number",
        axes: [0, 1],
        data: Float64Array.of(178, -178, -174, -170, 1, 2, 3, 4),
      },
      { name: "area", unit: "m2", kind: "number", role: "area", axes: [1], data: Float64Array.of(1, 2, 3, 4) },
    ],
  };

  test("a bin joins bounds, adds areas and averages longitudes across the seam", () => {
    const binned = rebin(grid, 2, { axes: 1, statistic: "sum" });
    expect([...binned.bounds[1]]).toEqual([0, 4, 4, 12]);
    expect(binned.auxCoords.map(({ data }) => [...data])).toEqual([
      [180, -172, 1.5, 3.5],
      [3, 7],
    ]);
  });

  test("an array that was cropped by hand is refused", () => {
    const cropped = {
      ...grid,
      data: new Float64Array(4),
      shape: [2, 2],
      coords: [
        [0, 1],
        [1, 3],
      ],
    };
    expect(() => rebin(cropped, 2, { axes: 1 })).toThrow(/bounds does not fit the shape \[2, 2\].*select/);
  });

  test("an axis of text is cut by its words", () => {
    const lima = select(grid, { 0: "Lima", 1: [3, 6] });
    expect(lima.auxCoords.map(({ axes, data }) => [axes, [...data]])).toEqual([
      [[0], [2, 3]],
      [[0], [2, 3]],
    ]);
    expect([...lima.bounds[0]]).toEqual([2, 4, 4, 8]);
    expect(select(grid, { 0: { index: [1, 2] } }).axisInfo[0].labels).toEqual(["Lima"]);
    expect(() => select(grid, { 0: "Rome" })).toThrow(/holds \["Oslo", "Lima"\]/);
  });
});
